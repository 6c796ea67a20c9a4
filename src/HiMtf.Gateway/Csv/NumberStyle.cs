using System.Globalization;
using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Csv;

/// <summary>
/// How one file writes numbers. A value such as 1.000 is read only if the rest of the file settles what it means.
/// </summary>
internal sealed partial class NumberStyle
{
    private const char NoMark = '\0';

    // The decimal mark that the file's own numbers show, if they agree on one.
    private readonly char _shownMark;

    // The mark that 1.000.000 shows to separate thousands, in a file where no number has decimals.
    private readonly char _groupMark;

    // The shown mark; or the one that goes with the delimiter, if no number shows any.
    private readonly char _decimalMark;

    /// <param name="values">Every number in the file.</param>
    /// <param name="delimiter">Spreadsheets use a semicolon exactly where the comma is the decimal mark.</param>
    public NumberStyle(IEnumerable<string> values, string delimiter)
    {
        var unambiguous = values.Select(Bare).Where(value => !TwoReadings().IsMatch(value)).ToList();
        char[] marks = [.. unambiguous.Select(DecimalMarkOf).Where(mark => mark != NoMark).Distinct()];
        _shownMark = marks.Length == 1 ? marks[0] : NoMark;
        _decimalMark = marks.Length > 0 ? _shownMark : DecimalMarkFor(delimiter);

        var grouped = unambiguous.Select(value => Grouped().Match(value)).Where(match => match.Success);
        char[] groupMarks = [.. grouped.Select(match => match.Groups[1].Value[0]).Distinct()];
        _groupMark = marks.Length == 0 && groupMarks.Length == 1 ? groupMarks[0] : NoMark;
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
            bool isNotShownMark = _shownMark != NoMark && mark != _shownMark;
            bool separatesThousands = isCount && (isNotShownMark || mark == _groupMark);
            if (separatesThousands)
            {
                mark = NoMark;
            }
            else if (isCount || mark != _decimalMark)
            {
                fault = DescribeTwoReadings(text, bare, mark);
                return null;
            }
        }

        decimal? value = Parse(bare, mark);
        fault = value is null ? $"'{text}' is not a number" : null;
        return value;
    }

    private static char DecimalMarkFor(string delimiter) =>
        delimiter switch
        {
            "," => '.',
            ";" => ',',
            _ => NoMark,
        };

    private static string DescribeTwoReadings(string text, string bare, char mark)
    {
        string readings = $"{Parse(bare, mark):0.###} or {Parse(bare, NoMark)}";
        string fault = $"'{text}' could be {readings}; write one of those, with no thousands separator";
        return bare.EndsWith('0') ? fault : $"{fault}, or add a fourth decimal";
    }

    private static string Bare(string text)
    {
        if (text.All(c => char.IsAsciiDigit(c) || c is '.' or ','))
            return text;
        return Ornaments().Replace(text, "").Replace('\u2212', '-');
    }

    // The last mark is the decimal one, unless it is repeated.
    private static char DecimalMarkOf(string bare)
    {
        int last = bare.LastIndexOfAny(['.', ',']);
        if (last < 0)
            return NoMark;
        bool isRepeated = bare.IndexOf(bare[last], StringComparison.Ordinal) != last;
        return isRepeated ? NoMark : bare[last];
    }

    private static decimal? Parse(string bare, char mark)
    {
        string[] parts = mark == NoMark ? [bare] : bare.Split(mark);
        if (parts[0].AsSpan().ContainsAny(".,") && !Grouped().IsMatch(parts[0]))
            return null;
        parts[0] = string.Concat(parts[0].Where(c => c is not ('.' or ',')));
        string plain = string.Join('.', parts);
        bool isNumber = decimal.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value);
        return isNumber ? value : null;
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
