using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>
/// A change of hours or holidays never skips or repeats an opening, an auction or a close. New hours that would do so
/// wait for midnight. Such a holiday is refused, since waiting would not put it right.
/// </summary>
/// <param name="today">The day as it has run so far.</param>
/// <param name="nowUs">The time that its timetable has reached.</param>
internal sealed class HoursChange(TradingDay today, long nowUs)
{
    private const int MaxIsinsNamed = 20;

    private enum Stage
    {
        Ahead,
        UnderWay,
        Over,
    }

    private DateOnly ThisMonday => today.Date.AddDays(-(((int)today.Date.DayOfWeek + 6) % 7));

    /// <summary>Whether an edit leaves today the same sort of day, and has nothing that must wait.</summary>
    public bool Allows(RulebookEdit edit)
    {
        var old = today.Rulebook;
        var day = new TradingDay(old with { Listings = [], Holidays = edit.Holidays ?? old.Holidays }, today.Date);
        if (day.IsOpen != today.IsOpen || day.IsAuctionDay != today.IsAuctionDay || MovesAuctionPastNow(day))
            return false;
        var before = edit.Listings.RemovedFrom(old.Listings).ToDictionary(listing => listing.Isin);
        return !edit.Listings.Added.Any(listing => IsMoved(before.GetValueOrDefault(listing.Isin), listing, day));
    }

    /// <summary>Null if the new holidays and closures can be taken.</summary>
    public string? FindCalendarFault(Rulebook wanted)
    {
        var old = today.Rulebook;
        var tables = old.Tables with { AnnualClosures = wanted.Tables.AnnualClosures };
        var day = new TradingDay(old with { Holidays = wanted.Holidays, Tables = tables }, today.Date);
        if (old.Listings.Any(listing => listing.Segment == Segment.OrderDriven) && MovesAuctionPastNow(day))
            return "The new holidays would skip or repeat this week's auction. "
                + "Leave this week as it was, and halt the shares if they must not trade.";
        if (old.Listings.Any(listing => MovesPastNow(today.EntryOf(listing), day.EntryOf(listing))))
            return "The new holidays would skip or repeat an opening or a close today. "
                + "Leave today as it was, and halt the instruments if they must not trade.";
        return null;
    }

    /// <summary>Each auction of the coming year that another calendar holds on another day, or not at all.</summary>
    public IEnumerable<string> WarnOfMovedAuctions(TradingCalendar wanted)
    {
        const int Weeks = 53;
        for (var monday = ThisMonday; monday < ThisMonday.AddDays(7 * Weeks); monday = monday.AddDays(7))
        {
            var old = AuctionDayInWeekOf(monday, today.Calendar);
            var now = AuctionDayInWeekOf(monday, wanted);
            if (old is not { } date || old == now || date < today.Date)
                continue;
            yield return now is null
                ? $"The auction of {date:O} does not take place, as its week has no open day."
                : $"The auction of {date:O} moves to {now:O}.";
        }
    }

    /// <summary>Each time of the next auction that other tables put earlier or later.</summary>
    public IEnumerable<string> WarnOfAuctionTimes(RuleTables wanted) =>
        from old in today.Rulebook.Tables.Times.On(today.NextAuctionDay)
        join now in wanted.Times.On(today.NextAuctionDay) on old.Event equals now.Event
        where old.Event is MarketEvent.AuctionDayEntryEnd or MarketEvent.AuctionStart or MarketEvent.AuctionEnd
        where old.Time != now.Time
        select $"The {Words.Of(old.Event)} moves from {old.Time:HH:mm} to {now.Time:HH:mm}.";

    /// <returns>The rulebook for the rest of today, and a note for the operator on each thing that waits.</returns>
    public (Rulebook Rulebook, List<string> Notes) KeepWhatMustWait(Rulebook wanted)
    {
        const string Cause =
            "wait for midnight, because today they would skip or repeat an opening, an auction or a close.";
        List<string> notes = [];
        var day = new TradingDay(wanted, today.Date);
        var oldListings = today.Rulebook.Listings.ToDictionary(listing => listing.Isin);
        var moved = wanted
            .Listings.Where(listing => IsMoved(oldListings.GetValueOrDefault(listing.Isin), listing, day))
            .ToList();
        if (moved.Exists(listing => listing.Segment != Segment.HiCert))
        {
            wanted = wanted with { Tables = wanted.Tables with { Times = today.Rulebook.Tables.Times } };
            notes.Add($"The new times in rules/times.csv {Cause}");
        }

        var isins = moved
            .Where(listing => listing.Segment == Segment.HiCert)
            .Select(listing => listing.Isin)
            .ToHashSet();
        if (isins.Count > 0)
        {
            wanted = wanted with { Listings = Array.ConvertAll(wanted.Listings, WithTodaysHours) };
            string more = isins.Count > MaxIsinsNamed ? $" and {isins.Count - MaxIsinsNamed} more" : "";
            notes.Add($"The new hours of {string.Join(", ", isins.Order().Take(MaxIsinsNamed))}{more} {Cause}");
        }

        return (wanted, notes);

        Listing WithTodaysHours(Listing listing)
        {
            if (!isins.Contains(listing.Isin))
                return listing;
            var old = oldListings[listing.Isin];
            return listing with { Start = old.Start, End = old.End };
        }
    }

    // An instrument that is new to its segment has had no events there to skip.
    private bool IsMoved(Listing? before, Listing listing, TradingDay day)
    {
        if (before?.Segment != listing.Segment)
            return false;
        bool movesAuction =
            listing.Segment == Segment.OrderDriven
            && (MovesAuctionPastNow(day) || MovesPastNow(today.Auction, day.Auction));
        return movesAuction || MovesPastNow(today.EntryOf(before), day.EntryOf(listing));
    }

    // A closed day has no window. It can become, or replace, one that has not begun or is over.
    private bool MovesPastNow(Window before, Window after)
    {
        if (before.IsEmpty || after.IsEmpty)
            return before.Contains(nowUs) || after.Contains(nowUs);
        return StageOf(before) != StageOf(after);
    }

    private Stage StageOf(Window window)
    {
        if (nowUs < window.StartUs)
            return Stage.Ahead;
        return nowUs < window.EndUs ? Stage.UnderWay : Stage.Over;
    }

    // A week with no open day has no auction to skip.
    private bool MovesAuctionPastNow(TradingDay day) =>
        IsWeeksAuctionAhead(today) is { } before && IsWeeksAuctionAhead(day) is { } after && before != after;

    private bool? IsWeeksAuctionAhead(TradingDay day)
    {
        if (day.IsAuctionDay)
            return nowUs < day.Auction.StartUs;
        return AuctionDayInWeekOf(ThisMonday, day.Calendar) is { } auctionDay ? auctionDay > day.Date : null;
    }

    private static DateOnly? AuctionDayInWeekOf(DateOnly monday, TradingCalendar calendar) =>
        calendar.NextAuctionDay(monday.AddDays(-1)) is var day && day < monday.AddDays(7) ? day : null;
}
