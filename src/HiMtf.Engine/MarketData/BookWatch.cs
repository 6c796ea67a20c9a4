namespace HiMtf.Engine;

/// <summary>Something that a subscriber follows. It sends the difference from what it last sent, which conflates by nature.</summary>
internal interface IWatch
{
    FeedRequest Request { get; }

    /// <summary>The first call sends the whole of it.</summary>
    void Update(FeedWriter feed, long nowUs);
}

/// <summary>One subscriber's picture of one instrument's book.</summary>
internal sealed class BookWatch(ushort session, FeedRequest request, Instrument instrument) : IWatch
{
    private const int MaxSnapshotDepth = (FeedWriter.MaxSnapshotEntries - 2) / 2;

    private readonly List<FeedEntry>[] _shown = [[], []];
    private List<FeedEntry> _current = [];
    private (long Bids, long Offers, Price Reference, int Trade, int Cancelled)? _seen;
    private FeedEntry _theoretical;

    public FeedRequest Request => request;

    public Instrument Instrument => instrument;

    /// <summary>Trades up to this one were in the snapshot, or before it.</summary>
    public long LastTradeId { get; private set; }

    public bool FollowsTrades => Wants(EntryType.Trade) && !request.WantsFullRefresh;

    public static FeedEntry EntryOf(long id, in Trade trade, char action = FeedEntry.New) => new(action, EntryType.Trade, trade.Price, trade.Quantity, 0, id, trade.TimeUs);

    public void Update(FeedWriter feed, long nowUs)
    {
        var (before, now) = (_seen, (instrument.Bids.Version, instrument.Offers.Version, instrument.Terms.Reference, instrument.LastTrade, instrument.CancelledTrades.Count));
        if (before == now)
            return;

        _seen = now;
        if (before is null || request.WantsFullRefresh)
            SendSnapshot(feed);
        if (request.WantsFullRefresh || request.Interest == Interest.Snapshot)
            return;

        // A book too deep for one snapshot is completed by the first increment.
        Collect(feed.Entries, request.Depth == 0 ? int.MaxValue : request.Depth);
        for (int i = before?.Cancelled ?? int.MaxValue; FollowsTrades && i < instrument.CancelledTrades.Count; i++)
        {
            if (feed.Market.TradeIndexOf(instrument.CancelledTrades[i]) is { } index)
                feed.Entries.Add(EntryOf(instrument.CancelledTrades[i], feed.Market.Trades[index], FeedEntry.Delete));
        }

        feed.SendIncrements(session, request.Id, instrument);
    }

    private bool Wants(char type) => request.EntryTypes.Contains(type, StringComparison.Ordinal);

    private void SendSnapshot(FeedWriter feed)
    {
        Array.ForEach(_shown, levels => levels.Clear());
        (_theoretical, LastTradeId) = (default, feed.Market.Counters.LastTradeId);
        Collect(feed.Entries, request.Depth is 0 or > MaxSnapshotDepth ? MaxSnapshotDepth : request.Depth);
        if (Wants(EntryType.Trade) && feed.Market.TradesOf(instrument).FirstOrDefault(entry => !entry.Trade.IsCancelled) is { Id: > 0 } last)
            feed.Entries.Add(EntryOf(last.Id, last.Trade));
        feed.SendSnapshot(session, request.Id, instrument);
    }

    private void Collect(List<FeedEntry> changes, long depth)
    {
        if (Wants(EntryType.Bid))
            CollectSide(changes, Side.Buy, depth);
        if (Wants(EntryType.Offer))
            CollectSide(changes, Side.Sell, depth);
        if (!Wants(EntryType.TheoreticalPrice))
            return;

        var found = TheoreticalPrice.Of(instrument);
        var entry = found.Price.Exists ? new FeedEntry(FeedEntry.New, EntryType.TheoreticalPrice, found.Price, found.Quantity) : default;
        if (entry != _theoretical)
            changes.Add(entry == default ? _theoretical with { Action = FeedEntry.Delete, Quantity = 0 } : _theoretical == default ? entry : entry with { Action = FeedEntry.Change });
        _theoretical = entry;
    }

    private void CollectSide(List<FeedEntry> changes, Side side, long depth)
    {
        ref readonly var book = ref instrument.Book(side);
        ref var shown = ref _shown[side == Side.Buy ? 0 : 1];
        _current.Clear();
        for (int rank = 0; rank < Math.Min(depth, book.Depth); rank++)
            _current.Add(new FeedEntry(FeedEntry.New, side == Side.Buy ? EntryType.Bid : EntryType.Offer, book[rank].Price, book[rank].Quantity, book[rank].Orders.Count));

        // Deletions go first, so that a book of fixed depth never has to hold more.
        for (int i = 0, at = 0; i < shown.Count; i++)
        {
            if (!Seek(_current, ref at, shown[i].Price, side))
                changes.Add(shown[i] with { Action = FeedEntry.Delete, Quantity = 0, Orders = 0 });
        }

        for (int i = 0, at = 0; i < _current.Count; i++)
        {
            if (!Seek(shown, ref at, _current[i].Price, side))
                changes.Add(_current[i]);
            else if (shown[at] != _current[i])
                changes.Add(_current[i] with { Action = FeedEntry.Change });
        }

        (shown, _current) = (_current, shown);
    }

    // Both lists run from the best price, so one pass serves.
    private static bool Seek(List<FeedEntry> levels, ref int at, Price price, Side side)
    {
        while (at < levels.Count && levels[at].Price != price && side.Accepts(levels[at].Price, price))
            at++;
        return at < levels.Count && levels[at].Price == price;
    }
}
