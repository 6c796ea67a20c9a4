using System.Globalization;
using System.Text.RegularExpressions;
using HiMtf.Market.Calendar;

namespace HiMtf.Gateway.Csv;

/// <summary>How one file writes dates. 01/04/2021 is day first in an Italian file, or if another date in it says so.</summary>
internal sealed partial class DateStyle
{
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

    private readonly bool? _isDayFirst;

    public DateStyle(IEnumerable<string> values, bool looksItalian)
    {
        var pairs = values
            .Select(value => YearLast().Match(value))
            .Where(match => match.Success)
            .Select(match => (First: Int(match, "a"), Second: Int(match, "b")))
            .ToList();
        bool showsDayFirst = pairs.Any(pair => pair.First > 12),
            showsMonthFirst = pairs.Any(pair => pair.Second > 12);
        _isDayFirst =
            showsDayFirst != showsMonthFirst ? showsDayFirst
            : looksItalian && !showsMonthFirst ? true
            : null;
    }

    public static TimeOnly? ReadTime(string text) =>
        TimeOnly.TryParseExact(
            text.Replace('\u202F', ' ').ToUpperInvariant(),
            _timeFormats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var time
        )
            ? time
            : null;

    /// <summary>Reads a date, with or without a time. One that names its zone is turned into Rome time.</summary>
    public DateTime? Read(string text, out string? fault)
    {
        fault = null;
        if (
            Zoned().IsMatch(text)
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.None, out var zoned)
        )
            return RomeTime.ToLocal(zoned.ToUnixTimeMilliseconds() * RomeTime.UsPerMs);

        // A spreadsheet cell that has lost its date format shows the days since 1900.
        if (Serial().IsMatch(text))
            return
                DateTime.FromOADate(
                    double.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture) + (0.5 / TimeSpan.SecondsPerDay)
                )
                    is var moment
                ? moment.AddTicks(-(moment.Ticks % TimeSpan.TicksPerSecond))
                : null;

        var match = new[] { YearFirst(), YearLast(), DayAndName(), NameAndDay() }
            .Select(form => form.Match(text))
            .FirstOrDefault(match => match.Success);
        var date = match is null ? null : ReadDate(match, ref fault);
        string rest = match is null ? "" : text[match.Length..].TrimStart(' ', 'T', 't', '-', ',');
        if (date is not null && (rest.Length == 0 ? TimeOnly.MinValue : ReadTime(rest)) is { } time)
            return date.Value.ToDateTime(time);
        fault ??= $"'{text}' is not a date; write it as 2026-10-16";
        return null;
    }

    private static int Int(Match match, string group) =>
        int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    private static DateOnly? DateOf(int year, int month, int day) =>
        year is >= 1970 and <= 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;

    private DateOnly? ReadDate(Match match, ref string? fault)
    {
        int year = Int(match, "y") + (match.Groups["y"].Length == 2 ? 2000 : 0);
        if (match.Groups["name"] is { Success: true, Value: var name })
            return DateOf(
                year,
                Array.FindIndex(_months, month => month.Split(' ').Contains(name[..3].ToUpperInvariant())) + 1,
                Int(match, "d")
            );
        if (match.Groups["m"].Success)
            return DateOf(year, Int(match, "m"), Int(match, "d"));

        DateOnly? dayFirst = DateOf(year, Int(match, "b"), Int(match, "a")),
            monthFirst = DateOf(year, Int(match, "a"), Int(match, "b"));
        if (dayFirst is null || monthFirst is null || dayFirst == monthFirst)
            return dayFirst ?? monthFirst;
        if ((_isDayFirst ?? (match.Value.Contains('.', StringComparison.Ordinal) ? true : null)) is { } isDayFirst)
            return isDayFirst ? dayFirst : monthFirst;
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

    [GeneratedRegex(@"^[3-6][0-9]{4}([.,][0-9]+)?$")]
    private static partial Regex Serial();

    [GeneratedRegex(@"^[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt ][0-9:.]+([Zz]|[-+][0-9]{2}:?[0-9]{2})$")]
    private static partial Regex Zoned();
}
