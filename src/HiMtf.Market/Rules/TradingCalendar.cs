namespace HiMtf.Market.Rules;

/// <summary>Which days the market is open, and on which of them it holds the weekly auction.</summary>
internal sealed class TradingCalendar(Dated<AnnualClosure[]> annualClosures, IEnumerable<DateOnly> holidays)
{
    // The days on which TARGET, the euro's settlement system, is closed.
    private static readonly AnnualClosure[] _targetClosures =
    [
        new(Month: 1, Day: 1, DaysFromEaster: null),
        new(Month: null, Day: null, DaysFromEaster: -2),
        new(Month: null, Day: null, DaysFromEaster: 1),
        new(Month: 5, Day: 1, DaysFromEaster: null),
        new(Month: 12, Day: 25, DaysFromEaster: null),
        new(Month: 12, Day: 26, DaysFromEaster: null),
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
            if (FallsOn(closure, date))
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

    private static bool FallsOn(AnnualClosure closure, DateOnly date)
    {
        if (closure.DaysFromEaster is { } days)
            return Easter(date.Year).AddDays(days) == date;
        return closure.Month == date.Month && closure.Day == date.Day;
    }

    // The anonymous Gregorian algorithm.
    private static DateOnly Easter(int year)
    {
        int golden = year % 19;
        int century = year / 100;
        int yearOfCentury = year % 100;
        int moon = ((19 * golden) + century - (century / 4) - ((century - ((century + 8) / 25) + 1) / 3) + 15) % 30;
        int toSunday = (32 + (2 * (century % 4)) + (2 * (yearOfCentury / 4)) - moon - (yearOfCentury % 4)) % 7;
        int correction = (golden + (11 * moon) + (22 * toSunday)) / 451;
        return new DateOnly(year, 3, 22).AddDays(moon + toSunday - (7 * correction));
    }
}
