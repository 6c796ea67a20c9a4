namespace HiMtf.Gateway.Input;

/// <summary>A table as a person saved it. Every table that the program reads goes through here.</summary>
internal sealed class Sheet
{
    private readonly Columns _columns;
    private readonly string _delimiter;
    private readonly Line _headerLine;
    private readonly Header _header;
    private readonly int[] _requiredIndexes;
    private readonly int[] _numberIndexes;
    private readonly IReadOnlyList<Line> _lines;

    // The places among those of the lines that are rows.
    private readonly List<int> _rowIndexes = [];
    private List<Row>? _rows;

    public Sheet(string name, Grid grid, Columns columns, Faults faults)
    {
        Name = name;
        Faults = faults;
        _columns = columns;
        _delimiter = grid.Delimiter;
        _lines = grid.Lines;
        _headerLine = grid.FindHeader(columns);
        _header = new Header(_headerLine, columns);
        _requiredIndexes = [.. IndexesOf(columns.Required)];
        _numberIndexes =
        [
            .. IndexesOf(columns.All.Where(column => column.HoldsNumbers)).Where(index => index >= 0),
            .. _header.Twins.Where(twins => twins.Column.HoldsNumbers).SelectMany(twins => twins.Indexes.Skip(1)),
        ];
        Numbers = new NumberStyle(grid.Delimiter);
        IsReadable = _header.Check(name, faults);
        if (IsReadable)
            FindRows();

        if (
            _rowIndexes.Count > 1
            && TotalRows.IsBareSum(_lines[_rowIndexes[^1]], _lines[_rowIndexes[^2]], RowLines.SkipLast(1), Numbers)
        )
        {
            WarnOfTotal(_lines[_rowIndexes[^1]]);
            _rowIndexes.RemoveAt(_rowIndexes.Count - 1);
        }

        WarnOfUnheadedCells();
        foreach (int index in grid.HiddenColumns.Where(_header.IsRead))
            faults.Warn(PlaceOf(_headerLine, index), "this column is hidden, and is read all the same");
        Dates.CountsFrom1904 = grid.CountsFrom1904;
        Dates.LooksItalian = grid.Delimiter == ";" || Numbers.HasDecimalCommas;
        FirstRowWidth = RowLines.FirstOrDefault()?.Cells.Length ?? 0;
    }

    public string Name { get; }

    /// <summary>False if it lacks a column that it needs. It then has no rows.</summary>
    public bool IsReadable { get; }

    public IReadOnlyList<Row> Rows => _rows ??= [.. ReadRows()];

    public int Width => _header.Width;
    public int FirstRowWidth { get; }
    public Faults Faults { get; }
    public NumberStyle Numbers { get; }
    public DateStyle Dates { get; } = new();
    public bool IsCommaSeparated => _delimiter == ",";

    public IEnumerable<int> IgnoredIndexes => Enumerable.Range(0, _header.Width).Where(index => !_header.IsRead(index));

    private int RequiredCount => _requiredIndexes.Length;

    private IEnumerable<Line> RowLines => _rowIndexes.Select(index => _lines[index]);

    /// <summary>Reads a CSV file or a workbook, whatever its name ends in.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static Sheet Open(string path, Columns columns, Faults faults)
    {
        var grid = SavedFile.Read(path, _ =>
        {
            using var file = SavedFile.OpenToSeek(path);
            return Workbook.IsOne(file)
                ? Workbook.Read(path, file, columns, faults)
                : CsvText.Read(path, file, columns);
        });
        return new Sheet(path, grid, columns, faults);
    }

    /// <summary>
    /// Makes the rows afresh, one at a time, for a file that is too large to hold as <see cref="Rows"/>.
    /// </summary>
    public IEnumerable<Row> ReadRows() => RowLines.Select(RowOf);

    public int IndexOf(string column) => _header.IndexOf(column);

    /// <summary>Likewise, but of two columns for one term, the one that this line fills.</summary>
    public int IndexOf(string column, Line line)
    {
        foreach (var twins in _header.Twins)
        {
            if (twins.Column.Name == column)
                return twins.IndexIn(line);
        }

        return IndexOf(column);
    }

    /// <summary>For a column whose headings may differ: its place, and those that were passed over for it.</summary>
    public int[] IndexesHeadedAs(string column) =>
        _header.IndexesHeadedAs(_columns.All.First(each => each.Name == column));

    public string HeadingAt(int index) => _headerLine[index];

    public string PlaceOfHeading(int index) => $"{PlaceOf(_headerLine, index)} ({HeadingAt(index)})";

    /// <summary>The name of the column that is read at this place; or else the place's number.</summary>
    public string ColumnAt(int index) =>
        Array.Find(_columns.All, column => IndexOf(column.Name) == index)?.Name ?? $"{index}";

    /// <summary>Whether the file is expected to have figures in this column.</summary>
    public bool HoldsNumbers(int index) => _numberIndexes.Contains(index);

    private Row RowOf(Line line)
    {
        var row = new Row(this, line);
        foreach (var column in _columns.All)
        {
            if (FormulaErrors.Describe(row.Cell(column.Name)) is { } error)
                row.Fault(column.Name, error);
        }

        foreach (var twins in _header.Twins)
            twins.Check(this, line, row);
        return row;
    }

    private void NoteIfUnseen(Line line)
    {
        if (!line.IsHidden && !line.IsStruckThrough)
            return;

        string what = line.IsHidden ? "this row is hidden" : "this row is struck through";
        if (_columns.RefusesUnseenRows)
            Faults.Add(PlaceOf(line), $"{what}, and would be sent all the same; show it plainly, or delete it");
        else
            Faults.Warn(PlaceOf(line), $"{what}, and is read all the same");
    }

    private IEnumerable<int> IndexesOf(IEnumerable<Column> columns) => columns.Select(column => IndexOf(column.Name));

    private void FindRows()
    {
        foreach (var (index, line) in _lines.Index().Where(each => IsData(each.Item)))
        {
            _rowIndexes.Add(index);
            NoteIfUnseen(line);
            Array.ForEach(line.Cells, Dates.Note);

            // A workbook's own numbers say nothing of how its user types one as text.
            foreach (int numberIndex in _numberIndexes)
            {
                if (line.NumberAt(numberIndex) is null)
                    Numbers.Note(line[numberIndex]);
            }
        }
    }

    private bool IsData(Line line)
    {
        // Files that were joined repeat their header.
        if (line.FilledCount == 0 || line.Cells.SequenceEqual(_headerLine.Cells))
            return false;

        bool isComment = Grid.IsComment(line);
        if (isComment || line.Number < _headerLine.Number)
        {
            RefuseQuoteInComment(line);
            WarnIfWholeRow(line, isComment);
            return false;
        }

        if (TotalRows.IsLabelled(line, _requiredIndexes, _columns))
        {
            WarnOfTotal(line);
            return false;
        }

        return HasNoUnclosedQuote(line) && FitsHeader(line);
    }

    // In the configuration, a row is made a comment on purpose. An order whose id starts with # is not.
    private void WarnIfWholeRow(Line line, bool isComment)
    {
        if (_requiredIndexes.Any(index => line[index].Length == 0))
            return;

        // A title fills the first column too, and that may be the only one needed.
        bool hasFigure = _numberIndexes.Any(index => line[index].Any(char.IsAsciiDigit));
        bool isMoreThanTitle = RequiredCount > 1 || hasFigure || char.IsAsciiDigit(line.Cells[0].FirstOrDefault());
        if (!isComment && isMoreThanTitle)
            Faults.Warn(PlaceOf(line), "this reads as a whole row, but is above the header, and is left out");
        else if (isComment && hasFigure && _columns.WarnsOfComments)
            Faults.Warn(PlaceOf(line), $"'{line.Cells[0]}' starts with #, so this whole row is left out as a comment");
    }

    // The rows that it takes in would otherwise be left out with it.
    private void RefuseQuoteInComment(Line line)
    {
        int index = Array.FindIndex(line.Cells, cell => cell.AsSpan().ContainsAny('\r', '\n'));
        if (index >= 0 && _delimiter.Length > 0 && Grid.IsComment(line))
            Faults.Add(PlaceOf(line, index), "a quote is not closed, so this comment holds the line after it");
    }

    private void WarnOfTotal(Line line) => Faults.Warn(PlaceOf(line), "this is a total, and is left out");

    private void WarnOfUnheadedCells()
    {
        foreach (int index in Enumerable.Range(0, _header.Width).Where(index => _headerLine.Cells[index].Length == 0))
        {
            if (RowLines.FirstOrDefault(line => line[index].Length > 0) is { } first)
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
