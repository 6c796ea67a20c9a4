using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>Writes CSV that is safe to open in a spreadsheet: no text can become a formula.</summary>
internal sealed class RecordSheet
{
    private const string FormulaSigns = "=+-@";
    private const int MaxNumberLength = 64;

    // An Italian spreadsheet splits at semicolons.
    private static readonly SearchValues<char> _otherSeparators = SearchValues.Create(";\"\t\r\n");

    private readonly TextWriter _output;
    private char[] _line = [];
    private object?[] _cells = [];

    /// <param name="header">Null to go on with a sheet that has one.</param>
    public RecordSheet(TextWriter output, string? header)
    {
        _output = output;
        if (header is not null)
            Row(header.Split(','));
    }

    /// <summary>FIX says Latin-1, and many engines send UTF-8.</summary>
    public static string Text(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);

    /// <summary>As 2026-10-14T08:00:00.000000Z.</summary>
    public static string Utc(long timeUs)
    {
        // The round-trip format is far quicker than a custom one, and has only a decimal too many.
        Span<char> text = stackalloc char["2026-10-14T08:00:00.0000000Z".Length];
        RomeTime.ToUtc(timeUs).TryFormat(text, out _, "O", CultureInfo.InvariantCulture);
        return string.Concat(text[..^2], "Z");
    }

    /// <param name="cells">Each is null, a text, a flag or a number.</param>
    public void Row(params ReadOnlySpan<object?> cells) => _output.Write(LineOf(cells));

    /// <returns>With its line end. It is good until the next call.</returns>
    public ReadOnlySpan<char> LineOf(RecordRow row)
    {
        if (_cells.Length != row.Table.Columns.Length)
            _cells = new object?[row.Table.Columns.Length];
        row.Table.Fill(row, _cells);
        return LineOf(_cells);
    }

    private Span<char> LineOf(scoped ReadOnlySpan<object?> cells)
    {
        // One look at the whole line is quicker than one at each cell, and nearly every line needs nothing.
        var line = Join(cells);
        bool hasStrayComma = line.Count(',') != cells.Length;
        if (hasStrayComma || line.ContainsAny(_otherSeparators) || MayStartFormula(cells))
            line = Join([.. cells.ToArray().Select(cell => cell is string text ? Protect(text) : cell)]);
        line[^1] = '\n';
        return line;
    }

    private static bool MayStartFormula(ReadOnlySpan<object?> cells)
    {
        foreach (object? cell in cells)
        {
            if (cell is string and [' ' or '=' or '+' or '-' or '@', ..])
                return true;
        }

        return false;
    }

    /// <returns>The cells as they are, each with a comma after it.</returns>
    private Span<char> Join(scoped ReadOnlySpan<object?> cells)
    {
        int length = 0;
        foreach (object? cell in cells)
        {
            int needed = length + MaxNumberLength + (cell is string text ? text.Length : 0);
            if (needed > _line.Length)
                Array.Resize(ref _line, 2 * needed);
            length += cell is null ? 0 : Format(cell, _line.AsSpan(length));
            _line[length++] = ',';
        }

        return _line.AsSpan(0, length);
    }

    /// <returns>Its length.</returns>
    private static int Format(object cell, Span<char> room)
    {
        string? text = cell switch
        {
            true => "true",
            false => "false",
            _ => cell as string,
        };
        if (text is not null)
        {
            text.CopyTo(room);
            return text.Length;
        }

        ((ISpanFormattable)cell).TryFormat(room, out int length, format: default, CultureInfo.InvariantCulture);
        return length;
    }

    private static string Protect(string text)
    {
        bool needsQuotes = text.Contains(',', StringComparison.Ordinal) || text.AsSpan().ContainsAny(_otherSeparators);
        return needsQuotes ? $"\"{Disarm(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : Disarm(text);
    }

    // A spreadsheet may ignore quotes in mid-line, so what follows a separator is disarmed as a cell's start is.
    private static string Disarm(string text)
    {
        if (!text.AsSpan().ContainsAny(FormulaSigns))
            return text;
        var safe = new StringBuilder();
        bool startsCell = true;
        foreach (char c in text)
        {
            if (startsCell && FormulaSigns.Contains(c, StringComparison.Ordinal))
                safe.Append('\'');
            bool isSeparator = c is ';' or '\t' or '\r' or '\n';
            bool isPadding = c is ' ' or '"';
            startsCell = isSeparator || (startsCell && isPadding);
            safe.Append(c);
        }

        return safe.ToString();
    }
}
