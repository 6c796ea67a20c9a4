using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Csv;

/// <summary>The columns of one kind of file.</summary>
/// <param name="Required">Separated by commas.</param>
/// <param name="Optional">Likewise.</param>
/// <param name="Numbers">Those of them that hold numbers.</param>
internal sealed record Columns(string Required, string Optional = "", string Numbers = "")
{
    /// <summary>A bank's own columns may stand beside ours. Only a likely misspelling is then a fault.</summary>
    public bool AllowsOthers { get; init; }

    public string[] All { get; } = $"{Required},{Optional}".Split(',', StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>A CSV file as a person saved it. Every file that the program reads goes through here.</summary>
internal sealed class Sheet
{
    private const int MaxLinesAboveHeader = 50;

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
        (Name, Faults) = (name, faults);
        var (delimiter, header) = ((string[])[",", ";", "\t", "|"])
            .SelectMany(
                delimiter => Parse(text, delimiter).Take(MaxLinesAboveHeader),
                (delimiter, line) => (delimiter, line)
            )
            .Append((",", new Line(1, [])))
            .MaxBy(candidate => candidate.Item2.Cells.Count(cell => Names.Find(cell, columns.All) is not null));
        IsReadable = ReadHeader(header, columns);
        Rows = IsReadable
            ?
            [
                .. Parse(text, delimiter)
                    .Where(line => line.Number > header.Number && IsData(line, header))
                    .Select(line => new Row(this, line.Number, line.Cells)),
            ]
            : [];
        Numbers = new NumberStyle(
            columns.Numbers.Split(',').SelectMany(column => Rows.Select(row => row.Cell(column))),
            delimiter
        );
        Dates = new DateStyle(Rows.SelectMany(row => row.Cells), delimiter == ";" || Numbers.HasDecimalCommas);
    }

    public string Name { get; }

    /// <summary>False if it lacks a column that it needs. It then has no rows.</summary>
    public bool IsReadable { get; }

    public IReadOnlyList<Row> Rows { get; }

    public Faults Faults { get; }

    public NumberStyle Numbers { get; }

    public DateStyle Dates { get; }

    public int IndexOf(string column) => _indexByColumn.GetValueOrDefault(column, -1);

    private static IEnumerable<Line> Parse(string text, string delimiter)
    {
        using var parser = new CsvParser(
            new StringReader(text),
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = delimiter,
                AllowComments = true,
                BadDataFound = null,
                TrimOptions = delimiter == "\t" ? TrimOptions.None : TrimOptions.Trim,
            }
        );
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
        if (!header.Cells.Any(cell => Names.Find(cell, columns.All) is not null))
        {
            Faults.Add(
                $"{Name}, line 1, column 1",
                $"there is no header; the first line should name the columns {columns.Required}"
            );
            return false;
        }

        var absent = columns.All.Except(header.Cells.Select(cell => Names.Find(cell, columns.All))).ToList();
        foreach (
            var (index, cell) in header
                .Cells.Index()
                .Where(item => item.Item.Length > 0 && Names.Find(item.Item, _remarkColumns) is null)
        )
        {
            string place = $"{Name}, line {header.Number}, column {index + 1} ({cell})";
            if (Names.Find(cell, columns.All) is not { } column)
            {
                if (!columns.AllowsOthers || absent.Any(name => Names.Distance(cell, name!) <= 2))
                    Faults.Add(place, $"there is no such column; the nearest is {Names.Nearest(cell, columns.All)}");
            }
            else if (!_indexByColumn.TryAdd(column, index))
            {
                Faults.Add(place, "the column is there twice");
            }
        }

        var missing = columns.Required.Split(',').Intersect(absent).ToList();
        foreach (string? column in missing)
            Faults.Add(
                $"{Name}, line {header.Number}, column {header.Cells.Length + 1}",
                $"the column {column} is missing"
            );
        return missing.Count == 0;
    }

    private bool IsData(Line line, Line header)
    {
        // Files that were joined repeat their header.
        if (
            line.Cells.All(cell => cell.Length == 0)
            || line.Cells[0].StartsWith('#')
            || line.Cells.SequenceEqual(header.Cells)
        )
            return false;

        int width = Array.FindLastIndex(header.Cells, cell => cell.Length > 0) + 1,
            last = Array.FindLastIndex(line.Cells, cell => cell.Length > 0);
        if (last >= width)
            Faults.Add(
                $"{Name}, line {line.Number}, column {last + 1}",
                $"'{line.Cells[last]}' is past the last column; a value that holds the separator needs quotes"
            );
        return last < width;
    }

    private sealed record Line(int Number, string[] Cells);
}
