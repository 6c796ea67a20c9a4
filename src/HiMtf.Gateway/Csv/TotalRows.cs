using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Csv;

/// <summary>Knows the row in which a spreadsheet's user has added a column up.</summary>
internal static partial class TotalRows
{
    /// <summary>A label such as "Totale", and otherwise nothing but figures and counts such as "7 ordini".</summary>
    /// <param name="required">Its cells in the columns that every row needs. A whole row is no total.</param>
    public static bool IsLabelled(Line line, IEnumerable<string> required, Columns columns)
    {
        var words = line
            .Cells.Where(cell => cell.Length > 0 && !IsFigure(cell) && !char.IsAsciiDigit(cell[0]))
            .ToList();
        bool isOwnName = words.Exists(word => columns.OwnNames.Contains(word, StringComparer.OrdinalIgnoreCase));
        bool isWholeRow = required.All(cell => cell.Length > 0 && !Label().IsMatch(cell));
        return words.Count > 0 && words.TrueForAll(Label().IsMatch) && !isOwnName && !isWholeRow;
    }

    /// <summary>Nothing but figures, one of which is the sum of its column in the rows above.</summary>
    public static bool IsBareSum(Line line, IReadOnlyList<Line> above, NumberStyle numbers)
    {
        if (above.Count == 0 || !line.Cells.All(cell => cell.Length == 0 || IsFigure(cell)))
            return false;

        // A row that has every cell of the one above is a row like it, in a table of figures.
        if (line.FilledCount >= above[^1].FilledCount)
            return false;

        return Enumerable.Range(0, line.Cells.Length).Any(IsSum);

        bool IsSum(int index) =>
            ValueOf(line, index) is > 0 and var total && total == above.Sum(row => ValueOf(row, index) ?? 0);

        // As a double, a sum cannot overflow, and a whole one is still exact.
        double? ValueOf(Line row, int index) =>
            (double?)(
                row.Numbers.ElementAtOrDefault(index)?.Shown
                ?? numbers.Read(row.Cells.ElementAtOrDefault(index) ?? "", isCount: true, out _)
            );
    }

    // A sum that a spreadsheet could not work out shows as #VALUE! or the like.
    private static bool IsFigure(string cell) => cell.StartsWith('#') || Figure().IsMatch(cell);

    [GeneratedRegex(@"^(€|EUR)?[-+\s'’.,0-9]+(€|EUR|%)?$")]
    private static partial Regex Figure();

    [GeneratedRegex(
        @"^((sub|grand|gran)[- ]?)?(total[eis]?|tot|somma|sum)\b|\stotale?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Label();
}
