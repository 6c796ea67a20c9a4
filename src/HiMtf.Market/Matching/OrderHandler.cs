using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Answers new orders, cancels and replaces.</summary>
internal sealed class OrderHandler(
    MarketState state,
    CoreChecks checks,
    OrderReports reports,
    RejectReports rejects,
    ContinuousMatcher matcher,
    SweptOrders swept
)
{
    /// <returns>Whether the order was accepted.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Enter(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        bool isOverridden = new Overrides(state).Cover(request, text, OrderStore.None);
        if (checks.FindFault(request, text, rules, OrderStore.None, isOverridden) is { } fault)
        {
            rejects.RejectOrder(request, text, fault);
            return false;
        }

        var instrument = state.Registry.Instruments[request.Instrument];
        var place = PlaceFor(request, instrument);
        int handle = reports.Accept(request, text, instrument, place, FlagsFor(isOverridden));
        if (place == Place.MatchNow)
            matcher.Match(handle);
        return true;
    }

    /// <returns>Whether the order was cancelled or replaced.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool CancelOrReplace(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        int handle = new OrderFinder(state).Find(request, text, request.OriginalId.In(text));
        swept.TryEnd(state.Orders[handle]);
        bool isOverridden = new Overrides(state).Cover(request, text, handle);
        if (checks.FindFault(request, text, rules, handle, isOverridden) is { } fault)
        {
            rejects.RejectCancelOrReplace(request, text, handle, fault);
            return false;
        }

        if (request.Kind == RequestKind.Cancel)
            reports.CancelOnRequest(handle, request, text);
        else
            Replace(handle, request, text, FlagsFor(isOverridden));
        return true;
    }

    private static Place PlaceFor(in Request request, Instrument instrument)
    {
        if (instrument.Segment == Segment.OrderDriven)
            return Place.Book;
        if (instrument.Status.IsAwaitingSpecialist)
            return Place.Queue;
        if (request.Validity.IsImmediate() || request.Type == OrderType.MarketToLimit)
            return Place.MatchNow;

        // Most orders cannot trade on entry. They go straight to the book, with one outcome and not two.
        return ContinuousMatcher.CanTrade(instrument, request.Side, request.Price) ? Place.MatchNow : Place.Book;
    }

    private static ExecutionFlags FlagsFor(bool isOverridden) =>
        isOverridden ? ExecutionFlags.Overridden : ExecutionFlags.None;

    private void Replace(int handle, in Request request, ReadOnlySpan<byte> text, ExecutionFlags flags)
    {
        ref readonly var order = ref state.Orders[handle];
        if (request.Quantity <= order.Filled)
        {
            reports.Replace(handle, request, text, Place.None, flags);
            return;
        }

        bool keepsPriority = Replacement.KeepsPriority(request, order);
        var place = keepsPriority ? order.Place : PlaceFor(request, state.InstrumentOf(order));
        reports.Replace(handle, request, text, place, keepsPriority ? flags | ExecutionFlags.KeepsPriority : flags);
        if (place == Place.MatchNow)
            matcher.Match(handle);
    }
}
