using HiMtf.Market.Rules;
using HiMtf.Market.Ticks;

namespace HiMtf.Market.Calendar;

/// <summary>A part of one day. It includes its start and excludes its end; on a closed day it is empty.</summary>
internal readonly record struct Window(TimeOnly Start, TimeOnly End, long StartUs, long EndUs)
{
    public bool IsEmpty => StartUs == EndUs;

    /// <summary>As 09:00-17:30; or null if it is empty.</summary>
    public string? Hours => IsEmpty ? null : FormattableString.Invariant($"{Start:HH:mm}-{End:HH:mm}");

    public bool Contains(long timeUs) => timeUs >= StartUs && timeUs < EndUs;

    public Window MinutesBefore(int minutes) =>
        new(Start.AddMinutes(-minutes), Start, StartUs - (minutes * RomeTime.UsPerMinute), StartUs);
}

/// <summary>The calendar, hours and tick tables of one date.</summary>
internal sealed class TradingDay
{
    private readonly TimeRow[] _times;
    private readonly Dictionary<(TimeOnly, TimeOnly), Window> _windows = [];

    public TradingDay(Rulebook rulebook, DateOnly date)
    {
        Rulebook = rulebook;
        Date = date;
        Calendar = new TradingCalendar(rulebook.Tables.AnnualClosures, rulebook.Holidays);
        IsOpen = Calendar.IsOpen(date);
        IsAuctionDay = Calendar.IsAuctionDay(date);
        NextOpenDay = Calendar.NextOpenDay(date);
        NextAuctionDay = Calendar.NextAuctionDay(date);
        EndUs = RomeTime.ToUs(date.AddDays(1));

        _times = rulebook.Tables.Times.On(date);
        var entryEnd = IsAuctionDay ? MarketEvent.AuctionDayEntryEnd : MarketEvent.EntryEnd;
        AuctionEntry = WindowOf(MarketEvent.EntryStart, entryEnd);
        Auction = IsAuctionDay ? WindowOf(MarketEvent.AuctionStart, MarketEvent.AuctionEnd) : default;
        AuctionEnd = TimesOf(MarketEvent.AuctionEnd).Single();
        ContinuousShares = WindowOf(MarketEvent.ContinuousStart, MarketEvent.ContinuousEnd);
        DynamicPriceUpdatesUs = IsOpen
            ? [.. TimesOf(MarketEvent.DynamicPriceUpdate).Select(time => RomeTime.ToUs(date, time))]
            : [];

        var certificates = rulebook.Listings.Where(listing => listing.Segment == Segment.HiCert);
        var hours = certificates.Select(EntryOf).Distinct().ToList();
        if (hours.Count > 0)
            Certificates = WindowOf(hours.Min(window => window.Start), hours.Max(window => window.End));

        var shareTicks = rulebook.Tables.ShareTicks.On(date);
        ShareTicksByBand =
        [
            .. Enumerable.Range(1, RuleTables.BandCount).Select(band => TickTable.ForShares(shareTicks, band)),
        ];
        CertificateTicks = TickTable.ForCertificates(rulebook.Tables.CertificateTicks.On(date));
    }

    public Rulebook Rulebook { get; }

    public DateOnly Date { get; }

    public TradingCalendar Calendar { get; }

    public bool IsOpen { get; }

    public bool IsAuctionDay { get; }

    public DateOnly NextOpenDay { get; }

    /// <summary>The first auction day after this date.</summary>
    public DateOnly NextAuctionDay { get; }

    /// <summary>The day of the auction that an order entered today is for.</summary>
    public DateOnly ComingAuctionDay => IsAuctionDay ? Date : NextAuctionDay;

    /// <summary>When the auction phase ends, on a day that has one.</summary>
    public TimeOnly AuctionEnd { get; }

    public long EndUs { get; }

    public Window AuctionEntry { get; }

    public Window Auction { get; }

    public Window ContinuousShares { get; }

    /// <summary>From the first certificate's start to the last one's end.</summary>
    public Window Certificates { get; }

    public long[] DynamicPriceUpdatesUs { get; }

    public TickTable[] ShareTicksByBand { get; }

    public TickTable CertificateTicks { get; }

    /// <summary>When a listing takes orders.</summary>
    public Window EntryOf(Listing listing) =>
        listing.Segment switch
        {
            Segment.OrderDriven => AuctionEntry,
            Segment.HiCert => WindowOf(listing.Start!.Value, listing.End!.Value),
            _ => ContinuousShares,
        };

    private IEnumerable<TimeOnly> TimesOf(MarketEvent kind) =>
        _times.Where(row => row.Event == kind).Select(row => row.Time);

    private Window WindowOf(MarketEvent start, MarketEvent end) =>
        WindowOf(TimesOf(start).Single(), TimesOf(end).Single());

    private Window WindowOf(TimeOnly start, TimeOnly end)
    {
        if (!IsOpen)
            return default;
        if (_windows.TryGetValue((start, end), out var window))
            return window;
        window = new Window(start, end, RomeTime.ToUs(Date, start), RomeTime.ToUs(Date, end));
        _windows[(start, end)] = window;
        return window;
    }
}
