namespace HiMtf.Gateway.Input;

/// <summary>The columns of one file that are headed with different names for one term, and so must agree.</summary>
/// <param name="Column">The term.</param>
/// <param name="Indexes">The likeliest first.</param>
internal sealed record TwinColumns(Column Column, int[] Indexes)
{
    /// <summary>The place of the first cell that says something.</summary>
    public int IndexIn(Line line) => Indexes.FirstOrDefault(index => SaysSomething(line[index]), Indexes[0]);

    public void Check(Sheet sheet, Line line, Row row)
    {
        int first = IndexIn(line);
        foreach (int other in Indexes.Where(index => index != first && SaysSomething(line[index])))
        {
            if (FormulaErrors.Describe(line[other]) is { } error)
                row.Fault(other, error);
            else if (!Agree(sheet, row, first, other))
                row.Fault(Column.Name, $"{Says(first)}, and {Says(other)}; they must agree, or rename one of them");
        }

        string Says(int index) => $"{sheet.HeadingAt(index)} says '{line[index]}'";
    }

    private bool SaysSomething(string cell) =>
        cell.Length > 0 && (Column.SilentKeys.Length == 0 || !Column.SilentKeys.Contains(Names.KeyOf(cell)));

    private bool Agree(Sheet sheet, Row row, int one, int other)
    {
        var (left, right) = (row.Cell(one), row.Cell(other));
        if (Column.HoldsNumbers)
            return Same(isCount: false) || Same(isCount: true) || left == right;
        if (left == right || Column.IsVerbatim)
            return left == right;
        if (sheet.Dates.Read(left, out _) is { } moment)
            return moment == sheet.Dates.Read(right, out _);
        return Synonyms.AreAlike(left, right);

        bool Same(bool isCount) => row.NumberAt(one, isCount) is { } number && number == row.NumberAt(other, isCount);
    }
}
