using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Journal.Storage;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>
/// Finds how the market stood at the first record of an archived journal. The oldest snapshot may be later than that
/// record, so what happened between them is taken back. A value that was overwritten in between stays unknown.
/// </summary>
internal sealed class ArchivedStart(IFolder journal, ReadContext context)
{
    private readonly Dictionary<BookLevel, long> _levels = [];
    private readonly HashSet<int> _changedTerms = [];
    private readonly HashSet<int> _changedStatuses = [];
    private readonly HashSet<int> _changedQuotes = [];
    private DateOnly? _firstDay;
    private long _firstOrderId = long.MaxValue;

    /// <summary>The market time of the first record.</summary>
    public long FirstUs { get; private set; }

    public void Restore(long position, long snapshotPosition, OrderRows orders, InstrumentRows instruments)
    {
        using var snapshot = Snapshots.Load(journal, snapshotPosition);
        using var walk = new RecordWalk(journal);
        walk.MoveTo(position);
        bool reachesSnapshot = true;
        while (reachesSnapshot && walk.Position < snapshotPosition)
            reachesSnapshot = walk.TryReadFrame(TakeBack);
        if (FirstUs == 0)
            FirstUs = snapshot.MarketUs;

        var market = context.Market;
        market.SetDay(market.Day.Rulebook, _firstDay ?? (reachesSnapshot ? market.Day.Date : RomeTime.DateOf(FirstUs)));
        context.Emit(new DayBegun(market.Day.Date, FollowsOn: false));
        context.Emit(new NamesChanged(market.Registry));
        if (reachesSnapshot)
            RestoreFrom(snapshot.Market, orders.Books, orders.Quotes);
        else
            StartWithNothingKnown(snapshot.Market, orders.Books);
        instruments.StartAt(
            FirstUs,
            reachesSnapshot ? _changedTerms : Enumerable.Range(0, market.Registry.Instruments.Count)
        );
    }

    private static OrderEvent EventOf(MarketState market, in Order order)
    {
        var execution = new Execution
        {
            Status = order.Status,
            Flags = order.Has(OrderFlags.Quote) ? ExecutionFlags.Quote : ExecutionFlags.None,
            OrderId = order.Id,
            Instrument = order.Instrument,
            Session = order.Session,
            Segment = order.Segment,
            Side = order.Side,
            OrderType = order.Type,
            Price = order.Price,
            Quantity = order.Quantity,
            Filled = order.Filled,
            Validity = order.Validity,
            Expiry = order.Expiry,
        };
        string id = RecordSheet.Text(market.Ids.TextOf(order.Name));
        var details = MifidDetails.Of(market.Ids.TextOf(order.Attribution));
        return new OrderEvent(execution, market.InstrumentOf(order).Listing.Isin, id, details, "");
    }

    private void RestoreFrom(MarketState snapshot, AuctionBooks books, QuoteEvents quotes)
    {
        foreach (var instrument in snapshot.Registry.Instruments)
        {
            RestoreTermsAndStatus(instrument);
            AddLevels(instrument, Side.Buy);
            AddLevels(instrument, Side.Sell);
            RestoreQuoteSide(snapshot, instrument.Quote.Bid, quotes);
            RestoreQuoteSide(snapshot, instrument.Quote.Offer, quotes);
        }

        foreach (var (level, quantity) in _levels)
            books.Add(level, quantity);

        foreach (var session in snapshot.Registry.Sessions)
        {
            foreach (int handle in session.Orders.In(snapshot.Orders))
            {
                ref readonly var order = ref snapshot.Orders[handle];
                if (order.Id < _firstOrderId)
                    context.Emit(new OrderFound(EventOf(snapshot, order), context.MemberOf(session.Index)));
            }
        }
    }

    // With segments missing before the snapshot, nothing can be taken back. Any terms will do to work out a phase.
    private void StartWithNothingKnown(MarketState snapshot, AuctionBooks books)
    {
        books.AreUnknown = true;
        foreach (var instrument in snapshot.Registry.Instruments)
            context.Registry.Instruments[instrument.Index].Terms = instrument.Terms;
    }

    private void TakeBack(in JournalRecord record)
    {
        if (FirstUs == 0 && record.Kind == RecordKind.Stamp)
            FirstUs = Stamp.Of(record).MarketUs;
        switch (record.Outcome)
        {
            case OutcomeKind.Execution:
                TakeBack(record.Execution);
                break;
            case OutcomeKind.Quote:
                _changedQuotes.Add(record.As<QuoteOutcome>().Instrument);
                break;
            case OutcomeKind.TermsChanged:
                _changedTerms.Add(record.As<InstrumentTerms>().Instrument);
                break;
            case OutcomeKind.StatusChanged:
                _changedStatuses.Add(record.As<TradingStatus>().Instrument);
                break;
            case OutcomeKind.DayStarted:
                _firstDay ??= record.As<DateOnly>().AddDays(-1);
                break;
        }
    }

    private void TakeBack(in Execution execution)
    {
        if (execution.Type == ExecType.New)
            _firstOrderId = Math.Min(_firstOrderId, execution.OrderId);
        Add(AuctionBooks.LevelOf(execution), -AuctionBooks.ChangeOf(execution));
    }

    private void Add(BookLevel level, long quantity)
    {
        long total = _levels.GetValueOrDefault(level) + quantity;
        if (total == 0)
            _levels.Remove(level);
        else
            _levels[level] = total;
    }

    private void AddLevels(Instrument instrument, Side side)
    {
        if (instrument.Segment != Segment.OrderDriven)
            return;
        ref readonly var book = ref instrument.Book(side);
        for (int rank = 0; rank < book.Depth; rank++)
            Add(new BookLevel(instrument.Index, side, book[rank].Price), book[rank].Quantity);
    }

    private void RestoreTermsAndStatus(Instrument stored)
    {
        var instrument = context.Registry.Instruments[stored.Index];

        // Only the auction's reference price shows in the record. For the others, any will do to work out the phase.
        if (stored.Segment != Segment.OrderDriven || !_changedTerms.Contains(stored.Index))
            instrument.Terms = stored.Terms;
        if (!_changedStatuses.Contains(stored.Index))
            instrument.Status = stored.Status;
    }

    private void RestoreQuoteSide(MarketState market, int handle, QuoteEvents quotes)
    {
        ref readonly var side = ref market.Orders[handle];
        if (side.IsLive && !_changedQuotes.Contains(side.Instrument))
            quotes.Restore(EventOf(market, side));
    }
}
