using HiMtf.Market.Rules;

namespace HiMtf.Market.Calendar;

/// <summary>Which days the market is open, and on which of them it holds the weekly auction.</summary>
internal sealed class TradingCalendar(Dated<AnnualClosure[]> annualClosures, IEnumerable<DateOnly> holidays)
{
    // The days on which TARGET, the euro's settlement system, is closed.
    private static readonly AnnualClosure[] _targetClosures =
    [
        new(1, 1, null),
        new(null, null, -2),
        new(null, null, 1),
        new(5, 1, null),
        new(12, 25, null),
        new(12, 26, null),
    ];

    private static readonly TradingCalendar _target = new(new([new(default, _targetClosures)]), []);

    private readonly HashSet<DateOnly> _holidays = [.. holidays];

    /// <summary>The second business day after a trade.</summary>
    public static DateOnly SettlementDayOf(DateOnly tradeDay) => _target.NextOpenDay(_target.NextOpenDay(tradeDay));

    public bool IsOpen(DateOnly date)
    {
        if (date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday || _holidays.Contains(date))
            return false;
        foreach (var closure in annualClosures.On(date))
        {
            if (
                closure.DaysFromEaster is { } days
                    ? Easter(date.Year).AddDays(days) == date
                    : closure.Month == date.Month && closure.Day == date.Day
            )
                return false;
        }

        return true;
    }

    /// <summary>The auction is on the week's last open day.</summary>
    public bool IsAuctionDay(DateOnly date) =>
        IsOpen(date) && NextOpenDay(date) > date.AddDays(DayOfWeek.Friday - date.DayOfWeek);

    public DateOnly NextOpenDay(DateOnly after)
    {
        do after = after.AddDays(1);
        while (!IsOpen(after));
        return after;
    }

    public DateOnly NextAuctionDay(DateOnly after)
    {
        do after = after.AddDays(1);
        while (!IsAuctionDay(after));
        return after;
    }

    // The anonymous Gregorian algorithm.
    private static DateOnly Easter(int year)
    {
        int golden = year % 19,
            century = year / 100,
            yearOfCentury = year % 100;
        int moon = ((19 * golden) + century - (century / 4) - ((century - ((century + 8) / 25) + 1) / 3) + 15) % 30;
        int toSunday = (32 + (2 * (century % 4)) + (2 * (yearOfCentury / 4)) - moon - (yearOfCentury % 4)) % 7;
        int correction = (golden + (11 * moon) + (22 * toSunday)) / 451;
        return new DateOnly(year, 3, 22).AddDays(moon + toSunday - (7 * correction));
    }
}
