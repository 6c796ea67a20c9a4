using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>Records an order's life, trades aside: it is accepted, rests, is replaced, and is ended.</summary>
internal sealed class OrderReports(MarketState state, Recorder recorder, ExecutionWriter writer)
{
    public static ReadOnlySpan<byte> DisconnectText => "Cancelled on disconnect"u8;

    /// <returns>The new order's handle.</returns>
    public int Accept(
        in Request request,
        ReadOnlySpan<byte> text,
        Instrument instrument,
        Place place,
        ExecutionFlags flags
    )
    {
        ExecutionRecord report = default;
        ref var execution = ref report.Execution;
        execution.Type = ExecType.New;
        execution.Status = OrderStatus.New;
        execution.OrderId = state.Counters.LastOrderId + 1;
        execution.Place = place;
        execution.Flags = flags;
        TakeTerms(ref execution, request, instrument);
        report.Id = request.Id.In(text);
        report.Isin = instrument.Isin;
        report.Symbol = instrument.Symbol;
        report.Attribution = request.Attribution.In(text);
        writer.RecordAndTell(ref report);
        return state.Orders.Last;
    }

    /// <summary>Puts an order that was being matched in the book. Nobody is told.</summary>
    public void Rest(int handle, Price price) =>
        recorder.Record(OutcomeKind.Rested, new Rested(state.Orders[handle].Id, price));

    /// <summary>Makes an order that was being matched wait for the specialist. Nobody is told.</summary>
    public void PutAtHeadOfQueue(int handle, Price price) =>
        recorder.Record(OutcomeKind.Placed, new Placed(state.Orders[handle].Id, price, Place.QueueHead));

    /// <summary>A quantity at or below what is filled ends the order.</summary>
    public void Replace(int handle, in Request request, ReadOnlySpan<byte> text, Place place, ExecutionFlags flags)
    {
        ref readonly var order = ref state.Orders[handle];
        var status = request.Quantity > order.Filled ? order.Status : OrderStatus.Filled;
        writer.Describe(order, ExecType.Replaced, status, out var report);
        ref var execution = ref report.Execution;
        TakeTerms(ref execution, request, state.InstrumentOf(order));
        execution.Quantity = Math.Max(request.Quantity, order.Filled);
        execution.Place = place;
        execution.Flags |= flags;
        RecordAnswer(report, order, request.Id.In(text), request.Attribution.In(text));
    }

    public void CancelOnRequest(int handle, in Request request, ReadOnlySpan<byte> text)
    {
        ref readonly var order = ref state.Orders[handle];
        writer.Describe(order, ExecType.Cancelled, OrderStatus.Cancelled, out var report);
        report.Execution.Flags |= ExecutionFlags.UsesId | ExecutionFlags.Requested;
        RecordAnswer(report, order, request.Id.In(text), request.Route.In(text));
    }

    /// <summary>Cancels an order that a mass cancel has selected, or in format 2 a disconnection.</summary>
    public void CancelSelected(int handle)
    {
        if (state.Orders[handle].Has(OrderFlags.Disconnected))
            CancelUncounted(handle, DisconnectText);
        else
            Cancel(handle, reason: default, ExecutionFlags.Requested);
    }

    /// <summary>Cancels what is left of an order that may not rest.</summary>
    public void Kill(int handle, ReadOnlySpan<byte> reason) => Cancel(handle, reason, ExecutionFlags.None);

    public void CancelByVenue(int handle, ReadOnlySpan<byte> reason) => Cancel(handle, reason, ExecutionFlags.ByVenue);

    /// <summary>For a disconnection or the kill switch, which the order-to-trade ratio does not count.</summary>
    public void CancelUncounted(int handle, ReadOnlySpan<byte> reason) =>
        Cancel(handle, reason, ExecutionFlags.ByVenue | ExecutionFlags.Uncounted);

    public void Expire(int handle, ReadOnlySpan<byte> reason)
    {
        writer.Describe(state.Orders[handle], ExecType.Expired, OrderStatus.Expired, out scoped var report);
        report.Text = reason;
        writer.RecordAndTell(ref report);
    }

    private static void TakeTerms(ref Execution execution, in Request request, Instrument instrument)
    {
        execution.Instrument = instrument.Index;
        execution.Segment = instrument.Segment;
        execution.Session = request.Session;
        execution.Side = request.Side;
        execution.Price = request.Price;
        execution.Quantity = request.Quantity;
        execution.OrderType = request.Type;
        execution.Validity = request.Validity;
        execution.Expiry = Expiry.Of(request, instrument.Segment);
        execution.Flags |= ExecutionFlags.UsesId;
    }

    // The request's ClOrdID becomes the order's, and the one that it had is reported as OrigClOrdID.
    private void RecordAnswer(
        ExecutionRecord report,
        in Order order,
        ReadOnlySpan<byte> requestId,
        ReadOnlySpan<byte> givenAttribution
    )
    {
        report.OriginalId = report.Id;
        report.Id = requestId;
        report.Attribution = writer.AttributionOf(order, givenAttribution);
        writer.RecordAndTell(ref report);
    }

    private void Cancel(int handle, ReadOnlySpan<byte> reason, ExecutionFlags cause)
    {
        ref readonly var order = ref state.Orders[handle];
        writer.Describe(order, ExecType.Cancelled, OrderStatus.Cancelled, out scoped var report);
        report.Execution.Flags |= cause;
        report.Text = reason;
        writer.RecordAndTell(ref report);
    }
}
