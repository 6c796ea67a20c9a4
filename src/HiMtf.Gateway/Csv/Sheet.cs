using System.Text.RegularExpressions;
using HiMtf.Gateway.Input;

namespace HiMtf.Gateway.Csv;

/// <summary>A table as a person saved it. Every table that the program reads goes through here.</summary>
internal sealed partial class Sheet
{
    private readonly Columns _columns;
    private readonly string _delimiter;
    private readonly Line _headerLine;
    private readonly Header _header;

    public Sheet(string name, Grid grid, Columns columns, Faults faults)
    {
        Name = name;
        Faults = faults;
        _columns = columns;
        _delimiter = grid.Delimiter;
        _headerLine = grid.FindHeader(columns);
        _header = new Header(_headerLine, columns);
        IsReadable = _header.Check(name, faults);
        List<Line> lines = IsReadable ? [.. grid.Lines.Where(IsData)] : [];

        int[] numberIndexes = [.. columns.Numbers.Split(',').Select(IndexOf).Where(index => index >= 0)];
        Numbers = new NumberStyle(lines.SelectMany(line => TypedCells(line, numberIndexes)), grid.Delimiter);
        if (lines.Count > 1 && TotalRows.IsBareSum(lines[^1], lines[..^1], Numbers))
        {
            WarnOfTotal(lines[^1]);
            lines.RemoveAt(lines.Count - 1);
        }

        WarnOfUnheadedCells(lines);
        foreach (int index in grid.HiddenColumns.Where(_header.IsRead))
            faults.Warn(PlaceOf(_headerLine, index), "this column is hidden, and is read all the same");
        Rows = lines.ConvertAll(line => new Row(this, line));
        bool looksItalian = grid.Delimiter == ";" || Numbers.HasDecimalCommas;
        Dates = new DateStyle(lines.SelectMany(line => line.Cells), looksItalian);
    }

    public string Name { get; }

    /// <summary>False if it lacks a column that it needs. It then has no rows.</summary>
    public bool IsReadable { get; }

    public IReadOnlyList<Row> Rows { get; }
    public Faults Faults { get; }
    public NumberStyle Numbers { get; }
    public DateStyle Dates { get; }
    public bool IsCommaSeparated => _delimiter == ",";

    public IEnumerable<int> IgnoredIndexes => Enumerable.Range(0, _header.Width).Where(index => !_header.IsRead(index));

    private int RequiredCount => _columns.Required.Split(',').Length;

    /// <summary>Reads a CSV file or a workbook, whatever its name ends in.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static Sheet Open(string path, Columns columns, Faults faults)
    {
        byte[] bytes = SavedText.ReadBytes(path);
        var grid = Workbook.IsZip(bytes)
            ? Workbook.Read(path, bytes, columns, faults)
            : CsvText.Read(SavedText.Decode(bytes, path), columns);
        return new Sheet(path, grid, columns, faults);
    }

    public int IndexOf(string column) => _header.IndexOf(column);

    /// <summary>The name of the column that is read at this place; or else the place's number.</summary>
    public string ColumnAt(int index) => Array.Find(_columns.All, column => IndexOf(column) == index) ?? $"{index}";

    /// <summary>Whether the file is expected to have figures in this column.</summary>
    public bool HoldsNumbers(int index) => _columns.Numbers.Split(',').Any(column => IndexOf(column) == index);

    // As #N/A and #REF!, or #N/D and #RIF! in Italian.
    [GeneratedRegex(@"^#(N/[AD]|[A-Z/0]+[!?])$")]
    private static partial Regex FormulaError();

    // A workbook's own numbers say nothing of how its user types one as text.
    private static IEnumerable<string> TypedCells(Line line, int[] indexes) =>
        indexes
            .Where(index => index < line.Cells.Length && line.Numbers.ElementAtOrDefault(index) is null)
            .Select(index => line.Cells[index]);

    private bool IsData(Line line)
    {
        // Files that were joined repeat their header.
        if (line.FilledCount == 0 || line.Cells.SequenceEqual(_headerLine.Cells))
            return false;

        if (FormulaError().IsMatch(line.Cells[0]) && line.Number > _headerLine.Number)
        {
            Faults.Add(PlaceOf(line, 0), $"'{line.Cells[0]}' is a formula's error; mend it, or delete the row");
            return false;
        }

        bool isComment = Grid.IsComment(line);
        if (isComment || line.Number < _headerLine.Number)
        {
            WarnIfWholeRow(line, isComment);
            return false;
        }

        if (TotalRows.IsLabelled(line, CellsOf(line, _columns.Required), _columns))
        {
            WarnOfTotal(line);
            return false;
        }

        return HasNoUnclosedQuote(line) && FitsHeader(line);
    }

    // In the configuration, a row is made a comment on purpose. An order whose id starts with # is not.
    private void WarnIfWholeRow(Line line, bool isComment)
    {
        if (CellsOf(line, _columns.Required).Contains(""))
            return;

        // A title fills the first column too, and that may be the only one needed.
        bool hasFigure = CellsOf(line, _columns.Numbers).Any(cell => cell.Any(char.IsAsciiDigit));
        bool isMoreThanTitle = RequiredCount > 1 || hasFigure || char.IsAsciiDigit(line.Cells[0].FirstOrDefault());
        if (!isComment && isMoreThanTitle)
            Faults.Warn(PlaceOf(line), "this reads as a whole row, but is above the header, and is left out");
        else if (isComment && hasFigure && _columns.WarnsOfComments)
            Faults.Warn(PlaceOf(line), $"'{line.Cells[0]}' starts with #, so this whole row is left out as a comment");
    }

    private IEnumerable<string> CellsOf(Line line, string columns) =>
        columns.Split(',').Select(column => line.Cells.ElementAtOrDefault(IndexOf(column)) ?? "");

    private void WarnOfTotal(Line line) => Faults.Warn(PlaceOf(line), "this is a total, and is left out");

    private void WarnOfUnheadedCells(List<Line> lines)
    {
        foreach (int index in Enumerable.Range(0, _header.Width).Where(index => _headerLine.Cells[index].Length == 0))
        {
            if (lines.Find(line => line.Cells.ElementAtOrDefault(index) is [_, ..]) is { } first)
                Faults.Warn(PlaceOf(first, index), "this column has no heading, and is ignored");
        }
    }

    // A quote that is never closed makes one cell of all the rows after it.
    private bool HasNoUnclosedQuote(Line line)
    {
        int index = _delimiter.Length == 0 ? -1 : Array.FindIndex(line.Cells, HoldsRows);
        if (index >= 0)
            Faults.Add(PlaceOf(line, index), "a quote is not closed, so this cell holds the rows after it");
        return index < 0;

        bool HoldsRows(string cell)
        {
            int lineBreak = cell.AsSpan().IndexOfAny('\r', '\n');
            int cellsAfter = lineBreak < 0 ? 0 : cell.AsSpan(lineBreak).Count(_delimiter) + 1;
            return cellsAfter >= Math.Max(RequiredCount, _header.Width - 1) && cellsAfter > 1;
        }
    }

    private bool FitsHeader(Line line)
    {
        int last = Array.FindLastIndex(line.Cells, cell => cell.Length > 0);
        if (last < _header.Width)
            return true;

        // A workbook has no separator that could have shifted its cells.
        string past = $"'{line.Cells[last]}' is past the last column";
        if (_delimiter.Length == 0)
            Faults.Warn(PlaceOf(line, last), $"{past}, and is ignored");
        else
            Faults.Add(PlaceOf(line, last), $"{past}; a value that holds the separator needs quotes");
        return _delimiter.Length == 0;
    }

    private string PlaceOf(Line line) => $"{Name}, line {line.Number}";

    private string PlaceOf(Line line, int index) => $"{PlaceOf(line)}, column {index + 1}";
}
