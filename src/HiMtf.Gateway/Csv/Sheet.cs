using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Csv;

/// <summary>A CSV file as a person saved it. Every file that the program reads goes through here.</summary>
internal sealed class Sheet
{
    private const int MaxLinesAboveHeader = 50;
    private const int MaxMisspeltLetters = 2;

    private static readonly string[] _delimiters = [",", ";", "\t", "|"];

    // No file has a column by these names, and none is a misspelling of one.
    private static readonly string[] _remarkColumns =
    [
        "note",
        "notes",
        "nota",
        "remark",
        "remarks",
        "comment",
        "comments",
        "commento",
        "commenti",
    ];

    private readonly Dictionary<string, int> _indexByColumn = [];

    public Sheet(string name, string text, Columns columns, Faults faults)
    {
        Name = name;
        Faults = faults;
        var (delimiter, header) = FindHeader(text, columns);
        IsReadable = ReadHeader(header, columns);
        Rows = IsReadable ? ReadRows(text, delimiter, header) : [];

        var numbers = columns.Numbers.Split(',').SelectMany(column => Rows.Select(row => row.Cell(column)));
        Numbers = new NumberStyle(numbers, delimiter);
        bool looksItalian = delimiter == ";" || Numbers.HasDecimalCommas;
        Dates = new DateStyle(Rows.SelectMany(row => row.Cells), looksItalian);
    }

    public string Name { get; }

    /// <summary>False if it lacks a column that it needs. It then has no rows.</summary>
    public bool IsReadable { get; }

    public IReadOnlyList<Row> Rows { get; }

    public Faults Faults { get; }

    public NumberStyle Numbers { get; }

    public DateStyle Dates { get; }

    public int IndexOf(string column) => _indexByColumn.GetValueOrDefault(column, -1);

    // The header is the first line that names the most known columns, under whichever delimiter.
    private static (string Delimiter, Line Header) FindHeader(string text, Columns columns)
    {
        List<(string Delimiter, Line Line)> candidates = [];
        foreach (string delimiter in _delimiters)
        {
            foreach (var line in Parse(text, delimiter).Take(MaxLinesAboveHeader))
                candidates.Add((delimiter, line));
        }

        if (candidates.Count == 0)
            return (",", new Line(1, []));
        return candidates.MaxBy(candidate => CountKnownColumns(candidate.Line, columns));
    }

    private static int CountKnownColumns(Line line, Columns columns) =>
        line.Cells.Count(cell => Names.Find(cell, columns.All) is not null);

    private static IEnumerable<Line> Parse(string text, string delimiter)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            AllowComments = true,
            BadDataFound = null,
            TrimOptions = delimiter == "\t" ? TrimOptions.None : TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), format);
        while (parser.Read())
            yield return new Line(parser.RawRow, [.. parser.Record!.Select(Clean)]);
    }

    // A spreadsheet keeps a cell as text by writing it as ="..." or after an apostrophe.
    private static string Clean(string cell)
    {
        cell = cell.Replace('\u00A0', ' ').Replace("\u200B", "", StringComparison.Ordinal).Trim();
        return cell is ['=', '"', .. var inner, '"'] ? inner : cell.TrimStart('\'');
    }

    private bool ReadHeader(Line header, Columns columns)
    {
        if (CountKnownColumns(header, columns) == 0)
        {
            string fault = $"there is no header; the first line should name the columns {columns.Required}";
            Faults.Add(PlaceOf(1, 1), fault);
            return false;
        }

        var named = header.Cells.Select(cell => Names.Find(cell, columns.All)).OfType<string>();
        var absent = columns.All.Except(named).ToList();
        for (int index = 0; index < header.Cells.Length; index++)
            ReadHeading(header, index, columns, absent);

        var missing = columns.Required.Split(',').Intersect(absent).ToList();
        foreach (string column in missing)
            Faults.Add(PlaceOf(header.Number, header.Cells.Length + 1), $"the column {column} is missing");
        return missing.Count == 0;
    }

    private void ReadHeading(Line header, int index, Columns columns, List<string> absent)
    {
        string cell = header.Cells[index];
        bool isRemark = Names.Find(cell, _remarkColumns) is not null;
        if (cell.Length == 0 || isRemark)
            return;

        string place = $"{PlaceOf(header.Number, index + 1)} ({cell})";
        if (Names.Find(cell, columns.All) is { } column)
        {
            if (!_indexByColumn.TryAdd(column, index))
                Faults.Add(place, "the column is there twice");
            return;
        }

        bool looksMisspelt = absent.Any(name => Names.Distance(cell, name) <= MaxMisspeltLetters);
        if (looksMisspelt || !columns.AllowsOthers)
            Faults.Add(place, $"there is no such column; the nearest is {Names.Nearest(cell, columns.All)}");
    }

    private Row[] ReadRows(string text, string delimiter, Line header)
    {
        var lines = Parse(text, delimiter).Where(line => line.Number > header.Number && IsData(line, header));
        return [.. lines.Select(line => new Row(this, line.Number, line.Cells))];
    }

    private bool IsData(Line line, Line header)
    {
        bool isBlank = line.Cells.All(cell => cell.Length == 0);
        if (isBlank || line.Cells[0].StartsWith('#'))
            return false;

        // Files that were joined repeat their header.
        if (line.Cells.SequenceEqual(header.Cells))
            return false;

        int width = Array.FindLastIndex(header.Cells, cell => cell.Length > 0) + 1;
        int last = Array.FindLastIndex(line.Cells, cell => cell.Length > 0);
        if (last < width)
            return true;
        string fault = $"'{line.Cells[last]}' is past the last column; a value that holds the separator needs quotes";
        Faults.Add(PlaceOf(line.Number, last + 1), fault);
        return false;
    }

    private string PlaceOf(int line, int column) => $"{Name}, line {line}, column {column}";

    private sealed record Line(int Number, string[] Cells);
}
