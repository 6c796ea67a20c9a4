using System.Text;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>What a plan says of the orders in instruments that it restricts.</summary>
internal static class Restrictions
{
    /// <param name="newCollars">Those outside which the plan has counted the orders already.</param>
    public static Plan Restricting(
        this Plan plan,
        MarketState state,
        IEnumerable<RiskLimit> limits,
        long nowUs,
        IReadOnlyDictionary<Instrument, PriceRange>? newCollars = null
    )
    {
        List<CancelledOrders> cancelled = [];
        int waiting = 0;
        foreach (var found in state.FindRestricted(limits).GroupBy(each => (each.Instrument, each.Session)))
        {
            var (instrument, session) = found.Key;
            PriceRange? collar = newCollars?.TryGetValue(instrument, out var range) == true ? range : null;
            var orders = state.CountOrders(
                instrument,
                session,
                FilterFor(state, found.Select(each => each.Scope), collar)
            );
            if (state.IsFrozen(instrument, nowUs))
                waiting += orders.Count;
            else
                cancelled.Add(orders);
        }

        return plan.Cancelling(CancelledOrders.Sum(cancelled) with { Frozen = waiting });
    }

    private static Predicate<int>? FilterFor(MarketState state, IEnumerable<RiskScopeName> scopes, PriceRange? collar)
    {
        var accounts = scopes.Select(scope => scope.Account).ToHashSet();
        bool takesAll = accounts.Contains(null);
        if (takesAll && collar is null)
            return null;

        // Orders in a row mostly share their attribution.
        (int Attribution, bool IsRestricted) last = (-1, takesAll);
        return handle =>
        {
            ref readonly var order = ref state.Orders[handle];
            if (!takesAll && order.Attribution != last.Attribution)
                last = (order.Attribution, accounts.Contains(Encoding.Latin1.GetString(state.AccountOf(order))));
            return last.IsRestricted && (collar is null || !state.GoesForCollar(handle, collar.Value));
        };
    }
}
