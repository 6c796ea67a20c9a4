using HiMtf.Fix.Values;
using HiMtf.Market.Instruments;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>
/// One connection's market data, on the core's thread. It gets a turn only when its socket has taken all it was sent, and
/// a turn's work is bounded. So a slow subscriber sees fewer, larger steps, and never holds up an order.
/// </summary>
internal sealed class Subscriber(ushort session)
{
    public const int MaxWatches = 10_000;

    private const int MaxBookWatchesPerInstrument = 16;
    private const int MaxWaitingRequests = 16;

    // Answers, trades and updates each get this much of a turn, in the feed's measure of cost.
    private const int MaxCostPerPart = 12 * 1024;

    private readonly Queue<IEnumerator<Action>> _answers = [];
    private readonly List<IWatch> _watches = [];
    private readonly HashSet<(MsgType Type, string Id)> _ids = [];
    private readonly Dictionary<int, List<BookWatch>> _bookWatches = [];
    private int _tradeWatchCount;
    private long _lastTradeId;
    private int _nextWatch;
    private int _watchesLeft;
    private volatile bool _hasAnswers;
    private volatile bool _hasUpdates;

    /// <summary>A request has not been answered in full. Any thread may read it.</summary>
    public bool HasAnswers => _hasAnswers;

    /// <summary>The last turn ended at its limit. Any thread may read it.</summary>
    public bool HasMore => _hasAnswers || _hasUpdates;

    public void Take(FeedRequest request, FeedWriter feed)
    {
        if (_answers.Count == MaxWaitingRequests)
        {
            string text = $"THROTTLE: {MaxWaitingRequests} requests are still being answered";
            FeedRefusal.Send(feed, session, request, FeedRefusal.TooMuch, text);
            return;
        }

        _answers.Enqueue(Answer(request, feed).GetEnumerator());
        SendAnswers(feed);
    }

    public void Serve(FeedWriter feed)
    {
        SendAnswers(feed);
        bool hasSentTrades = SendTrades(feed);
        bool hasSentUpdates = SendUpdates(feed, feed.NowUs);
        _hasUpdates = !hasSentTrades || !hasSentUpdates;
    }

    private void SendAnswers(FeedWriter feed)
    {
        long limit = feed.Cost + MaxCostPerPart;
        while (feed.Cost < limit && _answers.TryPeek(out var answer))
        {
            if (answer.MoveNext())
                answer.Current();
            else
                _answers.Dequeue();
        }

        _hasAnswers = _answers.Count > 0;
    }

    /// <returns>Whether the round over all subscriptions is complete.</returns>
    private bool SendUpdates(FeedWriter feed, long nowUs)
    {
        long limit = feed.Cost + MaxCostPerPart;
        _watchesLeft = _watchesLeft == 0 ? _watches.Count : Math.Min(_watchesLeft, _watches.Count);
        while (_watchesLeft > 0 && feed.Cost < limit)
        {
            feed.LookAt(2);
            _nextWatch %= _watches.Count;
            if (!_watches[_nextWatch].Update(feed, nowUs))
                continue;
            _nextWatch++;
            _watchesLeft--;
        }

        return _watchesLeft == 0;
    }

    // Trades are not conflated: they are read from the tape, however far behind the subscriber is.
    private bool SendTrades(FeedWriter feed)
    {
        var tape = feed.Market.Tape;
        if (_tradeWatchCount == 0)
            return true;
        if (_lastTradeId < tape.LastDroppedId)
            throw new InvalidOperationException($"It was over {TradeTape.MaxEarlierTrades} trades behind at midnight.");

        long limit = feed.Cost + MaxCostPerPart;
        int first = tape.FirstFrom(_lastTradeId + 1);
        while (first < tape.Count && feed.Cost < limit)
        {
            int instrument = tape[first].Instrument;
            int end = first + 1;
            int last = Math.Min(tape.Count, first + FeedWriter.MaxIncrementEntries);
            while (end < last && tape[end].Instrument == instrument)
                end++;

            feed.LookAt(end - first);
            if (_bookWatches.TryGetValue(instrument, out var watches))
                SendTrades(feed, watches, first, end);
            _lastTradeId = tape[end - 1].Id;
            first = end;
        }

        return first == tape.Count;
    }

    private void SendTrades(FeedWriter feed, List<BookWatch> watches, int first, int end)
    {
        foreach (var watch in watches)
        {
            for (int index = first; watch.FollowsTrades && index < end; index++)
            {
                var trade = feed.Market.Tape[index];
                if (trade.Id > watch.LastTradeId && !trade.IsCancelled)
                    feed.Entries.Add(BookWatch.EntryOf(trade));
            }

            feed.SendIncrements(session, watch.Request, watch.Instrument);
        }
    }

    private void Unsubscribe(FeedRequest request, FeedWriter feed)
    {
        if (!_ids.Remove((request.Type, request.Id)))
            return;
        feed.LookAt(_watches.Count);
        foreach (var book in _watches.Where(watch => IsOf(watch, request)).OfType<BookWatch>())
        {
            _bookWatches[book.Instrument.Index].Remove(book);
            _tradeWatchCount -= book.FollowsTrades ? 1 : 0;
        }

        _watches.RemoveAll(watch => IsOf(watch, request));
    }

    // Lazy, so that a request is looked at only when those before it have been answered.
    private IEnumerable<Action> Answer(FeedRequest request, FeedWriter feed)
    {
        if (request.Interest == Interest.Unsubscribe)
        {
            Unsubscribe(request, feed);
            yield break;
        }

        feed.LookAt(8 * request.Instruments.Count);
        var indexes = request.Instruments.ConvertAll(names => feed.Rules.FindInstrument(names.Isin, names.Symbol));
        var instruments = indexes
            .Where(index => index != Request.NoInstrument)
            .Distinct()
            .Select(index => feed.Market.Registry.Instruments[index])
            .ToList();
        IEnumerable<Action> steps =
            request.Type == MsgType.SecurityListRequest ? SecurityList.Steps(feed, session, request, instruments)
            : FindFault(request, indexes) is var (reason, text)
                ? [() => FeedRefusal.Send(feed, session, request, reason, text)]
            : WatchesFor(request, instruments).Select(watch => (Action)(() => Start(watch, feed)));
        foreach (var step in steps)
            yield return step;
    }

    private static bool IsOf(IWatch watch, FeedRequest request) =>
        watch.Request.Type == request.Type && watch.Request.Id == request.Id;

    private (char Reason, string Text)? FindFault(FeedRequest request, List<int> instruments) =>
        request.Interest == Interest.Subscribe && _ids.Contains((request.Type, request.Id))
            ? (FeedRefusal.DuplicateId, "DUPLICATE_ORDER: a subscription has this id; send another")
        : request.Interest == Interest.Subscribe && _watches.Count + instruments.Count >= MaxWatches
            ? (FeedRefusal.TooMuch, $"CAPACITY: a session has fewer than {MaxWatches} subscriptions")
        : request.Type == MsgType.TradingSessionStatusRequest
            ? WatchesFor(request, []).Any() ? null
                : (FeedRefusal.Unknown, "UNKNOWN_INSTRUMENT: the sessions are order-driven, hi-cert, aim and bit-eq")
        : instruments.Count == 0 || instruments.Contains(Request.NoInstrument)
            ? (FeedRefusal.Unknown, "UNKNOWN_INSTRUMENT: send listed ISINs or symbols")
        : request.Type != MsgType.MarketDataRequest ? null
        : request.Interest == Interest.Subscribe && instruments.Exists(IsFullyWatched)
            ? (
                FeedRefusal.TooMuch,
                $"CAPACITY: a session has at most {MaxBookWatchesPerInstrument} subscriptions to one instrument"
            )
        : request.Depth < 0 ? (FeedRefusal.Depth, "ORDER_TYPE: MarketDepth(264) must be 0 or more")
        : request.WantsOrders ? (FeedRefusal.Aggregation, "ORDER_TYPE: the book is published by price level only")
        : !request.EntryTypes.Any(type =>
            type is EntryType.Bid or EntryType.Offer or EntryType.Trade or EntryType.TheoreticalPrice
        )
            ? (FeedRefusal.EntryTypes, "ORDER_TYPE: the entry types are 0, 1, 2 and 4")
        : null;

    private bool IsFullyWatched(int instrument) =>
        _bookWatches.GetValueOrDefault(instrument)?.Count >= MaxBookWatchesPerInstrument;

    private IEnumerable<IWatch> WatchesFor(FeedRequest request, List<Instrument> instruments) =>
        request.Type switch
        {
            MsgType.MarketDataRequest => instruments.Select(instrument => new BookWatch(session, request, instrument)),
            MsgType.SecurityStatusRequest => instruments.Select(instrument => new InstrumentWatch(
                session,
                request,
                instrument
            )),
            _ => Enum.GetValues<Segment>()
                .Where(segment => request.Segment is null || request.Segment == Words.Of(segment))
                .Select(segment => new SegmentWatch(session, request, segment)),
        };

    private void Start(IWatch watch, FeedWriter feed)
    {
        _hasUpdates |= !watch.Update(feed, feed.NowUs);
        if (watch.Request.Interest != Interest.Subscribe)
            return;
        _watches.Add(watch);
        _ids.Add((watch.Request.Type, watch.Request.Id));
        if (watch is not BookWatch book)
            return;

        _bookWatches.TryAdd(book.Instrument.Index, []);
        _bookWatches[book.Instrument.Index].Add(book);
        if (book.FollowsTrades && _tradeWatchCount++ == 0)
            _lastTradeId = book.LastTradeId;
    }
}
