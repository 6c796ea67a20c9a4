using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace HiMtf.Gateway.Input;

/// <summary>
/// How one file writes numbers. A value such as 1.000 is read only if the rest of the file settles what it means.
/// </summary>
/// <param name="delimiter">Spreadsheets use a semicolon exactly where the comma is the decimal mark.</param>
internal sealed partial class NumberStyle(string delimiter)
{
    private const char NoMark = '\0';

    private static readonly SearchValues<char> _digitsAndMarks = SearchValues.Create("0123456789.,");

    // What the file's own numbers show to be decimal marks, and to separate thousands as in 1.000.000.
    private readonly HashSet<char> _marks = [];
    private readonly HashSet<char> _groupMarks = [];

    public bool HasDecimalCommas => DecimalMark == ',';

    private char ShownMark => _marks.Count == 1 ? _marks.First() : NoMark;

    private char GroupMark => _marks.Count == 0 && _groupMarks.Count == 1 ? _groupMarks.First() : NoMark;

    private char DecimalMark => _marks.Count > 0 ? ShownMark : DecimalMarkFor(delimiter);

    /// <summary>Call it with every number in the file, before any is read.</summary>
    public void Note(string text)
    {
        string bare = Bare(text);
        if (!bare.AsSpan().ContainsAny('.', ',') || TwoReadings().IsMatch(bare))
            return;
        if (DecimalMarkOf(bare) is not NoMark and var mark)
            _marks.Add(mark);
        else if (Grouped().Match(bare) is { Success: true } grouped)
            _groupMarks.Add(grouped.Groups[1].Value[0]);
    }

    /// <param name="text">The cell.</param>
    /// <param name="isCount">It is a quantity or an amount, which nobody writes with three decimals.</param>
    /// <param name="fault">Why it cannot be read.</param>
    public decimal? Read(string text, bool isCount, out string? fault)
    {
        string bare = Bare(text);
        char mark = DecimalMarkOf(bare);
        if (TwoReadings().IsMatch(bare))
        {
            bool isNotShownMark = ShownMark != NoMark && mark != ShownMark;
            bool separatesThousands = isCount && (isNotShownMark || mark == GroupMark);
            if (separatesThousands)
            {
                mark = NoMark;
            }
            else if (isCount || mark != DecimalMark)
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
        if (!text.AsSpan().ContainsAnyExcept(_digitsAndMarks))
            return text;
        return Ornaments().Replace(text, "").Replace('\u2212', '-');
    }

    // The last mark is the decimal one, unless it is repeated.
    private static char DecimalMarkOf(string bare)
    {
        int last = bare.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0)
            return NoMark;
        bool isRepeated = bare.IndexOf(bare[last], StringComparison.Ordinal) != last;
        return isRepeated ? NoMark : bare[last];
    }

    private static decimal? Parse(string bare, char mark)
    {
        int markAt = mark == NoMark ? bare.Length : bare.IndexOf(mark, StringComparison.Ordinal);
        var whole = bare.AsSpan(0, markAt);
        bool isGrouped = whole.ContainsAny('.', ',');
        if (isGrouped && !Grouped().IsMatch(whole))
            return null;

        string plain = isGrouped
            ? bare.Replace($"{whole[whole.IndexOfAny('.', ',')]}", "", StringComparison.Ordinal)
            : bare;
        plain = mark == ',' ? plain.Replace(',', '.') : plain;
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
