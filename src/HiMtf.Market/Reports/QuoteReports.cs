using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Reports;

/// <summary>Records what becomes of quotes.</summary>
internal sealed class QuoteReports(MarketState state, Recorder recorder)
{
    public void Accept(in Request request, ReadOnlySpan<byte> text, Instrument instrument)
    {
        var quote = new QuoteOutcome
        {
            Status = QuoteStatus.Accepted,
            Instrument = instrument.Index,
            Session = request.Session,
            IsRfe = request.IsRfe,
        };
        long lastOrderId = state.Counters.LastOrderId;
        if (request.HasSide(Side.Buy))
        {
            long orderId = OrderIdFor(instrument.Quote.Bid, request.Session, ref lastOrderId);
            quote.Bid = new QuoteSide(orderId, request.Price, request.Quantity);
        }

        if (request.HasSide(Side.Sell))
        {
            long orderId = OrderIdFor(instrument.Quote.Offer, request.Session, ref lastOrderId);
            quote.Offer = new QuoteSide(orderId, request.OfferPrice, request.OfferQuantity);
        }

        long validUntilUs = request.Validity == Validity.Dated ? request.ExpireTimeUs : 0;
        var record = Begin(quote, request.Id.In(text), instrument.Isin, instrument.Symbol);
        End(ref record, request.Attribution.In(text), reason: default, validUntilUs, request.QuoteRequestId.In(text));
    }

    /// <summary>Answers a request that leaves the book as it was, or that cancels.</summary>
    public void Answer(in Request request, ReadOnlySpan<byte> text, QuoteStatus status, Reason? fault = null)
    {
        var quote = new QuoteOutcome
        {
            Status = status,
            Instrument = request.Instrument,
            Session = request.Session,
            Code = fault?.Code ?? RejectCode.None,
            Bid = SideToRepeat(request, Side.Buy),
            Offer = SideToRepeat(request, Side.Sell),
        };
        var isin = request.Isin.In(text);
        var symbol = request.Symbol.In(text);
        if (request.Instrument != Request.NoInstrument)
        {
            var instrument = state.Registry.Instruments[request.Instrument];
            isin = instrument.Isin;
            symbol = instrument.Symbol;
        }

        var reason = fault is null ? default : fault.Text;
        var record = Begin(quote, request.Id.In(text), isin, symbol);
        End(ref record, request.Attribution.In(text), reason, validUntilUs: 0, request.QuoteRequestId.In(text));
    }

    /// <summary>Takes away an instrument's quote, if any. The specialist is told, unless it asked for that.</summary>
    public void Withdraw(Instrument instrument, QuoteStatus status, ReadOnlySpan<byte> reason = default)
    {
        ref readonly var side = ref state.Orders[instrument.LiveQuoteSide(state.Orders)];
        if (!side.IsLive)
            return;
        var quote = new QuoteOutcome
        {
            Status = status,
            Instrument = instrument.Index,
            Session = side.Session,
        };
        var record = Begin(quote, state.Ids.TextOf(side.Name), instrument.Isin, instrument.Symbol);
        End(ref record, attribution: default, reason);
        if (status != QuoteStatus.Cancelled)
            recorder.Tell(state.Registry.Sessions[quote.Session], state.Ids.TextOf(side.Attribution));
    }

    private static QuoteSide SideToRepeat(in Request request, Side side)
    {
        if (!request.HasSide(side))
            return default;
        var order = request.SideAsOrder(side);
        return new QuoteSide(OrderId: 0, order.PriceToRepeat, order.QuantityToRepeat);
    }

    // A live side that no report has named is amended, and keeps its id.
    private long OrderIdFor(int lastSide, ushort session, ref long lastOrderId)
    {
        ref readonly var side = ref state.Orders[lastSide];
        bool isOwn = side.Session == session && side.Firm == state.Registry.Sessions[session].Firm.Index;
        if (side.IsLive && isOwn && !side.Has(OrderFlags.Reported))
            return side.Id;
        lastOrderId++;
        return lastOrderId;
    }

    // Begin and End write what QuoteRecord reads.
    private RecordWriter Begin(
        QuoteOutcome quote,
        scoped ReadOnlySpan<byte> id,
        scoped ReadOnlySpan<byte> isin,
        scoped ReadOnlySpan<byte> symbol
    )
    {
        quote.TimeUs = recorder.TimeUs;
        var record = recorder.Begin();
        record.Write(quote);
        record.WriteText(id);
        record.WriteText(isin);
        record.WriteText(symbol);
        return record;
    }

    private void End(
        ref RecordWriter record,
        scoped ReadOnlySpan<byte> attribution,
        scoped ReadOnlySpan<byte> reason,
        long validUntilUs = 0,
        scoped ReadOnlySpan<byte> requestId = default
    )
    {
        record.WriteText(attribution);
        record.WriteText(reason);
        if (validUntilUs != 0 || !requestId.IsEmpty)
            record.Write(validUntilUs);
        if (!requestId.IsEmpty)
            record.WriteText(requestId);
        recorder.Record(OutcomeKind.Quote, record.Written);
    }
}
