using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Has the last word on a request. It weaves what only the core knows (used ids, live orders, halts) into the verdict of
/// the pre-trade checks, so that the answer is still the first code in the rulebook's order.
/// </summary>
internal sealed class CoreChecks(MarketState state, OrderReports reports)
{
    private readonly Reason _reason = new();

    public static Reason Full(Reason reason) =>
        reason
            .For(RejectCode.Capacity)
            .Say(
                $"the venue has taken all the orders that it can hold for one day; only cancels are taken until tomorrow"
            );

    /// <summary>Null if the request stands.</summary>
    /// <param name="request">A new order, a cancel or a replace.</param>
    /// <param name="text">Its text.</param>
    /// <param name="rules">The rules that it was checked by.</param>
    /// <param name="handle">The order that a cancel or replace names.</param>
    public Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules, int handle)
    {
        // Even a rejected order has its id remembered, so a full venue has no other answer to give.
        var fault = FindFirstFault(request, text, rules, handle);
        bool needsRoom = request.Kind != RequestKind.Cancel && fault?.Code.UsesId() != false;
        return needsRoom && !state.Capacity.HasRoomForOrder(request.Session) ? Full(_reason) : fault;
    }

    private Reason? FindFirstFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules, int handle)
    {
        var verdict = request.Verdict;
        if (!verdict.Precedes(RejectCode.DuplicateOrder) && !DuplicateCheck.Passes(request, text, state.Ids))
            verdict = RejectCode.DuplicateOrder;
        if (
            !verdict.Precedes(RejectCode.UnknownOrder)
            && request.Kind != RequestKind.NewOrder
            && FindOrderFault(request, text, handle) is { } fault
        )
            return fault;
        if (
            !verdict.Precedes(RejectCode.Halted)
            && request.Kind != RequestKind.Cancel
            && state.Registry.Instruments[request.Instrument].Status.IsHalted
        )
            return _reason
                .For(RejectCode.Halted)
                .Say($"trading in this instrument is halted; only cancels are taken until it resumes");
        if (
            !verdict.Precedes(RejectCode.Validity)
            && request.Kind == RequestKind.Replace
            && HasTooManyParties(request, text, handle)
        )
            return _reason
                .For(RejectCode.OrderType)
                .Say(
                    $"with those that it keeps, the order's parties would have over {Attributions.MaxLength} bytes; send fewer"
                );
        if (
            !verdict.Precedes(RejectCode.Validity)
            && request.Type == OrderType.MarketToLimit
            && FindMarketToLimitFault(request, rules, verdict) is { } unpriced
        )
            return unpriced;
        return verdict == RejectCode.None ? null : PreTradeChecks.Explain(verdict, request, text, rules, _reason);
    }

    private bool HasTooManyParties(in Request replace, ReadOnlySpan<byte> text, int handle) =>
        reports.AttributionOf(state.Orders[handle], replace.Attribution.In(text)).Length > Attributions.MaxLength;

    // The order's price is the specialist's, so its value can be checked only now.
    private Reason? FindMarketToLimitFault(in Request request, RuleSnapshot rules, RejectCode verdict)
    {
        var priced = request with
        {
            Price = state.Registry.Instruments[request.Instrument].QuotePrice(state.Orders, request.Side.Opposite()),
        };
        return !priced.Price.Exists
                ? _reason
                    .For(RejectCode.OrderType)
                    .Say(
                        $"the specialist shows no {(request.Side == Side.Buy ? "offer" : "bid")} for a market-to-limit order to reach; send a limit order"
                    )
            : verdict == RejectCode.None && !MaxValueCheck.Passes(priced, rules.Instruments[request.Instrument])
                ? MaxValueCheck.Explain(priced, rules.Instruments[request.Instrument], _reason.For(RejectCode.MaxValue))
            : null;
    }

    private Reason? FindOrderFault(in Request request, ReadOnlySpan<byte> text, int handle)
    {
        var id = request.OriginalId.In(text);
        ref readonly var order = ref state.Orders[handle];
        if (handle == OrderStore.None && id.IsEmpty)
            return _reason
                .For(RejectCode.UnknownOrder)
                .Say($"this session has no order with that OrderID(37); name one that is live");
        if (handle == OrderStore.None)
            return _reason.For(RejectCode.UnknownOrder).Say($"this session has no order {id}; name one that is live");

        var finder = new OrderFinder(state);
        var latestId = state.Ids.TextOf(order.Name);
        bool isByLatestId = latestId.SequenceEqual(id);
        var name = isByLatestId ? id : finder.NameOf(handle, request.Session, id);
        if (order.Instrument != request.Instrument || order.Side != request.Side)
            return _reason
                .For(RejectCode.UnknownOrder)
                .Say(
                    $"{name} is a {(order.Side == Side.Buy ? "buy" : "sell")} of {state.InstrumentOf(order).Isin}; send the same side and instrument"
                );
        if (!order.IsLive)
            return _reason
                .For(RejectCode.TooLate)
                .Say(
                    $"{name} is already {order.Status switch { OrderStatus.Filled => "filled", OrderStatus.Expired => "expired", _ => "cancelled" }}"
                );

        // A member that knows only an earlier name has missed a replace, unless it also gives the order's own id.
        bool isByEarlierId =
            !isByLatestId && request.OrderId != order.Id && finder.IsNameOf(handle, request.Session, id);
        return isByEarlierId
            ? _reason.For(RejectCode.UnknownOrder).Say($"{id} has been replaced; name it as {latestId}")
            : null;
    }
}
