using HiMtf.Engine.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

/// <summary>
/// The order record of RTS 24 (Regulation (EU) 2017/580): a row for each event of each order and of each side of a
/// quote. It remembers only the orders that are live.
/// </summary>
internal sealed class OrderRows : IEventSource, IDisposable
{
    private readonly ReadContext _context;
    private readonly Dictionary<long, OrderTimes> _times = [];

    // The last event of each live market-to-limit order. The record that gives it its price has little else.
    private readonly Dictionary<long, OrderEvent> _marketToLimit = [];
    private long _eventId;

    public OrderRows(ReadContext context)
    {
        _context = context;
        Books = new AuctionBooks(context.Registry);
        Quotes = new QuoteEvents(context, Write);
    }

    public AuctionBooks Books { get; }

    public QuoteEvents Quotes { get; }

    /// <summary>That of the last row.</summary>
    public long Sequence { get; set; }

    public void Visit(in JournalRecord record)
    {
        switch (record.Outcome)
        {
            case OutcomeKind.Execution when record.Execution.Type == ExecType.Status:
                _context.Emit(new StatusTold(record.Execution.OrderId));
                break;
            case OutcomeKind.Execution:
                VisitExecution(OrderEvent.Of(record.Report));
                break;
            case OutcomeKind.Quote:
                Quotes.Visit(new QuoteRecord(record.Body));
                break;
            case OutcomeKind.Rested:
                SetLimit(record.As<Rested>().OrderId, record.As<Rested>().Price);
                break;
            case OutcomeKind.Placed:
                SetLimit(record.As<Placed>().OrderId, record.As<Placed>().Price);
                break;
        }
    }

    public void Save(Stream stream)
    {
        stream.Put((Sequence, _eventId, _times.Count));
        foreach (var (orderId, times) in _times)
            stream.Put((orderId, times));
        Books.Save(stream);
        OrderEvent.SaveAll(stream, Quotes.LiveSides);
        OrderEvent.SaveAll(stream, _marketToLimit.Values);
    }

    public void Load(Stream stream)
    {
        (Sequence, _eventId, int count) = stream.Take<(long, long, int)>();
        for (; count > 0; count--)
        {
            var (orderId, times) = stream.Take<(long, OrderTimes)>();
            _times[orderId] = times;
        }

        Books.Load(stream);
        foreach (var side in OrderEvent.LoadAll(stream))
            Quotes.Restore(side);
        foreach (var order in OrderEvent.LoadAll(stream))
            _marketToLimit[order.Execution.OrderId] = order;
    }

    public void Dispose() => Books.Dispose();

    private void VisitExecution(OrderEvent happened)
    {
        var execution = happened.Execution;
        Books.Follow(execution);
        Quotes.Follow(execution);
        if (execution.OrderType == OrderType.MarketToLimit && execution.Status.IsLive())
            _marketToLimit[execution.OrderId] = happened;
        else
            _marketToLimit.Remove(execution.OrderId);
        Write(happened);
    }

    // The venue gives a market-to-limit order the price of its last trade, at the time of that trade.
    private void SetLimit(long orderId, Price price)
    {
        if (!_marketToLimit.TryGetValue(orderId, out var last) || last.Execution.Price == price)
            return;
        var priced = last.Execution with
        {
            Type = ExecType.Replaced,
            Flags = ExecutionFlags.ByVenue | ExecutionFlags.KeepsPriority,
            Price = price,
            TradeId = 0,
        };
        VisitExecution(last with { Execution = priced });
    }

    private OrderTimes Track(in Execution execution)
    {
        var times = _times.GetValueOrDefault(execution.OrderId);
        bool isLive = execution.Status.IsLive();
        if (execution.Type is ExecType.New or ExecType.Rejected)
            times = new OrderTimes(execution.TimeUs, PriorityUs: isLive ? execution.TimeUs : 0);
        else if (execution.Type == ExecType.Replaced && isLive && !execution.Has(ExecutionFlags.KeepsPriority))
            times = times with { PriorityUs = execution.TimeUs };

        // A cancelled trade's order may be forgotten already, but no order on Hi-Cert outlives its day.
        if (times.ReceivedUs == 0 && execution.Segment == Segment.HiCert)
            times = times with { ReceivedUs = execution.TimeUs };

        if (isLive)
            _times[execution.OrderId] = times;
        else
            _times.Remove(execution.OrderId);
        return times;
    }

    private void Write(OrderEvent happened)
    {
        var execution = happened.Execution;
        var times = Track(execution);
        Sequence++;

        // A record gives fewer rows than it has bytes, so this never runs into the next one's position.
        _eventId = Math.Max(_eventId + 1, _context.Walk.RecordPosition);
        var (member, listing) = _context.NamesOf(execution);
        if (!_context.Wants(new Subjects(execution.TimeUs, happened.Isin, member.Firm)))
            return;

        var row = new OrderRow(happened, member, listing, _context.Market.Day)
        {
            IdPrefix = _context.Identity.IdPrefix,
            Sequence = Sequence,
            EventId = _eventId,
            Times = times,
            Mic = _context.MicOf(execution),
            Phase = PhaseOf(execution),
            Indicative = listing?.Segment == Segment.OrderDriven ? Books.After(execution) : default,
        };
        _context.Emit(row);
    }

    private Phase? PhaseOf(in Execution execution)
    {
        if (execution.Instrument == Request.NoInstrument)
            return null;
        return _context.Market.PhaseOf(_context.Registry.Instruments[execution.Instrument], execution.TimeUs);
    }
}
