using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using HiMtf.Market.Calendar;

namespace HiMtf.Gateway.Exports;

/// <summary>Writes CSV that is safe to open in a spreadsheet: no text can become a formula.</summary>
internal sealed class RecordSheet
{
    private const string FormulaSigns = "=+-@";
    private const int MaxNumberLength = 64;

    // An Italian spreadsheet splits at semicolons.
    private static readonly SearchValues<char> _needQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly TextWriter _output;
    private readonly ArrayBufferWriter<char> _line = new();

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
    public void Row(params ReadOnlySpan<object?> cells)
    {
        _line.ResetWrittenCount();
        foreach (object? cell in cells)
        {
            var room = _line.GetSpan(RoomFor(cell));
            int length = Format(cell, room);
            room[length] = ',';
            _line.Advance(length + 1);
        }

        _output.Write(_line.WrittenSpan[..^1]);
        _output.Write('\n');
    }

    // Each character may get a quote or an apostrophe before it.
    private static int RoomFor(object? cell) => MaxNumberLength + (cell is string text ? 2 * text.Length : 0);

    /// <returns>Its length.</returns>
    private static int Format(object? cell, Span<char> room)
    {
        string text;
        switch (cell)
        {
            case null:
                return 0;
            case string plain:
                text = Protect(plain);
                break;
            case bool flag:
                text = flag ? "true" : "false";
                break;
            default:
                ((ISpanFormattable)cell).TryFormat(room, out int length, format: default, CultureInfo.InvariantCulture);
                return length;
        }

        text.CopyTo(room);
        return text.Length;
    }

    private static string Protect(string text)
    {
        if (text.AsSpan().ContainsAny(_needQuotes))
            return $"\"{Disarm(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        return text.Length == 0 || char.IsAsciiLetterOrDigit(text[0]) ? text : Disarm(text);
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
