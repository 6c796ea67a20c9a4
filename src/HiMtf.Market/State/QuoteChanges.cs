using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>Applies what became of a quote. It decides nothing.</summary>
internal readonly struct QuoteChanges(MarketState state)
{
    public void Apply(in QuoteRecord record)
    {
        ref readonly var quote = ref record.Quote;
        if (quote.Status is QuoteStatus.Rejected or QuoteStatus.NotFound or QuoteStatus.AllCancelled)
            return;

        if (quote.Status == QuoteStatus.Accepted)
        {
            ulong fingerprint = TakenQuotes.FingerprintOf(
                record.Id,
                quote.Instrument,
                (quote.Bid.Price, quote.Bid.Quantity),
                (quote.Offer.Price, quote.Offer.Quantity)
            );
            state.Registry.Sessions[quote.Session].TakenQuotes.Add(fingerprint);
        }

        var instrument = state.Registry.Instruments[quote.Instrument];
        var oldBid = Remove(instrument, instrument.Quote.Bid, quote.Status);
        var oldOffer = Remove(instrument, instrument.Quote.Offer, quote.Status);
        if (quote.Bid.Quantity > 0)
            instrument.Quote.Bid = Add(instrument, instrument.Quote.Bid, Side.Buy, quote.Bid, record, oldBid);
        if (quote.Offer.Quantity > 0)
            instrument.Quote.Offer = Add(instrument, instrument.Quote.Offer, Side.Sell, quote.Offer, record, oldOffer);
        if (quote.Bid.Quantity > 0 && quote.Offer.Quantity > 0)
            NoteMid(instrument, Price.Mid(quote.Bid.Price, quote.Offer.Price));
    }

    /// <returns>What the side offered until now.</returns>
    private Commitment Remove(Instrument instrument, int handle, QuoteStatus status)
    {
        ref var side = ref state.Orders[handle];
        if (!side.IsLive)
            return default;
        var commitment = state.RiskLedger.CommitmentOf(side);
        if (status is QuoteStatus.Accepted or QuoteStatus.Cancelled)
            instrument.ActivityOf(side.Firm).CountOrder(side.Leaves);
        else
            state.OrdersTakenOff++;
        state.RiskLedger.TakeOut(side);
        new OrderChanges(state).End(ref side, OrderStatus.Cancelled);
        return commitment;
    }

    // Quotes change far more often than they trade, so a side that never traded gives its place in memory to the next.
    private int Add(
        Instrument instrument,
        int handle,
        Side side,
        in QuoteSide terms,
        in QuoteRecord record,
        in Commitment before
    )
    {
        if (terms.OrderId != state.Orders[handle].Id)
        {
            state.Counters.LastOrderId = terms.OrderId;
            ref var added = ref state.Orders.Add(terms.OrderId);
            handle = added.Handle;
            added.Session = record.Quote.Session;
            added.Name = state.Ids.AddQuoteId(record.Quote.Session);
        }

        ref var order = ref state.Orders[handle];
        order.Price = terms.Price;
        order.Quantity = terms.Quantity;
        order.Type = OrderType.Limit;
        order.Validity = record.ValidUntilUs == 0 ? Validity.Day : Validity.Dated;
        order.Expiry = record.ValidUntilUs;
        order.Status = OrderStatus.New;
        order.Arrival = ++state.LastArrival;
        order.Instrument = instrument.Index;
        order.Segment = Segment.HiCert;
        order.Side = side;
        order.Rate = instrument.Rate;
        order.Firm = state.Registry.Sessions[order.Session].Firm.Index;
        order.Flags = OrderFlags.Quote | (record.Quote.IsRfe ? OrderFlags.AsksForRfe : 0);
        order.Attribution = state.Ids.AddAttribution(order.Session, record.Attribution);
        state.Ids.SetQuoteId(order.Name, record.Id);
        instrument.ActivityOf(order.Firm).CountOrder(terms.Quantity);
        if (!instrument.QuotingFirms.Items.Contains(order.Firm))
            instrument.QuotingFirms.Add(order.Firm);
        new OrderChanges(state).AddToSession(ref order);
        new OrderChanges(state).PutInPlace(ref order, Place.Book);
        state.SetExpiry(order);
        state.RiskLedger.NoteHighestPrice(ref order);
        state.RiskLedger.PutInAmended(order, before);
        return handle;
    }

    private void NoteMid(Instrument instrument, Price mid)
    {
        instrument.Status.LastMid = mid;
        instrument.Status.HasNewMids = true;
        instrument.Mids.Add(mid);
        int excess = instrument.Mids.Count - state.Settings.DynamicPriceQuotes;
        if (excess > 0)
            instrument.Mids.RemoveFirst(excess);
    }
}
