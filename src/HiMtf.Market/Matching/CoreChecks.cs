using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Has the last word on a request. It adds what only the core knows (used ids, live orders, halts, risk) to the
/// verdict of the pre-trade checks, so that the answer is still the lowest code that applies.
/// </summary>
internal sealed class CoreChecks(MarketState state, ExecutionWriter writer, RiskChecks risk, RfeQueueCheck rfeQueue)
{
    private readonly Reason _reason = new();

    public static Reason ExplainFullDay(Reason reason)
    {
        reason.For(RejectCode.Capacity);
        reason.Say($"the venue has taken all the orders that it can hold for one day; ");
        return reason.Say($"only cancels are taken until tomorrow");
    }

    /// <summary>Null if the request stands.</summary>
    /// <param name="request">A new order, a cancel or a replace.</param>
    /// <param name="rules">The rules that it was checked by.</param>
    /// <param name="handle">The order that a cancel or replace names.</param>
    /// <param name="isOverridden">The operator has let it pass the limits on size and risk.</param>
    public Reason? FindFault(
        in Request request,
        ReadOnlySpan<byte> text,
        RuleSnapshot rules,
        int handle,
        bool isOverridden
    )
    {
        var fault = FindFirstFault(request, text, rules, handle, isOverridden);
        if (fault is null && request.Kind != RequestKind.Cancel)
            fault = risk.FindFault(request, text, handle, isOverridden);

        // Even a rejected order has its id remembered, so a full venue has no other answer to give.
        bool usesId = fault is null || fault.Code.UsesId();
        bool needsRoom = usesId && request.Kind != RequestKind.Cancel;
        if (needsRoom && !state.Capacity.HasRoomForOrder(request.Session))
            return ExplainFullDay(_reason);
        return fault;
    }

    private static string WordFor(OrderStatus ended) =>
        ended switch
        {
            OrderStatus.Filled => "filled",
            OrderStatus.Expired => "expired",
            _ => "cancelled",
        };

    // Each of the core's checks runs only if the verdict does not come ahead of its code.
    private Reason? FindFirstFault(
        in Request request,
        ReadOnlySpan<byte> text,
        RuleSnapshot rules,
        int handle,
        bool isOverridden
    )
    {
        // It goes before the rate limit, so that a replay which cannot know the rate still finds the same words.
        if (!rfeQueue.Passes(request, handle))
            return rfeQueue.Explain(_reason);

        var verdict = request.Verdict;
        if (isOverridden && verdict is RejectCode.MaxQuantity or RejectCode.MaxValue)
            verdict = RejectCode.None;
        if (!verdict.Precedes(RejectCode.DuplicateOrder) && !DuplicateCheck.Passes(request, text, state.Ids))
            verdict = RejectCode.DuplicateOrder;

        bool checksNamedOrder = !verdict.Precedes(RejectCode.UnknownOrder) && request.Kind != RequestKind.NewOrder;
        if (checksNamedOrder && FindNamedOrderFault(request, text, handle) is { } orderFault)
            return orderFault;

        bool checksHalt = !verdict.Precedes(RejectCode.Halted) && request.Kind != RequestKind.Cancel;
        if (checksHalt && state.Registry.Instruments[request.Instrument].Status.IsHalted)
            return ExplainHalt();

        // These two give ORDER_TYPE, and yield to a verdict with that same code.
        if (!verdict.Precedes(RejectCode.Validity))
        {
            if (request.Kind == RequestKind.Replace && HasTooManyParties(request, text, handle))
                return ExplainTooManyParties();
            if (
                request.Type == OrderType.MarketToLimit
                && FindMarketToLimitFault(request, rules, isOverridden) is { } priceFault
            )
                return priceFault;
        }

        return verdict == RejectCode.None ? null : PreTradeChecks.Explain(verdict, request, text, rules, _reason);
    }

    private Reason? FindNamedOrderFault(in Request request, ReadOnlySpan<byte> text, int handle)
    {
        var id = request.OriginalId.In(text);
        if (handle == OrderStore.None && id.IsEmpty)
            return UnknownOrder().Say($"this session has no order with that OrderID(37); name one that is live");
        if (handle == OrderStore.None)
            return UnknownOrder().Say($"this session has no order {id}; name one that is live");

        ref readonly var order = ref state.Orders[handle];
        var finder = new OrderFinder(state);
        var latestId = state.Ids.TextOf(order.Name);
        bool isByLatestId = latestId.SequenceEqual(id);
        var name = isByLatestId ? id : finder.NameOf(handle, request.Session, id);
        if (order.Instrument != request.Instrument || order.Side != request.Side)
        {
            string side = order.Side == Side.Buy ? "buy" : "sell";
            byte[] isin = state.InstrumentOf(order).Isin;
            return UnknownOrder().Say($"{name} is a {side} of {isin}; send the same side and instrument");
        }

        if (!order.IsLive)
            return _reason.For(RejectCode.TooLate).Say($"{name} is already {WordFor(order.Status)}");

        // A member that knows only an earlier name has missed a replace, unless it also gives the order's own id.
        if (isByLatestId || request.OrderId == order.Id)
            return null;
        bool isByEarlierId = finder.IsNameOf(handle, request.Session, id);
        return isByEarlierId ? UnknownOrder().Say($"{id} has been replaced; name it as {latestId}") : null;
    }

    private bool HasTooManyParties(in Request replace, ReadOnlySpan<byte> text, int handle) =>
        writer.AttributionOf(state.Orders[handle], replace.Attribution.In(text)).Length > Attributions.MaxLength;

    // The order's price is the specialist's, so its value can be checked only now.
    private Reason? FindMarketToLimitFault(in Request request, RuleSnapshot rules, bool isOverridden)
    {
        var instrument = state.Registry.Instruments[request.Instrument];
        var quoted = instrument.QuotePrice(state.Orders, request.Side.Opposite());
        if (!quoted.Exists)
        {
            string side = request.Side == Side.Buy ? "offer" : "bid";
            _reason.For(RejectCode.OrderType);
            _reason.Say($"the specialist shows no {side} for a market-to-limit order to reach; ");
            return _reason.Say($"send a limit order");
        }

        var priced = request with { Price = quoted };
        var limits = rules.Instruments[request.Instrument];
        if (request.Verdict == RejectCode.None && !isOverridden && !MaxValueCheck.Passes(priced, limits))
            return MaxValueCheck.Explain(priced, limits, _reason.For(RejectCode.MaxValue));
        return null;
    }

    private Reason ExplainHalt()
    {
        _reason.For(RejectCode.Halted);
        return _reason.Say($"trading in this instrument is halted; only cancels are taken until it resumes");
    }

    private Reason ExplainTooManyParties()
    {
        _reason.For(RejectCode.OrderType);
        _reason.Say($"with those that it keeps, the order's parties would have over {Attributions.MaxLength} bytes; ");
        return _reason.Say($"send fewer");
    }

    private Reason UnknownOrder() => _reason.For(RejectCode.UnknownOrder);
}
