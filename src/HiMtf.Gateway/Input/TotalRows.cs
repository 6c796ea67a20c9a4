using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Input;

/// <summary>Knows the row in which a spreadsheet's user has added a column up.</summary>
internal static partial class TotalRows
{
    /// <summary>A label such as "Totale", and otherwise nothing but figures and counts such as "7 ordini".</summary>
    /// <param name="required">The columns that every row needs. A whole row is no total.</param>
    public static bool IsLabelled(Line line, int[] required, Columns columns)
    {
        bool hasLabel = false;
        for (int index = 0; index < line.Cells.Length; index++)
        {
            string cell = line[index];
            if (cell.Length == 0 || char.IsAsciiDigit(cell[0]) || IsFigure(line, index))
                continue;
            if (!Label().IsMatch(cell) || columns.OwnNames.Contains(cell, StringComparer.OrdinalIgnoreCase))
                return false;
            hasLabel = true;
        }

        return hasLabel && required.Any(index => line[index].Length == 0 || Label().IsMatch(line[index]));
    }

    /// <summary>Nothing but figures, one of which is the sum of its column in the rows above.</summary>
    public static bool IsBareSum(Line line, Line before, IEnumerable<Line> above, NumberStyle numbers)
    {
        if (!Enumerable.Range(0, line.Cells.Length).All(index => line[index].Length == 0 || IsFigure(line, index)))
            return false;

        // A row that has every cell of the one above is a row like it, in a table of figures.
        if (line.FilledCount >= before.FilledCount)
            return false;

        return Enumerable.Range(0, line.Cells.Length).Any(IsSum);

        bool IsSum(int index) =>
            ValueOf(line, index) is > 0 and var total && total == above.Sum(row => ValueOf(row, index) ?? 0);

        // As a double, a sum cannot overflow, and a whole one is still exact.
        double? ValueOf(Line row, int index) =>
            (double?)(row.NumberAt(index)?.Shown ?? numbers.Read(row[index], isCount: true, out _));
    }

    // A sum that a spreadsheet could not work out shows as #VALUE! or the like.
    private static bool IsFigure(Line line, int index) =>
        line.NumberAt(index) is not null || line[index].StartsWith('#') || Figure().IsMatch(line[index]);

    [GeneratedRegex(@"^(€|EUR)?[-+\s'’.,0-9]+(€|EUR|%)?$")]
    private static partial Regex Figure();

    [GeneratedRegex(
        @"^((sub|grand|gran)[- ]?)?(total[eis]?|tot|somma|sum)\b|\stotale?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();
}
