namespace HiMtf.Tests.Model;

/// <summary>How far an instrument's day has got.</summary>
internal enum Stage
{
    NotYetOpen,
    PreTrading,
    Open,
    Frozen,
    Auction,
    Closed,
}

/// <summary>Open days and hours, in Rome time.</summary>
internal sealed class Calendar(DateTime[] holidays)
{
    private static readonly (int Month, int Day)[] _closures =
    [
        (1, 1),
        (5, 1),
        (8, 15),
        (12, 24),
        (12, 25),
        (12, 26),
        (12, 31),
    ];

    private static readonly DateTime[] _easters =
    [
        new(2026, 4, 5),
        new(2027, 3, 28),
        new(2028, 4, 16),
        new(2029, 4, 1),
        new(2030, 4, 21),
    ];

    public static TimeSpan At(int hour, int minute) => new(hour, minute, 0);

    public bool IsOpen(DateTime day) =>
        day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)
        && !_closures.Contains((day.Month, day.Day))
        && !_easters.Contains(day.AddDays(2))
        && !_easters.Contains(day.AddDays(-1))
        && !holidays.Contains(day);

    /// <summary>The week's last open day.</summary>
    public bool IsAuctionDay(DateTime day)
    {
        for (var later = day.AddDays(1); later.DayOfWeek != DayOfWeek.Sunday; later = later.AddDays(1))
        {
            if (IsOpen(later))
                return false;
        }

        return IsOpen(day);
    }

    public DateTime AuctionAfter(DateTime day) => First(day.AddDays(1), IsAuctionDay);

    public DateTime OpenDayAfter(DateTime day) => First(day.AddDays(1), IsOpen);

    public Stage StageOf(Listing listing, DateTime now)
    {
        var time = now.TimeOfDay;
        if (!IsOpen(now.Date))
            return Stage.NotYetOpen;
        if (listing.Kind == Kind.Certificate)
        {
            return time < listing.Start - At(0, 10) ? Stage.NotYetOpen
                : time < listing.Start ? Stage.PreTrading
                : time < listing.End ? Stage.Open
                : Stage.Closed;
        }

        if (time < At(9, 0))
            return Stage.NotYetOpen;
        if (listing.Kind == Kind.Aim || !IsAuctionDay(now.Date))
            return time < At(17, 30) ? Stage.Open : Stage.Closed;
        return time < At(11, 45) ? Stage.Open
            : time < At(11, 46) ? Stage.Frozen
            : time < At(12, 0) ? Stage.Auction
            : Stage.Closed;
    }

    private static DateTime First(DateTime day, Func<DateTime, bool> isWanted)
    {
        while (!isWanted(day))
            day = day.AddDays(1);
        return day;
    }
}
