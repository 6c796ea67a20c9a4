using System.Globalization;
using System.Text.RegularExpressions;
using ClosedXML.Excel;
using ExcelNumberFormat;

namespace HiMtf.Gateway.Input;

/// <summary>Reads a workbook's cell as its sheet shows it.</summary>
internal static partial class WorkbookCell
{
    // A spreadsheet shows no more, and the digits beyond are the noise of binary fractions.
    private const string FifteenDigits = "G15";

    // From here on, a number has lost digits.
    private const double LargestExact = 1e15;

    private const int MaxDecimals = 28;

    private static readonly CultureInfo _culture = CultureInfo.InvariantCulture;

    /// <returns>Its text, and its number if it holds one. A date or a time is in a form that has one reading.</returns>
    public static (string Text, CellNumber? Number) Read(IXLCell cell)
    {
        // A program that writes formulas saves 0, or an old result, and asks the spreadsheet to work them out.
        if (cell.HasFormula && !cell.CachedValue.IsBlank && cell.Worksheet.Workbook.FullCalculationOnLoad)
            return (FormulaErrors.OutOfDate, null);

        // A formula's result is the one that its user last saw. Only one that was never worked out is worked out here.
        var value = cell.HasFormula && !cell.CachedValue.IsBlank ? cell.CachedValue : cell.Value;
        string format = cell.Style.NumberFormat.Format;
        return value.Type switch
        {
            XLDataType.DateTime or XLDataType.TimeSpan when IsOfNumbers(format) => ReadNumber(
                cell,
                SerialOf(cell, value)
            ),
            XLDataType.Text
                when format.Split(';')[^1].Contains('@', StringComparison.Ordinal) && value.GetText().Length > 0 => (
                Line.Clean(FormatText(value.GetText(), format)),
                null
            ),
            XLDataType.Number when Math.Abs(value.GetNumber()) >= LargestExact => (
                value.GetNumber().ToString("0.##############E+0", _culture),
                null
            ),
            XLDataType.Number => ReadNumber(cell, value.GetNumber()),
            XLDataType.DateTime => (TextOf(value.GetDateTime()), null),
            XLDataType.TimeSpan => (TextOf(DateTime.FromOADate(value.GetUnifiedNumber())), null),
            _ => (Line.Clean(value.ToString(_culture).Normalize()), null),
        };
    }

    // The library looks for the section of text only in the fourth place, and a spreadsheet in the last.
    private static string FormatText(string text, string format) =>
        new NumberFormat($"0;0;0;{format.Split(';')[^1]}").Format(text, _culture);

    // ClosedXML takes an escaped letter, as in \D000, for a part of a date.
    private static bool IsOfNumbers(string format) =>
        format.Contains('\\', StringComparison.Ordinal)
        && new NumberFormat(format) is { IsValid: true, IsDateTimeFormat: false, IsTimeSpanFormat: false };

    private static double SerialOf(IXLCell cell, XLCellValue value) =>
        value.GetUnifiedNumber()
        - (value.IsDateTime && cell.Worksheet.Workbook.Use1904DateSystem ? DateStyle.DaysFrom1900To1904 : 0);

    private static (string Text, CellNumber? Number) ReadNumber(IXLCell cell, double number)
    {
        decimal held = decimal.Parse(number.ToString(FifteenDigits, _culture), NumberStyles.Float, _culture);
        bool isGeneral = cell.Style.NumberFormat is { NumberFormatId: 0, Format: "" } or { Format: "General" };
        string formatted = isGeneral ? "" : cell.GetFormattedString(_culture).Trim();

        // What a format adds, as in C-17 or 012-345, is a part of a name. The marks of a number depend on who looks.
        string? name = PlainNumber().IsMatch(formatted) ? null : Line.Clean(formatted);
        var figure = Figure().Match(formatted);
        if (!decimal.TryParse(figure.Value, NumberStyles.Number, _culture, out decimal shownSize))
            return (name ?? held.ToString(_culture), new CellNumber(held, held));

        // 8% is held as 0.08, unless the sign is only a part of the format's text.
        bool isPercentage = formatted.Contains('%', StringComparison.Ordinal) && IsShownAs(held * 100, shownSize);
        if (isPercentage)
            held *= 100;

        // A format that does more than round, such as one of thousands or of exponents, is not followed.
        decimal shown = IsShownAs(held, shownSize) ? Math.Sign(held) * shownSize : held;
        bool hasLeadingZeros = formatted.All(char.IsAsciiDigit);
        return (name ?? (hasLeadingZeros ? formatted : TextOf(shown)), new CellNumber(shown, held));
    }

    private static bool IsShownAs(decimal held, decimal shownSize) =>
        decimal.Round(Math.Abs(held), shownSize.Scale, MidpointRounding.AwayFromZero) == shownSize;

    private static string TextOf(decimal number) => number.ToString($"0.{new string('#', MaxDecimals)}", _culture);

    // A time of day is held as a moment of the calendar's first day.
    public static string TextOf(DateTime moment)
    {
        moment = moment.AddMilliseconds(500);
        return moment.ToString(moment.Year <= 1904 ? "HH:mm:ss" : "yyyy-MM-dd HH:mm:ss", _culture);
    }

    [GeneratedRegex(@"^[-+]?[0-9.,]*(E[-+][0-9]+)?$")]
    private static partial Regex PlainNumber();

    [GeneratedRegex(@"(?<=^\D*)([0-9][0-9,]*(\.[0-9]+)?|\.[0-9]+)(?=\D*$)")]
    private static partial Regex Figure();
}
