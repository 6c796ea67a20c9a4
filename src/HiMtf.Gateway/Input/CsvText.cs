using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace HiMtf.Gateway.Input;

/// <summary>Reads CSV in UTF-8, UTF-16 or Windows-1252, under whichever delimiter gives the best header.</summary>
internal static partial class CsvText
{
    // Enough for the header and all that may stand above it.
    private const int StartBytes = 64 << 10;

    // As many as a spreadsheet has.
    private const int MaxColumns = 16_384;

    private const string Garbled = "the text is neither UTF-8 nor Windows-1252; save the file as UTF-8";

    private static readonly char[] _delimiters = [',', ';', '\t', '|'];

    static CsvText() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <exception cref="InputException">It is no text of these kinds.</exception>
    public static Grid Read(string name, Stream file, Columns columns)
    {
        // With no line end after it, the library would drop a last accented letter of Windows-1252.
        byte[] ended = new byte[file.Length + 1];
        file.ReadExactly(ended.AsSpan(..^1));
        ended[^1] = (byte)'\n';
        byte[] start = ended[..Math.Min(ended.Length, StartBytes)];
        try
        {
            char delimiter = _delimiters.MaxBy(each => new Grid("", [.. Parse(name, start, each)]).CountKnown(columns));
            return new Grid($"{delimiter}", new PackedLines(Parse(name, ended, delimiter)));
        }
        catch (DecoderFallbackException)
        {
            throw new InputException($"{name}: {Garbled}");
        }
    }

    private static IEnumerable<Line> Parse(string name, byte[] bytes, char delimiter)
    {
        var format = new ExcelReaderConfiguration { AutodetectSeparators = [delimiter] };
        using var reader = ExcelReaderFactory.CreateCsvReader(new MemoryStream(bytes), format);
        if (reader.FieldCount > MaxColumns)
            throw Fault($"{name}: a line has more than {MaxColumns} cells");

        List<string> cells = [];
        int number = 1;
        while (reader.Read())
        {
            cells.Clear();
            int lineBreaks = 0;
            while (cells.Count < reader.FieldCount && reader.GetValue(cells.Count) is string cell)
            {
                bool isPlain = !cell.AsSpan().ContainsAnyExceptInRange(' ', '~');
                lineBreaks += isPlain ? 0 : cell.ReplaceLineEndings("\n").AsSpan().Count('\n');
                cells.Add(Line.Clean(isPlain ? cell : Tidy(cell, name, number)));
            }

            if (cells is not [""])
                yield return new Line(number, [.. cells]);
            number += 1 + lineBreaks;
        }
    }

    // Old tools end a file with Ctrl-Z, and files that were joined keep a byte-order mark in the middle.
    private static string Tidy(string cell, string name, int number)
    {
        cell = cell.TrimEnd('\u001A', '\0').Replace("\uFEFF", "", StringComparison.Ordinal);
        if (cell.Contains('\uFFFE', StringComparison.Ordinal))
            throw Fault($"{name}, line {number}: U+FFFE is not a character of any text; delete it");
        if (WrongEncoding().IsMatch(cell))
            throw new InputException($"{name}, line {number}: {Garbled}");
        return cell.Normalize();
    }

    private static InputException Fault(string text) => new(text) { IsAboutContent = true };

    // What other encodings look like when read as Windows-1252: UTF-16 with no mark, UTF-8 in a mixed file, and a whole
    // word of another script.
    [GeneratedRegex(@"\x00|ï»¿|[ÂÃ][\x80-\xBF€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]|â[€‚]|[À-ÿ]{4}")]
    private static partial Regex WrongEncoding();
}
