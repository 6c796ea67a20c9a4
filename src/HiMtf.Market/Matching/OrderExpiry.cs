using HiMtf.Market.Books;
using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Expires an instrument's orders: its quote, its waiting orders, and then its bids and its offers from the worst price
/// to the best. A close with many orders goes in steps, so that members in other instruments are served in between.
/// </summary>
internal sealed class OrderExpiry(MarketState state, Recorder recorder, OrderReports reports, QuoteReports quotes)
{
    public const int OrdersPerStep = 64;

    private int _looksLeft;

    /// <summary>
    /// Expires at once the dated orders that end before <paramref name="date"/> and, unless spared, all undated ones.
    /// </summary>
    public void ExpireBefore(Instrument instrument, DateOnly date, bool spareUndated = false)
    {
        ExpireQuoteAndQueue(instrument);
        for (int handle = FirstInBook(instrument); handle != OrderStore.None; )
            handle = ExpireIfDue(handle, instrument, date, spareUndated);
    }

    /// <summary>The instruments that close at one time share a first step.</summary>
    public void BeginCloses() => _looksLeft = OrdersPerStep;

    /// <summary>Expires what does not last until the next open day, or as much as fits the first step.</summary>
    public void Close(Instrument instrument)
    {
        ExpireQuoteAndQueue(instrument);
        int next = ExpireFrom(FirstInBook(instrument), instrument);
        if (next != OrderStore.None)
            RecordProgress(instrument, next);
    }

    public void Step()
    {
        _looksLeft = OrdersPerStep;
        while (_looksLeft > 0 && !state.Closing.IsEmpty)
        {
            var progress = state.Closing.First;
            var instrument = state.Registry.Instruments[progress.Instrument];

            // The order may have been cancelled since the last step. Those before it are then looked at again.
            int next = state.Orders.Find(progress.NextOrderId);
            if (!state.Orders[next].IsLive)
                next = FirstInBook(instrument);
            RecordProgress(instrument, ExpireFrom(next, instrument));
        }
    }

    /// <summary>Takes every step that is left, before the day or the rulebook changes.</summary>
    public void Finish()
    {
        while (!state.Closing.IsEmpty)
            Step();
    }

    private static int FirstInBook(Instrument instrument) =>
        instrument.Bids.Depth > 0 ? FirstAtWorst(instrument.Bids) : FirstAtWorst(instrument.Offers);

    private static int FirstAtWorst(in BookSide book) =>
        book.Depth == 0 ? OrderStore.None : book[book.Depth - 1].Orders.First;

    private static int NextInBook(in Order order, Instrument instrument)
    {
        if (order.InLevel.Next != OrderStore.None)
            return order.InLevel.Next;
        ref readonly var book = ref instrument.Book(order.Side);
        int rank = book.RankFrom(order.Price);
        if (rank > 0)
            return book[rank - 1].Orders.First;
        return order.Side == Side.Buy ? FirstAtWorst(instrument.Offers) : OrderStore.None;
    }

    private void ExpireQuoteAndQueue(Instrument instrument)
    {
        quotes.Withdraw(instrument, QuoteStatus.Expired);
        while (instrument.Queue.First != OrderStore.None)
            reports.Expire(instrument.Queue.First);
    }

    /// <returns>The order at which the step ended; or none, at the end of the book.</returns>
    private int ExpireFrom(int handle, Instrument instrument)
    {
        for (; handle != OrderStore.None && _looksLeft > 0; _looksLeft--)
            handle = ExpireIfDue(handle, instrument, state.Day.NextOpenDay, spareUndated: false);
        return handle;
    }

    /// <returns>The next order in the book; or none.</returns>
    private int ExpireIfDue(int handle, Instrument instrument, DateOnly date, bool spareUndated)
    {
        ref readonly var order = ref state.Orders[handle];
        int next = NextInBook(order, instrument);
        if (order.EndsBefore(date) && (order.HasDate || !spareUndated))
            reports.Expire(handle);
        return next;
    }

    private void RecordProgress(Instrument instrument, int next) =>
        recorder.Record(OutcomeKind.ExpiryProgressed, new ExpiryProgress(instrument.Index, state.Orders[next].Id));
}
