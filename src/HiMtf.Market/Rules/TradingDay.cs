namespace HiMtf.Market.Rules;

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
    private readonly Dictionary<(bool IsCertificate, Window Entry), int> _listingCounts = [];

    public TradingDay(Rulebook rulebook, DateOnly date)
    {
        Rulebook = rulebook;
        Date = date;
        Calendar = new TradingCalendar(rulebook.Tables.AnnualClosures, rulebook.Holidays);
        IsOpen = Calendar.IsOpen(date);
        IsAuctionDay = Calendar.IsAuctionDay(date);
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

        MinOtrOrders = rulebook.Tables.Otr.On(date).Min(row => row.MinOrders);
        Edit(rulebook, removed: [], rulebook.Listings);

        var shareTicks = rulebook.Tables.ShareTicks.On(date);
        ShareTicksByBand =
        [
            .. Enumerable.Range(1, RuleTables.BandCount).Select(band => TickTable.ForShares(shareTicks, band)),
        ];
        CertificateTicks = TickTable.ForCertificates(rulebook.Tables.CertificateTicks.On(date));
    }

    public Rulebook Rulebook { get; private set; }

    public DateOnly Date { get; }

    public TradingCalendar Calendar { get; private set; }

    public bool IsOpen { get; }

    public bool IsAuctionDay { get; }

    public DateOnly NextOpenDay { get; private set; }

    /// <summary>The first auction day after this date.</summary>
    public DateOnly NextAuctionDay { get; private set; }

    /// <summary>The day of the auction that an order entered today is for.</summary>
    public DateOnly ComingAuctionDay => IsAuctionDay ? Date : NextAuctionDay;

    /// <summary>When the auction phase ends, on a day that has one.</summary>
    public TimeOnly AuctionEnd { get; }

    public long EndUs { get; }

    public Window AuctionEntry { get; }

    public Window Auction { get; }

    public Window ContinuousShares { get; }

    /// <summary>From the first certificate's start to the last one's end.</summary>
    public Window Certificates { get; private set; }

    /// <summary>The hours in which any listing takes orders.</summary>
    public IEnumerable<Window> Entries => _listingCounts.Keys.Select(key => key.Entry);

    /// <summary>A firm with fewer orders breaches no order-to-trade ratio.</summary>
    public long MinOtrOrders { get; }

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

    /// <summary>Takes a rulebook with these rows changed. Its tables, and today's hours, must be the same.</summary>
    public void Edit(Rulebook rulebook, IEnumerable<Listing> removed, IEnumerable<Listing> added)
    {
        Rulebook = rulebook;
        Calendar = new TradingCalendar(rulebook.Tables.AnnualClosures, rulebook.Holidays);
        NextOpenDay = Calendar.NextOpenDay(Date);
        NextAuctionDay = Calendar.NextAuctionDay(Date);
        Count(added, sign: 1);
        Count(removed, sign: -1);
        var hours = _listingCounts.Keys.Where(key => key.IsCertificate).Select(key => key.Entry).ToList();
        Certificates =
            hours.Count == 0 ? default : WindowOf(hours.Min(window => window.Start), hours.Max(window => window.End));
    }

    private void Count(IEnumerable<Listing> listings, int sign)
    {
        foreach (var listing in listings)
        {
            var key = (listing.Segment == Segment.HiCert, EntryOf(listing));
            _listingCounts[key] = _listingCounts.GetValueOrDefault(key) + sign;
            if (_listingCounts[key] == 0)
                _listingCounts.Remove(key);
        }
    }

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
