using System.Globalization;
using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Csv;

/// <summary>How one file writes numbers. A value such as 1.000 is read only if the rest of the file settles what it means.</summary>
internal sealed partial class NumberStyle
{
    private readonly char _shownMark;
    private readonly char _decimalMark;

    /// <param name="values">Every number in the file.</param>
    /// <param name="delimiter">Spreadsheets use a semicolon exactly where the comma is the decimal mark.</param>
    public NumberStyle(IEnumerable<string> values, string delimiter)
    {
        char[] marks =
        [
            .. values
                .Select(Bare)
                .Where(value => !TwoReadings().IsMatch(value))
                .Select(DecimalMarkOf)
                .Where(mark => mark != default)
                .Distinct(),
        ];
        _shownMark = marks is [var only] ? only : default;
        _decimalMark =
            marks.Length > 0
                ? _shownMark
                : delimiter switch
                {
                    "," => '.',
                    ";" => ',',
                    _ => default,
                };
    }

    public bool HasDecimalCommas => _decimalMark == ',';

    /// <param name="text">The cell.</param>
    /// <param name="isCount">It is a quantity or an amount, which nobody writes with three decimals.</param>
    /// <param name="fault">Why it cannot be read.</param>
    public decimal? Read(string text, bool isCount, out string? fault)
    {
        string bare = Bare(text);
        char mark = DecimalMarkOf(bare);
        if (TwoReadings().IsMatch(bare))
        {
            if (isCount && _shownMark != default && mark != _shownMark)
            {
                mark = default;
            }
            else if (isCount || mark != _decimalMark)
            {
                fault =
                    $"'{text}' could be {Parse(bare, mark):0.###} or {Parse(bare, default)}; write one of those, with no thousands separator"
                    + (bare.EndsWith('0') ? "" : ", or add a fourth decimal");
                return null;
            }
        }

        decimal? value = Parse(bare, mark);
        fault = value is null ? $"'{text}' is not a number" : null;
        return value;
    }

    private static string Bare(string text) =>
        text.All(c => char.IsAsciiDigit(c) || c is '.' or ',')
            ? text
            : Ornaments().Replace(text, "").Replace('\u2212', '-');

    // The last mark is the decimal one, unless it is repeated.
    private static char DecimalMarkOf(string bare)
    {
        int last = bare.LastIndexOfAny(['.', ',']);
        return last < 0 ? default
            : bare.IndexOf(bare[last], StringComparison.Ordinal) == last ? bare[last]
            : default;
    }

    private static decimal? Parse(string bare, char mark)
    {
        string[] parts = mark == default ? [bare] : bare.Split(mark);
        if (parts[0].AsSpan().ContainsAny(".,") && !Grouped().IsMatch(parts[0]))
            return null;
        parts[0] = string.Concat(parts[0].Where(c => c is not ('.' or ',')));
        return decimal.TryParse(
            string.Join('.', parts),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out decimal value
        )
            ? value
            : null;
    }

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex TwoReadings();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$")]
    private static partial Regex Grouped();

    // A currency or percent sign at either end, and spaces or apostrophes between groups of three digits.
    [GeneratedRegex(
        @"^(€|EUR)\s*|\s*(€|EUR|%)$|(?<=\d)[\s'’](?=\d{3}(\D|$))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Ornaments();
}
