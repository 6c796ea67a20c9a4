using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace HiMtf.Gateway.Csv;

/// <summary>Splits CSV text, under whichever delimiter gives the best header.</summary>
internal static class CsvText
{
    private static readonly string[] _delimiters = [",", ";", "\t", "|"];

    public static Grid Read(string text, Columns columns)
    {
        var grids = _delimiters.Select(delimiter => new Grid(delimiter, Parse(text, delimiter)));
        return grids.MaxBy(grid => grid.CountKnown(columns))!;
    }

    // The parser passes over comments, so that a quote in one cannot swallow the next lines. They are put back here.
    private static IEnumerable<Line> Parse(string text, string delimiter)
    {
        using var parser = Open(text, delimiter);
        using var rawLines = new StringReader(text);
        int number = 0;
        while (rawLines.ReadLine() is { } raw)
        {
            number++;
            bool isInLastRecord = number <= parser.RawRow;
            if (isInLastRecord || raw.Length == 0)
                continue;

            if (raw.StartsWith('#'))
                yield return new Line(number, [.. raw.Split(delimiter).Select(Line.Clean)]);
            else if (parser.Read())
                yield return new Line(number, [.. parser.Record!.Select(Line.Clean)]);
        }
    }

    private static CsvParser Open(string text, string delimiter)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            AllowComments = true,
            BadDataFound = null,
            TrimOptions = delimiter == "\t" ? TrimOptions.None : TrimOptions.Trim,
        };
        return new CsvParser(new StringReader(text), format);
    }
}
