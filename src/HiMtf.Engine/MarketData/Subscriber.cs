using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.MarketData;

/// <summary>
/// One connection's market data, on the core's thread. It gets a turn only when its socket has taken all it was sent,
/// and a turn's work is bounded. So a slow subscriber sees fewer, larger steps, and never holds up an order.
/// </summary>
internal sealed class Subscriber(ushort session)
{
    public const int MaxWatches = 10_000;

    private const int MaxBookWatchesPerInstrument = 16;
    private const int MaxListWatches = 16;
    private const int MaxWaitingRequests = 16;

    // Answers, trades and updates each get this much of a turn, in the feed's measure of cost.
    private const int MaxCostPerShare = 12 * 1024;

    // What it costs to see whether a subscription has changed, and to find an instrument by its name.
    private const int LooksPerUpdate = 2;
    private const int LooksPerName = 8;

    private readonly Queue<IEnumerator<Action>> _answers = [];
    private readonly List<IWatch> _watches = [];
    private readonly HashSet<(MsgType Type, string Client, string Id)> _ids = [];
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
        long limit = feed.Cost + MaxCostPerShare;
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
        long limit = feed.Cost + MaxCostPerShare;
        _watchesLeft = _watchesLeft == 0 ? _watches.Count : Math.Min(_watchesLeft, _watches.Count);
        while (_watchesLeft > 0 && feed.Cost < limit)
        {
            feed.LookAt(LooksPerUpdate);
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

        long limit = feed.Cost + MaxCostPerShare;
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
            if (!watch.FollowsTrades)
                continue;
            for (int index = first; index < end; index++)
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
        if (!_ids.Remove(request.Key))
            return;
        feed.LookAt(_watches.Count);
        foreach (var book in _watches.Where(watch => IsOf(watch, request)).OfType<BookWatch>())
        {
            _bookWatches[book.Instrument.Index].Remove(book);
            if (book.FollowsTrades)
                _tradeWatchCount--;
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

        foreach (var step in StepsFor(request, feed))
            yield return step;
    }

    private IEnumerable<Action> StepsFor(FeedRequest request, FeedWriter feed)
    {
        feed.LookAt(LooksPerName * request.Instruments.Count);
        var indexes = request.Instruments.ConvertAll(names => feed.Rules.FindInstrument(names.Isin, names.Symbol));
        var known = indexes.Where(index => index != Request.NoInstrument).Distinct();
        var instruments = known.Select(index => feed.Market.Registry.Instruments[index]).ToList();

        if (FindFault(request, indexes) is { } fault)
            return [() => FeedRefusal.Send(feed, session, request, fault.Reason, fault.Text)];
        if (request.Type == MsgType.SecurityListRequest)
            return StepsFor(new SecurityList(session, request, instruments.FirstOrDefault()), feed);
        return WatchesFor(request, instruments).Select(StepFor);

        Action StepFor(IWatch watch) => () => Start(watch, feed);
    }

    // The whole list is the answer, so nothing that is asked later overtakes it.
    private IEnumerable<Action> StepsFor(SecurityList list, FeedWriter feed)
    {
        bool isSent = false;
        while (!isSent)
            yield return () => isSent = list.Update(feed, feed.NowUs);
        if (list.IsAccepted)
            Keep(list);
    }

    private static bool IsOf(IWatch watch, FeedRequest request) => watch.Request.Key == request.Key;

    private static IEnumerable<Segment> SegmentsOf(FeedRequest request) =>
        Enum.GetValues<Segment>().Where(segment => request.Segment is null || request.Segment == Words.Of(segment));

    private (char Reason, string Text)? FindFault(FeedRequest request, List<int> instruments)
    {
        bool subscribes = request.Interest == Interest.Subscribe;
        if (subscribes && _ids.Contains(request.Key))
            return (FeedRefusal.DuplicateId, "DUPLICATE_ORDER: a subscription has this id; send another");
        if (subscribes && _watches.Count + instruments.Count >= MaxWatches)
            return (FeedRefusal.TooMuch, $"CAPACITY: a session has fewer than {MaxWatches} subscriptions");

        if (request.Type == MsgType.SecurityListRequest)
        {
            bool hasRoom = !subscribes || _ids.Count(id => id.Type == request.Type) < MaxListWatches;
            return hasRoom
                ? null
                : (FeedRefusal.TooMuch, $"CAPACITY: a session follows at most {MaxListWatches} lists");
        }

        if (request.Type == MsgType.TradingSessionStatusRequest)
        {
            if (SegmentsOf(request).Any())
                return null;
            return (FeedRefusal.Unknown, "UNKNOWN_INSTRUMENT: the sessions are order-driven, hi-cert, aim and bit-eq");
        }

        if (instruments.Count == 0 || instruments.Contains(Request.NoInstrument))
            return (FeedRefusal.Unknown, "UNKNOWN_INSTRUMENT: send listed ISINs or symbols");
        return request.Type == MsgType.MarketDataRequest ? FindBookFault(request, instruments) : null;
    }

    private (char Reason, string Text)? FindBookFault(FeedRequest request, List<int> instruments)
    {
        if (request.Interest == Interest.Subscribe && instruments.Exists(IsFullyWatched))
        {
            string text =
                $"CAPACITY: a session has at most {MaxBookWatchesPerInstrument} subscriptions to one instrument";
            return (FeedRefusal.TooMuch, text);
        }

        if (request.Depth < 0)
            return (FeedRefusal.Depth, "ORDER_TYPE: MarketDepth(264) must be 0 or more");
        if (request.WantsOrders)
            return (FeedRefusal.Aggregation, "ORDER_TYPE: the book is published by price level only");
        if (!request.EntryTypes.Any(EntryType.IsPublished))
            return (FeedRefusal.EntryTypes, "ORDER_TYPE: the entry types are 0, 1, 2 and 4");
        return null;
    }

    private bool IsFullyWatched(int instrument) =>
        _bookWatches.GetValueOrDefault(instrument)?.Count >= MaxBookWatchesPerInstrument;

    private IEnumerable<IWatch> WatchesFor(FeedRequest request, List<Instrument> instruments) =>
        request.Type switch
        {
            MsgType.MarketDataRequest => instruments.Select(one => new BookWatch(session, request, one)),
            MsgType.SecurityStatusRequest => instruments.Select(one => new InstrumentWatch(session, request, one)),
            _ => SegmentsOf(request).Select(segment => new SegmentWatch(session, request, segment)),
        };

    private void Start(IWatch watch, FeedWriter feed)
    {
        _hasUpdates |= !watch.Update(feed, feed.NowUs);
        if (watch.Request.Interest == Interest.Subscribe)
            Keep(watch);
    }

    private void Keep(IWatch watch)
    {
        _watches.Add(watch);
        _ids.Add(watch.Request.Key);
        if (watch is not BookWatch book)
            return;

        _bookWatches.TryAdd(book.Instrument.Index, []);
        _bookWatches[book.Instrument.Index].Add(book);
        if (!book.FollowsTrades)
            return;
        if (_tradeWatchCount == 0)
            _lastTradeId = book.LastTradeId;
        _tradeWatchCount++;
    }
}
