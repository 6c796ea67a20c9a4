using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using CsvHelper;
using CsvHelper.Configuration;
using HiMtf.Market.Calendar;

namespace HiMtf.Gateway.Exports;

/// <summary>Writes CSV that is safe to open in a spreadsheet: no text can become a formula.</summary>
internal sealed class RecordSheet : IDisposable
{
    private static readonly SearchValues<char> _needQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly CsvWriter _csv;

    /// <param name="header">Null to go on with a sheet that has one.</param>
    public RecordSheet(TextWriter output, string? header)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",
            ShouldQuote = field => field.Field?.AsSpan().ContainsAny(_needQuotes) == true,
        };
        _csv = new CsvWriter(output, format, leaveOpen: true);
        if (header is not null)
            Row(header.Split(','));
    }

    /// <summary>FIX says Latin-1, and many engines send UTF-8.</summary>
    public static string Text(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);

    public static string Utc(long timeUs) =>
        RomeTime.ToUtc(timeUs).ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'", CultureInfo.InvariantCulture);

    public void Row(params ReadOnlySpan<object?> cells)
    {
        foreach (object? cell in cells)
            _csv.WriteField(Format(cell));
        _csv.NextRecord();
    }

    public void Dispose() => _csv.Dispose();

    private static string? Format(object? cell) =>
        cell switch
        {
            string text => Disarm(text),
            true => "true",
            false => "false",
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture),
        };

    // An Italian spreadsheet splits at semicolons and may ignore quotes in mid-line, so what follows one is disarmed
    // too.
    private static string Disarm(string text)
    {
        if (!text.AsSpan().ContainsAny("=+-@"))
            return text;
        var safe = new StringBuilder();
        bool startsCell = true;
        foreach (char c in text)
        {
            if (startsCell && c is '=' or '+' or '-' or '@')
                safe.Append('\'');
            bool isSeparator = c is ';' or '\t' or '\r' or '\n';
            bool isPadding = c is ' ' or '"';
            startsCell = isSeparator || (startsCell && isPadding);
            safe.Append(c);
        }

        return safe.ToString();
    }
}
