using HiMtf.Market.Commands;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Operations;

/// <summary>What a plan says of the orders in instruments that it restricts.</summary>
internal static class Restrictions
{
    public static Plan Restricting(this Plan plan, MarketState state, IEnumerable<RiskLimit> limits, long nowUs)
    {
        var isFrozen = state
            .FindRestricted(limits)
            .ToLookup(handle => state.IsFrozen(state.InstrumentOf(state.Orders[handle]), nowUs));
        plan = plan.Cancelling(CancelledOrders.Sum(plan.Result.Cancelled, state.OrdersAmong(isFrozen[false])));
        int waiting = isFrozen[true].Count();
        if (waiting == 0)
            return plan;
        return plan.Warning($"Orders in a frozen auction book can still trade, and are then cancelled: {waiting}.");
    }
}
