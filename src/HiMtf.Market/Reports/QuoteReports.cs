using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Requests;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>Records what becomes of quotes.</summary>
internal sealed class QuoteReports(MarketState state, Recorder recorder)
{
    public void Accept(in Request request, ReadOnlySpan<byte> text, Instrument instrument)
    {
        long lastId = state.Counters.LastOrderId;
        var quote = new QuoteOutcome
        {
            Status = QuoteStatus.Accepted,
            Session = request.Session,
            IsRfe = request.IsRfe,
        };
        if (request.HasSide(Side.Buy))
            quote.Bid = new QuoteSide(
                IdFor(instrument.Quote.Bid, request.Session, ref lastId),
                request.Price,
                request.Quantity
            );
        if (request.HasSide(Side.Sell))
            quote.Offer = new QuoteSide(
                IdFor(instrument.Quote.Offer, request.Session, ref lastId),
                request.OfferPrice,
                request.OfferQuantity
            );
        quote.Instrument = instrument.Index;
        long validUntilUs = request.Validity == Validity.Dated ? request.ExpireTimeUs : 0;
        Record(
            ref quote,
            request.Id.In(text),
            instrument.Isin,
            instrument.Symbol,
            request.Attribution.In(text),
            default,
            validUntilUs
        );
    }

    /// <summary>Answers a request that leaves the book as it was, or that cancels.</summary>
    public void Answer(in Request request, ReadOnlySpan<byte> text, QuoteStatus status, Reason? fault = null)
    {
        var quote = new QuoteOutcome
        {
            Status = status,
            Session = request.Session,
            Code = fault?.Code ?? default,
        };
        var reason = fault is null ? default : fault.Text;
        var attribution = request.Attribution.In(text);
        quote.Bid = RefusedSide(request, Side.Buy);
        quote.Offer = RefusedSide(request, Side.Sell);
        if (request.Instrument != Request.NoInstrument)
        {
            Record(ref quote, request.Id.In(text), state.Registry.Instruments[request.Instrument], attribution, reason);
            return;
        }

        quote.Instrument = Request.NoInstrument;
        Record(ref quote, request.Id.In(text), request.Isin.In(text), request.Symbol.In(text), attribution, reason);
    }

    /// <summary>Takes an instrument's quote away, if it has one. Unless the specialist asked for that, it is told.</summary>
    public void Withdraw(Instrument instrument, QuoteStatus status, ReadOnlySpan<byte> reason = default)
    {
        ref readonly var side = ref state.Orders[instrument.LiveQuoteSide(state.Orders)];
        if (!side.IsLive)
            return;
        var quote = new QuoteOutcome { Status = status, Session = side.Session };
        Record(ref quote, state.Ids.TextOf(side.Name), instrument, default, reason);
        if (status != QuoteStatus.Cancelled)
            recorder.Tell(state.Registry.Sessions[quote.Session], state.Ids.TextOf(side.Attribution));
    }

    // A number that could not be held is left out, not repeated wrongly.
    private static QuoteSide RefusedSide(in Request request, Side side)
    {
        if (!request.HasSide(side))
            return default;
        var order = request.SideAsOrder(side);
        bool hasQuantity = !order.Has(RequestFlags.FractionalQuantity | RequestFlags.OversizedQuantity);
        return new QuoteSide(
            0,
            order.Has(RequestFlags.InexactPrice) ? default : order.Price,
            hasQuantity ? order.Quantity : 0
        );
    }

    // A live side that no report has named is amended, and keeps its id.
    private long IdFor(int lastSide, ushort session, ref long lastId)
    {
        ref readonly var side = ref state.Orders[lastSide];
        bool isOwn = side.Session == session && side.Firm == state.Registry.Sessions[session].Firm.Index;
        return side.IsLive && isOwn && !side.Has(OrderFlags.Reported) ? side.Id : ++lastId;
    }

    private void Record(
        ref QuoteOutcome quote,
        ReadOnlySpan<byte> id,
        Instrument instrument,
        ReadOnlySpan<byte> attribution,
        ReadOnlySpan<byte> reason
    )
    {
        quote.Instrument = instrument.Index;
        Record(ref quote, id, instrument.Isin, instrument.Symbol, attribution, reason);
    }

    private void Record(
        ref QuoteOutcome quote,
        ReadOnlySpan<byte> id,
        ReadOnlySpan<byte> isin,
        ReadOnlySpan<byte> symbol,
        ReadOnlySpan<byte> attribution,
        ReadOnlySpan<byte> reason,
        long validUntilUs = 0
    )
    {
        quote.TimeUs = recorder.TimeUs;
        var record = recorder.Begin();
        record.Write(quote);
        record.WriteText(id);
        record.WriteText(isin);
        record.WriteText(symbol);
        record.WriteText(attribution);
        record.WriteText(reason);
        if (validUntilUs != 0)
            record.Write(validUntilUs);
        recorder.Record(OutcomeKind.Quote, record.Written);
    }
}
