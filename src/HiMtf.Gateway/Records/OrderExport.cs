using HiMtf.Engine.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>
/// The order record of RTS 24 (Regulation (EU) 2017/580): a row for each event of each order and of each side of a
/// quote. It remembers only the orders that are live.
/// </summary>
internal sealed class OrderExport
{
    private readonly JournalWalk _walk;
    private readonly ExportFilter _filter;
    private readonly RecordSheet _sheet;
    private readonly AuctionBooks _books;
    private readonly QuoteEvents _quotes;
    private readonly Dictionary<long, OrderTimes> _times = [];

    // The last event of each live market-to-limit order. The record that gives it its price has little else.
    private readonly Dictionary<long, OrderEvent> _marketToLimit = [];
    private readonly object?[] _cells = new object?[OrderColumns.All.Length];
    private long _sequence;
    private long _eventId;

    private OrderExport(JournalWalk walk, ExportFilter filter, RecordSheet sheet, AuctionBooks books)
    {
        _walk = walk;
        _filter = filter;
        _sheet = sheet;
        _books = books;
        _quotes = new QuoteEvents(Write);
    }

    public static void Write(JournalWalk walk, ExportFilter filter, TextWriter output)
    {
        var sheet = walk.OpenSheet(output, OrderColumns.Header);
        using var books = new AuctionBooks(walk.Registry);
        var export = new OrderExport(walk, filter, sheet, books);
        walk.Visit(export.Visit, whenArchived: () => new ArchivedStart(walk).Restore(books, export._quotes));
    }

    private void Visit(in JournalRecord record)
    {
        if (record.Kind == RecordKind.Received)
            _quotes.NoteRequest(Received.MessageOf(record));
        switch (record.Outcome)
        {
            case OutcomeKind.Execution when record.Execution.Type != ExecType.Status:
                VisitExecution(OrderEvent.Of(record.Report));
                break;
            case OutcomeKind.Quote:
                _quotes.Visit(new QuoteRecord(record.Body));
                break;
            case OutcomeKind.Rested:
                SetLimit(record.As<Rested>().OrderId, record.As<Rested>().Price);
                break;
            case OutcomeKind.Placed:
                SetLimit(record.As<Placed>().OrderId, record.As<Placed>().Price);
                break;
            case OutcomeKind.DayStarted:
                _walk.Market.SetDay(_walk.Market.Day.Rulebook, record.As<DateOnly>());
                break;
            case OutcomeKind.TermsChanged or OutcomeKind.TimetablePassed:
                _walk.Market.Apply(record.Outcome, record.Body);
                break;
            case OutcomeKind.StatusChanged:
                var status = record.As<TradingStatus>();
                _walk.Registry.Instruments[status.Instrument].Status = status;
                break;
        }
    }

    private void VisitExecution(OrderEvent happened)
    {
        var execution = happened.Execution;
        _books.Follow(execution);
        _quotes.Follow(execution);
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
        _sequence++;

        // A record gives fewer rows than it has bytes, so this never runs into the next one's position.
        _eventId = Math.Max(_eventId + 1, _walk.RecordPosition);
        var (member, listing) = _walk.NamesOf(execution);
        if (!_filter.Allows(execution.TimeUs) || !_filter.AllowsFirm(member.Firm) || !_filter.AllowsIsin(happened.Isin))
            return;

        var row = new OrderRow(happened, member, listing, _walk.Market.Day)
        {
            IdPrefix = _walk.Identity.IdPrefix,
            Sequence = _sequence,
            EventId = _eventId,
            Times = times,
            Mic = _walk.MicOf(execution),
            Phase = PhaseOf(execution),
            Indicative = listing?.Segment == Segment.OrderDriven ? _books.After(execution) : default,
        };
        var cells = _cells.AsSpan();
        for (int index = 0; index < cells.Length; index++)
            cells[index] = OrderColumns.All[index].ValueOf(row);
        _sheet.Row(cells);
    }

    private Phase? PhaseOf(in Execution execution)
    {
        if (execution.Instrument == Request.NoInstrument)
            return null;
        return _walk.Market.PhaseOf(_walk.Registry.Instruments[execution.Instrument], execution.TimeUs);
    }
}
