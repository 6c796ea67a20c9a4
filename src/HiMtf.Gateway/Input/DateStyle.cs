using System.Globalization;
using System.Text.RegularExpressions;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Input;

/// <summary>
/// How one file writes dates. 01/04/2021 is day first in an Italian file, or if another date in it says so.
/// </summary>
internal sealed partial class DateStyle
{
    public const int DaysFrom1900To1904 = 1462;

    private const int MonthsPerYear = 12;
    private const double HalfSecondInDays = 0.5 / TimeSpan.SecondsPerDay;

    // In English, and in Italian where that differs.
    private static readonly string[] _months =
    [
        "JAN GEN",
        "FEB",
        "MAR",
        "APR",
        "MAY MAG",
        "JUN GIU",
        "JUL LUG",
        "AUG AGO",
        "SEP SET",
        "OCT OTT",
        "NOV",
        "DEC DIC",
    ];

    private static readonly string[] _timeFormats =
    [
        "H:mm",
        "H:mm:ss",
        "H:mm:ss.FFFFFFF",
        "H.mm",
        "H.mm.ss",
        "h:mm tt",
        "h:mm:ss tt",
        "h:mmtt",
    ];

    private bool _showsDayFirst;
    private bool _showsMonthFirst;

    public bool LooksItalian { get; set; }

    public bool CountsFrom1904 { get; set; }

    private bool? IsDayFirst
    {
        get
        {
            if (_showsDayFirst != _showsMonthFirst)
                return _showsDayFirst;
            return LooksItalian && !_showsMonthFirst ? true : null;
        }
    }

    /// <summary>Call it with every cell in the file, before any is read.</summary>
    public void Note(string cell)
    {
        if (
            cell.Length < "1/1/21".Length
            || !char.IsAsciiDigit(cell[0])
            || YearLast().Match(cell) is not { Success: true } match
        )
            return;
        _showsDayFirst |= Int(match, "a") > MonthsPerYear;
        _showsMonthFirst |= Int(match, "b") > MonthsPerYear;
    }

    public static TimeOnly? ReadTime(string text)
    {
        // Newer systems put a narrow no-break space before AM and PM.
        string plain = text.Replace('\u202F', ' ').ToUpperInvariant();
        var culture = CultureInfo.InvariantCulture;
        return TimeOnly.TryParseExact(plain, _timeFormats, culture, DateTimeStyles.None, out var time) ? time : null;
    }

    /// <summary>Reads a date, with or without a time. One that names its zone is turned into Rome time.</summary>
    public DateTime? Read(string text, out string? fault)
    {
        fault = null;
        if (Zoned().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var zoned))
            return RomeTime.ToLocal(zoned.ToUnixTimeMilliseconds() * RomeTime.UsPerMs);
        if (Serial().IsMatch(text))
            return ReadSerial(text).AddDays(CountsFrom1904 ? DaysFrom1900To1904 : 0);

        if (AsInFix().IsMatch(text))
        {
            fault =
                $"'{text}' is UTC in FIX, and could be meant as Rome time; "
                + "write 2026-10-16 16:30 for Rome, or 2026-10-16T14:30Z for UTC";
            return null;
        }

        if (MatchDate(text) is { } match && ReadDate(match, ref fault) is { } date)
        {
            string rest = RomeZone().Replace(text[match.Length..], "").TrimStart(' ', 'T', 't', '-', ',');
            var time = rest.Length == 0 ? TimeOnly.MinValue : ReadTime(rest);
            if (time is not null)
                return date.ToDateTime(time.Value);
        }

        fault ??= $"'{text}' is not a date; write it as 2026-10-16";
        return null;
    }

    // A spreadsheet cell that has lost its date format shows the days since 1900. It is rounded to the second.
    private static DateTime ReadSerial(string text)
    {
        double days = double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);
        var moment = DateTime.FromOADate(days + HalfSecondInDays);
        return moment.AddTicks(-(moment.Ticks % TimeSpan.TicksPerSecond));
    }

    private static Match? MatchDate(string text)
    {
        Regex[] forms = [YearFirst(), YearLast(), DayAndName(), NameAndDay()];
        return forms.Select(form => form.Match(text)).FirstOrDefault(match => match.Success);
    }

    private static int Int(Match match, string group) =>
        int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    /// <returns>From 1 to 12; or 0 if it is no month's name.</returns>
    private static int MonthOf(string name)
    {
        string abbreviation = name[..3].ToUpperInvariant();
        return Array.FindIndex(_months, month => month.Split(' ').Contains(abbreviation)) + 1;
    }

    private static DateOnly? DateOf(int year, int month, int day)
    {
        if (year is < 1970 or > 2200 || month is < 1 or > MonthsPerYear)
            return null;
        return day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new DateOnly(year, month, day) : null;
    }

    private DateOnly? ReadDate(Match match, ref string? fault)
    {
        int year = Int(match, "y");
        if (match.Groups["y"].Length == 2)
            year += 2000;
        if (match.Groups["name"].Success)
            return DateOf(year, MonthOf(match.Groups["name"].Value), Int(match, "d"));
        if (match.Groups["m"].Success)
            return DateOf(year, Int(match, "m"), Int(match, "d"));

        var dayFirst = DateOf(year, Int(match, "b"), Int(match, "a"));
        var monthFirst = DateOf(year, Int(match, "a"), Int(match, "b"));
        if (dayFirst is null || monthFirst is null || dayFirst == monthFirst)
            return dayFirst ?? monthFirst;
        if (IsDayFirst is { } isDayFirst)
            return isDayFirst ? dayFirst : monthFirst;

        // Those who write dates with dots put the day first.
        if (match.Value.Contains('.', StringComparison.Ordinal))
            return dayFirst;
        fault = $"'{match.Value}' could be {dayFirst:O} or {monthFirst:O}; write one of those";
        return null;
    }

    [GeneratedRegex(
        @"^(?<y>[0-9]{4})([-/.](?<m>[0-9]{1,2})[-/.](?<d>[0-9]{1,2})|(?<m>[0-9]{2})(?<d>[0-9]{2}))(?![0-9])"
    )]
    private static partial Regex YearFirst();

    [GeneratedRegex(@"^(?<a>[0-9]{1,2})[-/.](?<b>[0-9]{1,2})[-/.](?<y>[0-9]{4}|[0-9]{2})(?![0-9])")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"^(?<d>[0-9]{1,2})[-/ ](?<name>[A-Za-z]{3,9})\.?[-/ ](?<y>[0-9]{4}|[0-9]{2})(?![0-9])")]
    private static partial Regex DayAndName();

    [GeneratedRegex(@"^(?<name>[A-Za-z]{3,9})\.? (?<d>[0-9]{1,2}),? (?<y>[0-9]{4})(?![0-9])")]
    private static partial Regex NameAndDay();

    // As brokers' basket files name it.
    [GeneratedRegex(" (Europe/Rome|CES?T|MET)$")]
    private static partial Regex RomeZone();

    [GeneratedRegex(@"^[3-6][0-9]{4}([.,][0-9]+)?$")]
    private static partial Regex Serial();

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][0-9:.]+([Zz]|[-+][0-9]{2}:?[0-9]{2})$")]
    private static partial Regex Zoned();

    [GeneratedRegex(@"^\d{8}-\d\d:\d\d(:\d\d(\.\d+)?)?$")]
    private static partial Regex AsInFix();
}
