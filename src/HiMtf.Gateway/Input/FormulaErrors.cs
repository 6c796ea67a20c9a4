using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Input;

/// <summary>Knows what a spreadsheet leaves in a cell that has no value to show.</summary>
internal static partial class FormulaErrors
{
    /// <summary>Stands for the result of a formula, in a workbook that says that its results are out of date.</summary>
    public const string OutOfDate = "#RECALCULATE!";

    /// <returns>Null if the cell is no such thing.</returns>
    public static string? Describe(string cell)
    {
        if (cell is not ['#' or 'E', ..] || !Error().IsMatch(cell))
            return null;
        return cell == OutOfDate
            ? "this formula has not been worked out; open the workbook in a spreadsheet, and save it"
            : $"'{cell}' is a formula's error; mend it, or delete the row";
    }

    // As #N/A and #REF!, #N/D and #RIF! in Italian, Err:502 in LibreOffice, and #N/A Invalid Security from a data feed.
    [GeneratedRegex(@"^(#N/[AD]( .*)?|#[A-Z/0_]+[!?]|#NV|#GETTING_DATA|Err:\d{3})$")]
    private static partial Regex Error();
}
