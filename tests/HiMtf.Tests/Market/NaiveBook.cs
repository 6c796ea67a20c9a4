namespace HiMtf.Tests;

/// <summary>A certificate's market written as plainly as it can be, from the rules alone: lists, sorted on demand.</summary>
/// <param name="dynamicPrice">At the start.</param>
/// <param name="limit2">As a fraction.</param>
internal sealed class NaiveBook(decimal dynamicPrice, decimal limit2)
{
    public const string Specialist = "SPECIALIST1";

    private readonly List<Entry> _resting = [], _queue = [];
    private long _nowMs, _rfeEndMs, _haltEndMs;
    private decimal _trippedAt;

    /// <summary>What each session is to be told, as <see cref="Describe"/> puts it.</summary>
    public List<(string Session, string Event)> Events { get; } = [];

    public List<Entry> Orders => [.. _resting.Concat(_queue).Where(entry => !entry.IsQuote)];

    public decimal DynamicPrice => dynamicPrice;

    public static string Describe(Wire message) =>
        message.Code != "OK" ? $"refused {message[11]}"
        : message.Type == "8" ? Line(message[150], message[11], message[32], message[31], message[14], message[151], message[6])
        : message.Type;

    public void Enter(string session, string id, char side, long quantity, decimal price, char validity)
    {
        var order = new Entry { Session = session, Id = id, Side = side, Quantity = quantity, Price = price, Validity = validity };
        if (_haltEndMs > 0)
            Events.Add((session, $"refused {id}"));
        else
            Admit(order, "0");
    }

    public void Cancel(Entry order, string id)
    {
        order.Id = id;
        Cancel(order);
    }

    public void Replace(Entry order, string id, long quantity, decimal price)
    {
        if (_haltEndMs > 0 || quantity <= order.Filled)
        {
            Events.Add((order.Session, $"refused {id}"));
            return;
        }

        bool keepsPriority = price == order.Price && quantity < order.Quantity;
        (order.Id, order.Quantity, order.Price, order.Validity) = (id, quantity, price, '0');
        if (keepsPriority)
            Tell(order, "5");
        else if (_resting.Remove(order) || _queue.Remove(order))
            Admit(order, "5");
    }

    public void Quote(string id, decimal? bid, decimal? offer, long size, bool asksForRfe)
    {
        _resting.RemoveAll(entry => entry.IsQuote);
        foreach (var (side, price) in new[] { (Buy, bid), (Sell, offer) }.Where(side => side.Item2 is not null))
            _resting.Add(new Entry { Session = Specialist, Id = id, Side = side, Quantity = size, Price = price.Value, IsQuote = true, AsksForRfe = asksForRfe });
        Events.Add((Specialist, "AI"));
        Uncross(isFree: false);
        EndRfe();
    }

    public void Wait(long milliseconds)
    {
        for (long until = _nowMs + milliseconds; (_nowMs = new[] { _rfeEndMs, _haltEndMs, until }.Where(time => time > 0).Min()) == _rfeEndMs || _nowMs == _haltEndMs;)
        {
            if (_nowMs == _rfeEndMs)
            {
                EndRfe();
                continue;
            }

            var quote = _resting.FindAll(entry => entry.IsQuote);
            (_haltEndMs, dynamicPrice) = (0, quote.Count == 2 ? quote.Average(side => side.Price) : _trippedAt);
            Uncross(isFree: true);
        }
    }

    private static string Line(string type, string id, object lastQuantity, object lastPrice, object filled, object leaves, object average) =>
        $"{type} {id} last {lastQuantity:0.########}@{lastPrice:0.########} filled {filled} leaves {leaves} average {average:0.########}";

    private List<Entry> Against(Entry order) =>
    [
        .. _resting.Where(other => other.Side != order.Side && (order.Side == Buy ? other.Price <= order.Price : other.Price >= order.Price))
            .OrderBy(other => order.Side == Buy ? other.Price : -other.Price),
    ];

    private bool IsInsideLimit2(Entry resting) => Math.Abs(resting.Price - dynamicPrice) <= dynamicPrice * limit2;

    private void Admit(Entry order, string type)
    {
        Tell(order, type);
        if (_rfeEndMs > 0)
            _queue.Add(order);
        else
            Match(order);
    }

    private void Match(Entry order)
    {
        var others = _haltEndMs > 0 ? [] : Against(order);
        if (order.Validity == '4' && !order.HadRfe && others.Any(other => other.AsksForRfe))
            others = [others.First(other => other.AsksForRfe)];
        else if (order.Validity == '4' && others.TakeWhile(IsInsideLimit2).Sum(other => other.Leaves) < order.Leaves)
            others.Clear();

        foreach (var other in others.TakeWhile(_ => order.Leaves > 0))
        {
            if (other.AsksForRfe && !order.HadRfe)
            {
                (order.HadRfe, _rfeEndMs) = (true, _nowMs + 600);
                _queue.Insert(0, order);
                Events.Add((Specialist, "R"));
                return;
            }

            Trade(order, other, isFree: false);
        }

        if (order.Leaves > 0 && order.Validity is '3' or '4')
            Cancel(order);
        else if (order.Leaves > 0)
            _resting.Add(order);
    }

    private void EndRfe()
    {
        for (_rfeEndMs = 0; _rfeEndMs == 0 && _queue is [var next, ..] && _queue.Remove(next);)
            Match(next);
    }

    private void Uncross(bool isFree)
    {
        while (_haltEndMs == 0 && _resting.Where(entry => entry.Side == Buy).MaxBy(entry => entry.Price) is { } buy && Against(buy) is [var sell, ..])
        {
            var pair = new[] { buy, sell }.OrderBy(entry => entry.IsQuote).ThenBy(entry => entry.Arrival).ToList();
            Trade(pair[1], pair[0], isFree);
        }
    }

    private void Trade(Entry incoming, Entry resting, bool isFree)
    {
        if (!isFree && !IsInsideLimit2(resting))
        {
            Cancel(incoming);
            (_haltEndMs, _trippedAt) = (_nowMs + 120_000, resting.Price);
            return;
        }

        long quantity = Math.Min(incoming.Leaves, resting.Leaves);
        foreach (var order in new[] { incoming, resting })
        {
            order.Filled += quantity;
            order.Turnover += quantity * resting.Price;
            Tell(order, "F", quantity, resting.Price);
        }

        _resting.RemoveAll(order => order.Leaves == 0);
    }

    private void Cancel(Entry order)
    {
        _ = _resting.Remove(order) || _queue.Remove(order);
        order.Quantity = order.Filled;
        Tell(order, "4");
    }

    private void Tell(Entry order, string type, long? quantity = null, decimal? price = null) => Events.Add((order.Session,
        Line(type, order.Id, quantity, price, order.Filled, order.Leaves, order.Filled == 0 ? 0 : decimal.Round(order.Turnover / order.Filled, 8, MidpointRounding.AwayFromZero))));

    internal sealed class Entry
    {
        private static long _arrivals;

        public readonly long Arrival = Interlocked.Increment(ref _arrivals);
        public string Session, Id;
        public char Side, Validity;
        public long Quantity, Filled;
        public decimal Price, Turnover;
        public bool IsQuote, AsksForRfe, HadRfe;

        public long Leaves => Quantity - Filled;
    }
}
