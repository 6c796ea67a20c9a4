using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>Records the answers that refuse an order, a cancel or a replace.</summary>
internal sealed class RejectReports(MarketState state, Recorder recorder, ExecutionWriter writer)
{
    /// <summary>The answer is an ExecutionReport.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void RejectOrder(in Request request, ReadOnlySpan<byte> text, Reason fault)
    {
        var execution = new Execution
        {
            Type = ExecType.Rejected,
            Status = OrderStatus.Rejected,
            Code = fault.Code,
            Flags = UsesId(request, fault.Code) ? ExecutionFlags.UsesId : ExecutionFlags.None,
            Instrument = request.Instrument,
            Session = request.Session,
            Side = request.Side,
            OrderType = request.Type,
            Price = request.PriceToRepeat,
            Quantity = request.QuantityToRepeat,
        };
        RepeatValidity(ref execution, request);
        var report = new ExecutionRecord
        {
            Execution = execution,
            Id = request.Id.In(text),
            Isin = request.Isin.In(text),
            Symbol = request.Symbol.In(text),
            Attribution = request.Attribution.In(text),
            Text = fault.Text,
            Reference = FirmOf(request) + 1,
        };
        if (request.Instrument != Request.NoInstrument)
        {
            var instrument = state.Registry.Instruments[request.Instrument];
            report.Isin = instrument.Isin;
            report.Symbol = instrument.Symbol;
        }

        writer.RecordAndTell(ref report);
    }

    /// <summary>The answer is an OrderCancelReject.</summary>
    /// <param name="handle">The order that the request names; or none.</param>
    public void RejectCancelOrReplace(in Request request, ReadOnlySpan<byte> text, int handle, Reason fault)
    {
        ref readonly var order = ref state.Orders[handle];
        bool namesOrder = handle != OrderStore.None;
        var status = namesOrder ? order.Status : OrderStatus.Rejected;
        bool usesId = fault.Code.UsesId() && state.Capacity.HasRoomForIdAlone(request.Session);
        var originalId = new OrderFinder(state).NameOf(handle, request.Session, request.OriginalId.In(text));

        var record = recorder.Begin();
        record.Write(new Refusal(recorder.TimeUs, order.Id, request.Session, request.Kind, status, fault.Code, usesId));
        record.WriteText(request.Id.In(text));
        record.WriteText(originalId);
        record.WriteText(fault.Text);
        record.Write(namesOrder);
        record.Write(FirmOf(request));
        recorder.Record(OutcomeKind.Refusal, record.Written);
        recorder.Tell(state.Registry.Sessions[request.Session], writer.AttributionOf(order, request.Route.In(text)));
    }

    // FIX lets no report say that an order is dated, without its date or time.
    private static void RepeatValidity(ref Execution reject, in Request order)
    {
        long expiry = Expiry.IsInstant(order.ExpireTimeUs) ? order.ExpireTimeUs : order.ExpireDate.DayNumber;
        bool isDated = order.Validity == Validity.Dated;
        reject.Expiry = isDated ? expiry : 0;
        reject.Validity = isDated && expiry == 0 ? Validity.None : order.Validity;
    }

    private ushort FirmOf(in Request request) => state.Registry.Sessions[request.Session].Firm.Index;

    // A session that may not trade at all does not get the room of those that may.
    private bool UsesId(in Request order, RejectCode code) =>
        code == RejectCode.NotPermitted ? state.Capacity.HasRoomForIdAlone(order.Session) : code.UsesId();
}
