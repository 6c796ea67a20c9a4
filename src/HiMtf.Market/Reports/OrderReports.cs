using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Prices;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Reports;

/// <summary>Records what becomes of orders, one method for each thing that can.</summary>
internal sealed class OrderReports(MarketState state, Recorder recorder, Attributions attributions)
{
    public static ReadOnlySpan<byte> DisconnectText => "Cancelled on disconnect"u8;

    /// <returns>The new order's handle.</returns>
    public int Accept(in Request request, ReadOnlySpan<byte> text, Instrument instrument, Place place)
    {
        var execution = new Execution
        {
            Type = ExecType.New,
            Status = OrderStatus.New,
            OrderId = state.Counters.LastOrderId + 1,
            Place = place,
        };
        TakeTerms(ref execution, request, instrument);
        Record(ref execution, request.Id.In(text), default, instrument, request.Attribution.In(text), default);
        return state.Orders.Slab.Count - 1;
    }

    /// <summary>A quantity at or below what is filled ends the order.</summary>
    public void Replace(int handle, in Request request, ReadOnlySpan<byte> text, Place place, bool keepsPriority)
    {
        ref readonly var order = ref state.Orders[handle];
        var instrument = state.InstrumentOf(order);
        var execution = Describe(
            order,
            ExecType.Replaced,
            request.Quantity > order.Filled ? order.Status : OrderStatus.Filled
        );
        TakeTerms(ref execution, request, instrument);
        execution.Quantity = Math.Max(request.Quantity, order.Filled);
        execution.Place = place;
        execution.Flags |= keepsPriority ? ExecutionFlags.KeepsPriority : 0;
        var attribution = AttributionOf(order, request.Attribution.In(text));
        Record(ref execution, request.Id.In(text), state.Ids.TextOf(order.Name), instrument, attribution, default);
    }

    public void Reject(in Request request, ReadOnlySpan<byte> text, RejectCode code, ReadOnlySpan<byte> reason)
    {
        // A session that may not trade at all does not get the room of those that may.
        bool usesId =
            code == RejectCode.NotPermitted ? state.Capacity.HasRoomForIdAlone(request.Session) : code.UsesId();
        var instrument =
            request.Instrument == Request.NoInstrument ? null : state.Registry.Instruments[request.Instrument];
        var execution = new Execution
        {
            Type = ExecType.Rejected,
            Status = OrderStatus.Rejected,
            Code = code,
            Flags = usesId ? ExecutionFlags.UsesId : 0,
            Instrument = request.Instrument,
            Session = request.Session,
            Side = request.Side,
            OrderType = request.Type,
            Validity = request.Validity,

            // A number that could not be held is left out, not repeated wrongly.
            Price = request.Has(RequestFlags.InexactPrice) ? default : request.Price,
            Quantity = request.Has(RequestFlags.FractionalQuantity | RequestFlags.OversizedQuantity)
                ? 0
                : request.Quantity,
        };
        var record = Begin(ref execution, request.Id.In(text), default);
        record.WriteText(instrument is null ? request.Isin.In(text) : instrument.Isin);
        record.WriteText(instrument is null ? request.Symbol.In(text) : instrument.Symbol);
        Finish(ref record, execution, request.Attribution.In(text), reason);
    }

    public void TellStatus(int handle, in StatusQuery query)
    {
        ref readonly var order = ref state.Orders[handle];
        var execution = Describe(order, ExecType.Status, order.Status);
        execution.Session = query.Asker.Index;
        execution.Flags |= query.Total > 0 ? ExecutionFlags.MassStatus : 0;
        execution.Flags |= query.IsLast ? ExecutionFlags.LastStatus : 0;

        var instrument = state.InstrumentOf(order);
        var record = Begin(ref execution, state.Ids.TextOf(order.Name), query.Id);
        record.WriteText(instrument.Isin);
        record.WriteText(instrument.Symbol);
        End(ref record, state.Ids.TextOf(order.Attribution), default, query.Total);

        var owner = state.Registry.Sessions[order.Session];
        if (owner == query.Asker)
            recorder.Tell(owner, AttributionOf(order, query.Route));
        else
            recorder.Tell(query.Asker, query.Route, owner);
    }

    public void TellNoStatus(in Request request, ReadOnlySpan<byte> text, Reason fault)
    {
        var execution = new Execution
        {
            Type = ExecType.Status,
            Status = OrderStatus.Rejected,
            Code = fault.Code,
            Instrument = Request.NoInstrument,
            Session = request.Session,
            Side = request.Side,
        };
        execution.Flags =
            request.Kind == RequestKind.MassStatus ? ExecutionFlags.MassStatus | ExecutionFlags.LastStatus : 0;
        var record = Begin(ref execution, request.Id.In(text), request.OriginalId.In(text));
        record.WriteText(request.Isin.In(text));
        record.WriteText(request.Symbol.In(text));
        End(ref record, default, fault.Text, reference: 0);
        recorder.Tell(state.Registry.Sessions[request.Session], request.Route.In(text));
    }

    public void Refuse(
        in Request request,
        ReadOnlySpan<byte> text,
        int handle,
        RejectCode code,
        ReadOnlySpan<byte> reason
    )
    {
        ref readonly var order = ref state.Orders[handle];
        bool usesId = code.UsesId() && state.Capacity.HasRoomForIdAlone(request.Session);
        var record = recorder.Begin();
        record.Write(
            new Refusal(
                recorder.TimeUs,
                order.Id,
                request.Session,
                request.Kind,
                handle == OrderStore.None ? OrderStatus.Rejected : order.Status,
                code,
                usesId
            )
        );
        record.WriteText(request.Id.In(text));
        record.WriteText(new OrderFinder(state).NameOf(handle, request.Session, request.OriginalId.In(text)));
        record.WriteText(reason);
        record.Write(handle != OrderStore.None);
        recorder.Record(OutcomeKind.Refusal, record.Written);
        recorder.Tell(state.Registry.Sessions[request.Session], AttributionOf(order, request.Route.In(text)));
    }

    public void Trade(int incoming, int resting, Price price, long quantity)
    {
        long tradeId = state.Counters.LastTradeId + 1;
        Fill(incoming, tradeId, price, quantity, ExecutionFlags.RemovedLiquidity);
        Fill(resting, tradeId, price, quantity, ExecutionFlags.AddedLiquidity);
    }

    /// <summary>A trade of the auction, in which neither side takes from the other.</summary>
    public void Cross(int buy, int sell, Price price, long quantity)
    {
        long tradeId = state.Counters.LastTradeId + 1;
        Fill(buy, tradeId, price, quantity, ExecutionFlags.None);
        Fill(sell, tradeId, price, quantity, ExecutionFlags.None);
    }

    public void CancelTrade(long tradeId, in Trade trade)
    {
        CancelFill(trade.FirstOrder, tradeId, trade, trade.FirstExecId);
        CancelFill(trade.SecondOrder, tradeId, trade, trade.FirstExecId + 1);
    }

    public void CancelOnRequest(int handle, in Request request, ReadOnlySpan<byte> text)
    {
        ref readonly var order = ref state.Orders[handle];
        var execution = Describe(order, ExecType.Cancelled, OrderStatus.Cancelled);
        execution.Flags |= ExecutionFlags.UsesId | ExecutionFlags.Requested;
        var attribution = AttributionOf(order, request.Route.In(text));
        Record(
            ref execution,
            request.Id.In(text),
            state.Ids.TextOf(order.Name),
            state.InstrumentOf(order),
            attribution,
            default
        );
    }

    /// <summary>Cancels an order that a mass cancel or a disconnection has selected.</summary>
    public void CancelSelected(int handle)
    {
        if (state.Orders[handle].Has(OrderFlags.Disconnected))
        {
            Withdraw(handle, DisconnectText);
            return;
        }

        var execution = Describe(state.Orders[handle], ExecType.Cancelled, OrderStatus.Cancelled);
        execution.Flags |= ExecutionFlags.Requested;
        Record(ref execution, state.Orders[handle], default);
    }

    /// <summary>Cancels what is left of an order that may not rest.</summary>
    public void Kill(int handle, ReadOnlySpan<byte> reason) => Cancel(handle, reason, ExecutionFlags.None);

    public void Cancel(int handle, ReadOnlySpan<byte> reason) => Cancel(handle, reason, ExecutionFlags.ByVenue);

    /// <summary>Cancels an order for a disconnection or the kill switch.</summary>
    public void Withdraw(int handle, ReadOnlySpan<byte> reason) =>
        Cancel(handle, reason, ExecutionFlags.ByVenue | ExecutionFlags.Uncounted);

    public void Expire(int handle)
    {
        var execution = Describe(state.Orders[handle], ExecType.Expired, OrderStatus.Expired);
        Record(ref execution, state.Orders[handle], default);
    }

    public void Rest(int handle, Price price) =>
        recorder.Record(OutcomeKind.Rested, new Rested(state.Orders[handle].Id, price));

    public void PutAtHeadOfQueue(int handle, Price price) =>
        recorder.Record(OutcomeKind.Placed, new Placed(state.Orders[handle].Id, price, Place.QueueHead));

    /// <summary>An order's attribution, with what a request about it gives in place of its own.</summary>
    public ReadOnlySpan<byte> AttributionOf(scoped in Order order, ReadOnlySpan<byte> given) =>
        attributions.Merge(state.Ids.TextOf(order.Attribution), given);

    private static void TakeTerms(ref Execution execution, in Request request, Instrument instrument)
    {
        (execution.Instrument, execution.Session, execution.Side) = (instrument.Index, request.Session, request.Side);
        (execution.Price, execution.Quantity) = (request.Price, request.Quantity);
        (execution.OrderType, execution.Validity) = (request.Type, request.Validity);
        execution.Segment = instrument.Segment;
        execution.Expiry =
            request.Validity != Validity.Dated ? 0
            : instrument.Segment == Segment.HiCert ? request.ExpireTimeUs
            : request.ExpireDate.DayNumber;
        execution.Flags |= ExecutionFlags.UsesId;
    }

    private static Execution Describe(in Order order, ExecType type, OrderStatus status) =>
        new()
        {
            Type = type,
            Status = status,
            Flags = order.Has(OrderFlags.Quote) ? ExecutionFlags.Quote : 0,
            OrderId = order.Id,
            Instrument = order.Instrument,
            Segment = order.Segment,
            Session = order.Session,
            Side = order.Side,
            OrderType = order.Type,
            Validity = order.Validity,
            Expiry = order.Expiry,
            Price = order.Price,
            Quantity = order.Quantity,
            Filled = order.Filled,
            AveragePrice = Price.Mean(order.Turnover, order.Filled),
        };

    private void Fill(int handle, long tradeId, Price price, long quantity, ExecutionFlags liquidity)
    {
        ref readonly var order = ref state.Orders[handle];
        var execution = Describe(
            order,
            ExecType.Trade,
            quantity == order.Leaves ? OrderStatus.Filled : OrderStatus.PartlyFilled
        );
        (execution.TradeId, execution.LastPrice, execution.LastQuantity) = (tradeId, price, quantity);
        execution.Flags |= liquidity;
        execution.Filled += quantity;
        execution.AveragePrice =
            order.Filled == 0 ? price : Price.Mean(order.Turnover + (price * quantity), execution.Filled);
        Record(ref execution, order, default);
    }

    // What is left of the order stays the same: a live one shrinks, and a filled one becomes a cancelled one.
    private void CancelFill(int handle, long tradeId, in Trade trade, long execId)
    {
        ref readonly var order = ref state.Orders[handle];
        long filled = order.Filled - trade.Quantity;
        var status = order.IsLive
            ? filled == 0
                ? OrderStatus.New
                : OrderStatus.PartlyFilled
            : order.Status == OrderStatus.Filled
                ? OrderStatus.Cancelled
                : order.Status;
        var execution = Describe(order, ExecType.TradeCancelled, status);
        (execution.TradeId, execution.LastPrice, execution.LastQuantity, execution.Filled) = (
            tradeId,
            trade.Price,
            trade.Quantity,
            filled
        );
        execution.Quantity -= order.IsLive ? trade.Quantity : 0;
        execution.AveragePrice = Price.Mean(order.Turnover - (trade.Price * trade.Quantity), filled);
        Record(ref execution, order, "The venue has cancelled this trade as an error"u8, execId);
    }

    private void Cancel(int handle, ReadOnlySpan<byte> reason, ExecutionFlags cause)
    {
        var execution = Describe(state.Orders[handle], ExecType.Cancelled, OrderStatus.Cancelled);
        execution.Flags |= cause;
        Record(ref execution, state.Orders[handle], reason);
    }

    private void Record(ref Execution execution, in Order order, ReadOnlySpan<byte> reason, long reference = 0) =>
        Record(
            ref execution,
            state.Ids.TextOf(order.Name),
            default,
            state.InstrumentOf(order),
            state.Ids.TextOf(order.Attribution),
            reason,
            reference
        );

    private void Record(
        ref Execution execution,
        ReadOnlySpan<byte> id,
        ReadOnlySpan<byte> originalId,
        Instrument instrument,
        ReadOnlySpan<byte> attribution,
        ReadOnlySpan<byte> reason,
        long reference = 0
    )
    {
        var record = Begin(ref execution, id, originalId);
        record.WriteText(instrument.Isin);
        record.WriteText(instrument.Symbol);
        Finish(ref record, execution, attribution, reason, reference);
    }

    private RecordWriter Begin(
        scoped ref Execution execution,
        scoped ReadOnlySpan<byte> id,
        scoped ReadOnlySpan<byte> originalId
    )
    {
        (execution.TimeUs, execution.ExecId) = (
            recorder.TimeUs,
            execution.Type == ExecType.Status ? 0 : state.Counters.LastExecId + 1
        );
        var record = recorder.Begin();
        record.Write(execution);
        record.WriteText(id);
        record.WriteText(originalId);
        return record;
    }

    private void Finish(
        ref RecordWriter record,
        scoped in Execution execution,
        scoped ReadOnlySpan<byte> attribution,
        scoped ReadOnlySpan<byte> reason,
        long reference = 0
    )
    {
        End(ref record, attribution, reason, reference);

        // Only a trade can be cancelled after its session has moved to another firm.
        var session = state.Registry.Sessions[execution.Session];
        var firm =
            execution.Type == ExecType.TradeCancelled
                ? state.Registry.Firms[state.Orders[state.Orders.Find(execution.OrderId)].Firm]
                : session.Firm;
        recorder.TellWithCopies(session, firm, attribution);
    }

    private void End(
        ref RecordWriter record,
        scoped ReadOnlySpan<byte> attribution,
        scoped ReadOnlySpan<byte> reason,
        long reference
    )
    {
        record.WriteText(attribution);
        record.WriteText(reason);
        if (reference != 0)
            record.Write(reference);
        recorder.Record(OutcomeKind.Execution, record.Written);
    }
}
