using HiMtf.Engine.Records;
using HiMtf.Engine.Recovery;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>
/// Finds how the market stood at the first record of an archived journal. The oldest snapshot may be later than that
/// record, so what happened between them is taken back. A value that was overwritten in between stays unknown.
/// </summary>
internal sealed class ArchivedStart(JournalWalk walk)
{
    private readonly Dictionary<BookLevel, long> _levels = [];
    private readonly HashSet<int> _changedTerms = [];
    private readonly HashSet<int> _changedStatuses = [];
    private readonly HashSet<int> _changedQuotes = [];
    private DateOnly? _firstDay;
    private long _firstUs;

    public void Restore(AuctionBooks books, QuoteEvents quotes)
    {
        using var snapshot = Snapshots.Load(walk.Folder, walk.SnapshotPosition);
        walk.PeekUntilSnapshot(TakeBack);
        if (!walk.ReachesSnapshot)
        {
            StartWithNothingKnown(snapshot.Market, books);
            return;
        }
        if (_firstDay is { } date)
            walk.Market.SetDay(walk.Market.Day.Rulebook, date);
        foreach (var instrument in snapshot.Market.Registry.Instruments)
        {
            RestoreTermsAndStatus(instrument);
            AddLevels(instrument, Side.Buy);
            AddLevels(instrument, Side.Sell);
            RestoreQuoteSide(snapshot.Market, instrument.Quote.Bid, quotes);
            RestoreQuoteSide(snapshot.Market, instrument.Quote.Offer, quotes);
        }

        foreach (var (level, quantity) in _levels)
            books.Add(level, quantity);
    }

    // With segments missing before the snapshot, nothing can be taken back. Any terms will do to work out a phase.
    private void StartWithNothingKnown(MarketState snapshot, AuctionBooks books)
    {
        books.AreUnknown = true;
        walk.Market.SetDay(walk.Market.Day.Rulebook, _firstDay ?? RomeTime.DateOf(_firstUs));
        foreach (var instrument in snapshot.Registry.Instruments)
            walk.Registry.Instruments[instrument.Index].Terms = instrument.Terms;
    }

    private void TakeBack(in JournalRecord record)
    {
        if (_firstUs == 0 && record.Kind == RecordKind.Stamp)
            _firstUs = Stamp.Of(record).MarketUs;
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

    private void TakeBack(in Execution execution) =>
        Add(AuctionBooks.LevelOf(execution), -AuctionBooks.ChangeOf(execution));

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
        var instrument = walk.Registry.Instruments[stored.Index];

        // Only the auction's reference price shows in the record. For the others, any will do to work out the phase.
        if (stored.Segment != Segment.OrderDriven || !_changedTerms.Contains(stored.Index))
            instrument.Terms = stored.Terms;
        if (!_changedStatuses.Contains(stored.Index))
            instrument.Status = stored.Status;
    }

    private void RestoreQuoteSide(MarketState market, int handle, QuoteEvents quotes)
    {
        ref readonly var side = ref market.Orders[handle];
        if (!side.IsLive || _changedQuotes.Contains(side.Instrument))
            return;
        var execution = new Execution
        {
            Status = side.Status,
            OrderId = side.Id,
            Instrument = side.Instrument,
            Session = side.Session,
            Segment = side.Segment,
            Side = side.Side,
            OrderType = side.Type,
            Price = side.Price,
            Quantity = side.Quantity,
            Validity = side.Validity,
            Expiry = side.Expiry,
        };
        string id = RecordSheet.Text(market.Ids.TextOf(side.Name));
        var details = MifidDetails.Of(market.Ids.TextOf(side.Attribution));
        quotes.Restore(new OrderEvent(execution, market.InstrumentOf(side).Listing.Isin, id, details, ""));
    }
}
