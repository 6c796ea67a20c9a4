namespace HiMtf.Engine;

/// <summary>
/// One connection's market data, on the core's thread. It gets a turn only when its socket has taken all it was sent, and
/// a turn's work is bounded. So a slow subscriber sees fewer, larger steps, and never holds up an order.
/// </summary>
internal sealed class Subscriber(ushort session)
{
    public const int MaxWatches = 10_000;

    private const int MaxWaitingRequests = 16, MaxBytesPerTurn = 128 * 1024, MaxWatchesPerTurn = 2_000, MaxTradesPerTurn = 20_000;

    private readonly Queue<IEnumerator<Action>> _answers = [];
    private readonly List<IWatch> _watches = [];
    private readonly Dictionary<int, List<BookWatch>> _tradeWatches = [];
    private long _lastTradeId;
    private int _nextWatch;

    public void Take(FeedRequest request, CoreStage core)
    {
        if (_answers.Count < MaxWaitingRequests)
            _answers.Enqueue(Answer(request, core).GetEnumerator());
        else
            FeedRefusal.Send(core.Feed, session, request, FeedRefusal.TooMuch, $"THROTTLE: {MaxWaitingRequests} requests are still being answered");
        Serve(core);
    }

    public void Serve(CoreStage core)
    {
        var feed = core.Feed;
        long limit = feed.BytesSent + MaxBytesPerTurn;
        while (feed.BytesSent < limit && _answers.TryPeek(out var answer))
        {
            if (answer.MoveNext())
                answer.Current();
            else
                _answers.Dequeue();
        }

        SendTrades(feed, limit);
        limit = feed.BytesSent + MaxBytesPerTurn;
        for (int count = Math.Min(_watches.Count, MaxWatchesPerTurn); count > 0 && feed.BytesSent < limit; count--)
            _watches[_nextWatch = (_nextWatch + 1) % _watches.Count].Update(feed, core.Now.MarketUs);
    }

    // Trades are not conflated: they are read from the day's list, however far behind the subscriber is.
    private void SendTrades(FeedWriter feed, long limit)
    {
        var market = feed.Market;
        _lastTradeId = Math.Max(_lastTradeId, market.Counters.LastTradeId - (_tradeWatches.Count == 0 ? 0 : market.Trades.Count));
        for (long end = _lastTradeId + MaxTradesPerTurn; _lastTradeId < end && feed.BytesSent < limit && market.TradeIndexOf(_lastTradeId + 1) is { } first;)
        {
            int instrument = InstrumentOf(first), count = 1;
            while (count < FeedWriter.MaxIncrementEntries && first + count < market.Trades.Count && InstrumentOf(first + count) == instrument)
                count++;
            if (_tradeWatches.TryGetValue(instrument, out var watches))
            {
                foreach (var watch in watches)
                    SendTrades(feed, watch, first, count);
            }

            _lastTradeId += count;
        }

        int InstrumentOf(int trade) => market.Orders[market.Trades[trade].FirstOrder].Instrument;
    }

    private void SendTrades(FeedWriter feed, BookWatch watch, int first, int count)
    {
        for (int i = (int)Math.Clamp(watch.LastTradeId - _lastTradeId, 0, count); i < count; i++)
        {
            if (!feed.Market.Trades[first + i].IsCancelled)
                feed.Entries.Add(BookWatch.EntryOf(_lastTradeId + 1 + i, feed.Market.Trades[first + i]));
        }

        feed.SendIncrements(session, watch.Request.Id, watch.Instrument);
    }

    // Lazy, so that a request is looked at only when those before it have been answered.
    private IEnumerable<Action> Answer(FeedRequest request, CoreStage core)
    {
        var (feed, rules) = (core.Feed, core.Market.Rules);
        if (request.Interest == Interest.Unsubscribe)
        {
            _watches.RemoveAll(watch => IsOf(watch, request));
            foreach (var watches in _tradeWatches.Values)
                watches.RemoveAll(watch => IsOf(watch, request));
            yield break;
        }

        var indexes = request.Instruments.ConvertAll(names => rules.FindInstrument(names.Isin, names.Symbol));
        var instruments = indexes.Where(index => index != Request.NoInstrument).Distinct().Select(index => feed.Market.Roster.Instruments[index]).ToList();
        IEnumerable<Action> steps = request.Type == MsgType.SecurityListRequest ? SecurityList.Steps(feed, session, request, instruments)
            : FindFault(request, indexes) is var (reason, text) ? [() => FeedRefusal.Send(feed, session, request, reason, text)]
            : WatchesFor(request, instruments).Select(watch => (Action)(() => Start(watch, core)));
        foreach (var step in steps)
            yield return step;
    }

    private static bool IsOf(IWatch watch, FeedRequest request) => watch.Request.Type == request.Type && watch.Request.Id == request.Id;

    private (char Reason, string Text)? FindFault(FeedRequest request, List<int> instruments) =>
        request.Interest == Interest.Subscribe && _watches.Exists(watch => IsOf(watch, request)) ? (FeedRefusal.DuplicateId, "DUPLICATE_ORDER: a subscription has this id; send another")
        : request.Interest == Interest.Subscribe && _watches.Count + instruments.Count >= MaxWatches ? (FeedRefusal.TooMuch, $"CAPACITY: a session has fewer than {MaxWatches} subscriptions")
        : request.Type == MsgType.TradingSessionStatusRequest ? WatchesFor(request, []).Any() ? null : (FeedRefusal.Unknown, "UNKNOWN_INSTRUMENT: the sessions are order-driven, hi-cert, aim and bit-eq")
        : instruments.Count == 0 || instruments.Contains(Request.NoInstrument) ? (FeedRefusal.Unknown, "UNKNOWN_INSTRUMENT: send listed ISINs or symbols")
        : request.Type != MsgType.MarketDataRequest ? null
        : request.Depth < 0 ? (FeedRefusal.Depth, "ORDER_TYPE: MarketDepth(264) must be 0 or more")
        : request.WantsOrders ? (FeedRefusal.Aggregation, "ORDER_TYPE: the book is published by price level only")
        : !request.EntryTypes.Any(type => type is EntryType.Bid or EntryType.Offer or EntryType.Trade or EntryType.TheoreticalPrice) ? (FeedRefusal.EntryTypes, "ORDER_TYPE: the entry types are 0, 1, 2 and 4")
        : null;

    private IEnumerable<IWatch> WatchesFor(FeedRequest request, List<Instrument> instruments) => request.Type switch
    {
        MsgType.MarketDataRequest => instruments.Select(instrument => new BookWatch(session, request, instrument)),
        MsgType.SecurityStatusRequest => instruments.Select(instrument => new InstrumentWatch(session, request, instrument)),
        _ => Enum.GetValues<Segment>().Where(segment => request.Segment is null || request.Segment == Words.Of(segment)).Select(segment => new SegmentWatch(session, request, segment)),
    };

    private void Start(IWatch watch, CoreStage core)
    {
        watch.Update(core.Feed, core.Now.MarketUs);
        if (watch.Request.Interest != Interest.Subscribe)
            return;
        _watches.Add(watch);
        if (watch is not BookWatch { FollowsTrades: true } book)
            return;
        _lastTradeId = _tradeWatches.Count == 0 ? book.LastTradeId : _lastTradeId;
        _tradeWatches.TryAdd(book.Instrument.Index, []);
        _tradeWatches[book.Instrument.Index].Add(book);
    }
}
