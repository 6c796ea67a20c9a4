using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>
/// Something that a subscriber follows. It sends the difference from what it last sent, which conflates by nature.
/// </summary>
internal interface IWatch
{
    FeedRequest Request { get; }

    /// <summary>The first call sends the whole of it.</summary>
    /// <returns>False if it has more to send, and needs another call.</returns>
    bool Update(FeedWriter feed, long nowUs);
}

/// <summary>One subscriber's picture of one instrument's book.</summary>
internal sealed class BookWatch(ushort session, FeedRequest request, Instrument instrument) : IWatch
{
    // The two other entries of a snapshot are the last trade and the theoretical price.
    private const int MaxSnapshotDepth = (FeedWriter.MaxSnapshotEntries - 2) / 2;

    private readonly ShownSide _bids = new(Side.Buy);
    private readonly ShownSide _offers = new(Side.Sell);
    private BookVersion? _seen;
    private FeedEntry _theoretical;

    public FeedRequest Request => request;

    public Instrument Instrument => instrument;

    /// <summary>Trades up to this one were in the snapshot, or before it.</summary>
    public long LastTradeId { get; private set; }

    public bool FollowsTrades => Wants(EntryType.Trade) && !request.WantsFullRefresh;

    public static FeedEntry EntryOf(in TapeTrade trade) =>
        new(FeedEntry.New, EntryType.Trade, trade.Price, trade.Quantity, 0, trade.Id, trade.TimeUs);

    private static FeedEntry EntryOf(long id, in Trade trade, char action = FeedEntry.New) =>
        new(action, EntryType.Trade, trade.Price, trade.Quantity, 0, id, trade.TimeUs);

    private long FullDepth => request.Depth == 0 ? int.MaxValue : request.Depth;

    private bool IsPartlyDone => _bids.IsPartlyDone || _offers.IsPartlyDone;

    public bool Update(FeedWriter feed, long nowUs)
    {
        var before = _seen;
        var now = BookVersion.Of(instrument);
        bool sendsIncrements = before is not null && !request.WantsFullRefresh;
        if (sendsIncrements && (before != now || IsPartlyDone) && !DeleteGoneBest(feed))
        {
            feed.SendIncrements(session, request, instrument);
            return false;
        }

        if (IsPartlyDone)
        {
            CollectRest(feed);
            feed.SendIncrements(session, request, instrument);
            return !IsPartlyDone;
        }

        if (before == now)
            return true;
        _seen = now;
        if (before is null || request.WantsFullRefresh)
            SendSnapshot(feed);
        if (request.WantsFullRefresh || request.Interest == Interest.Snapshot)
            return true;

        // A book too deep for one snapshot is completed by the first increments.
        Collect(feed, FullDepth);
        if (FollowsTrades && before is { } known)
            CollectCancelledTrades(feed, first: known.CancelledTrades);
        feed.SendIncrements(session, request, instrument);
        return !IsPartlyDone;
    }

    private bool Wants(char type) => request.EntryTypes.Contains(type, StringComparison.Ordinal);

    private void SendSnapshot(FeedWriter feed)
    {
        _bids.Clear();
        _offers.Clear();
        _theoretical = default;
        LastTradeId = feed.Market.Counters.LastTradeId;
        Collect(feed, Math.Min(FullDepth, MaxSnapshotDepth));
        if (Wants(EntryType.Trade))
            CollectLastTrade(feed);
        feed.SendSnapshot(session, request, instrument);
    }

    private void CollectLastTrade(FeedWriter feed)
    {
        var last = feed.Market.TradesOf(instrument).FirstOrDefault(entry => !entry.Trade.IsCancelled);
        if (last.Id > 0)
            feed.Entries.Add(EntryOf(last.Id, last.Trade));
    }

    private void CollectCancelledTrades(FeedWriter feed, int first)
    {
        for (int i = first; i < instrument.CancelledTrades.Count; i++)
        {
            long tradeId = instrument.CancelledTrades[i];
            if (feed.Market.TradeIndexOf(tradeId) is { } index)
                feed.Entries.Add(EntryOf(tradeId, feed.Market.Trades[index], FeedEntry.Delete));
        }
    }

    private void Collect(FeedWriter feed, long depth)
    {
        if (Wants(EntryType.Bid))
            _bids.CollectChanges(feed, instrument.Bids, depth);
        if (Wants(EntryType.Offer))
            _offers.CollectChanges(feed, instrument.Offers, depth);
        if (Wants(EntryType.TheoreticalPrice))
            CollectTheoreticalPrice(feed);
    }

    // Both sides are asked, whatever the first answers.
    private bool DeleteGoneBest(FeedWriter feed) =>
        _bids.DeleteGoneBest(feed, instrument.Bids) & _offers.DeleteGoneBest(feed, instrument.Offers);

    private void CollectRest(FeedWriter feed)
    {
        if (_bids.IsPartlyDone)
            _bids.CollectChanges(feed, instrument.Bids, FullDepth);
        if (_offers.IsPartlyDone)
            _offers.CollectChanges(feed, instrument.Offers, FullDepth);
    }

    private void CollectTheoreticalPrice(FeedWriter feed)
    {
        if (instrument is { Segment: Segment.OrderDriven, IsCrossed: true })
            feed.LookAt(instrument.Bids.Depth + instrument.Offers.Depth);
        var found = TheoreticalPrice.Of(instrument);
        var entry = found.Price.Exists
            ? new FeedEntry(FeedEntry.New, EntryType.TheoreticalPrice, found.Price, found.Quantity)
            : default;
        if (entry == _theoretical)
            return;

        if (entry == default)
            feed.Entries.Add(_theoretical with { Action = FeedEntry.Delete, Quantity = 0 });
        else
            feed.Entries.Add(_theoretical == default ? entry : entry with { Action = FeedEntry.Change });
        _theoretical = entry;
    }

    /// <summary>It differs whenever anything that a subscriber can see has changed.</summary>
    private readonly record struct BookVersion(
        long Bids,
        long Offers,
        Price Reference,
        int LastTrade,
        int CancelledTrades
    )
    {
        public static BookVersion Of(Instrument instrument) =>
            new(
                instrument.Bids.Version,
                instrument.Offers.Version,
                instrument.Terms.Reference,
                instrument.LastTrade,
                instrument.CancelledTrades.Count
            );
    }
}
