namespace HiMtf.Gateway.Input;

/// <summary>A number in a workbook's cell. Its format may show fewer decimals than it holds.</summary>
internal readonly record struct CellNumber(decimal Shown, decimal Held);

/// <summary>One line of a CSV file, or one row of a workbook.</summary>
internal sealed record Line(int Number, string[] Cells)
{
    /// <summary>For a workbook, by cell. These need no guess at a decimal mark.</summary>
    public CellNumber?[] Numbers { get; init; } = [];

    public bool IsHidden { get; init; }

    public bool IsStruckThrough { get; init; }

    public int FilledCount => Cells.Length - Cells.AsSpan().Count("");

    /// <summary>Empty if it has no such cell.</summary>
    public string this[int index] => (uint)index < (uint)Cells.Length ? Cells[index] : "";

    public CellNumber? NumberAt(int index) => (uint)index < (uint)Numbers.Length ? Numbers[index] : null;

    /// <summary>Takes off what a spreadsheet puts around text: ="..." or an apostrophe, and odd spaces.</summary>
    public static string Clean(string cell)
    {
        cell = cell.Replace('\u00A0', ' ').Replace("\u200B", "", StringComparison.Ordinal).Trim();
        return cell is ['=', '"', .. var inner, '"'] ? inner : cell.TrimStart('\'');
    }
}

/// <summary>The cells of a saved table, before anything is made of them.</summary>
/// <param name="Delimiter">Empty for a workbook.</param>
/// <param name="Lines">With the comments, whose first cell starts with #.</param>
internal sealed record Grid(string Delimiter, IReadOnlyList<Line> Lines)
{
    private const int MaxLinesAboveHeader = 50;

    /// <summary>The columns that a workbook hides, by index.</summary>
    public IReadOnlyCollection<int> HiddenColumns { get; init; } = [];

    /// <summary>Its serial numbers count the days since 1904.</summary>
    public bool CountsFrom1904 { get; init; }

    public static bool IsComment(Line line) =>
        line.Cells is [['#', ..] first, ..] && FormulaErrors.Describe(first) is null;

    /// <summary>The first line that names the most known columns; or an empty one.</summary>
    public Line FindHeader(Columns columns)
    {
        // A column of row numbers may be headed with the sign alone.
        var candidates = Lines.Where(line => !IsComment(line) || line.Cells[0] == "#").Take(MaxLinesAboveHeader);
        return candidates.MaxBy(line => Header.CountKnown(line, columns)) ?? new Line(1, []);
    }

    public int CountKnown(Columns columns) => Header.CountKnown(FindHeader(columns), columns);
}
