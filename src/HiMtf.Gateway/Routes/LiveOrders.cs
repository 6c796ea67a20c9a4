using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>Finds the newest live orders in the core's state, in one short query.</summary>
internal static class LiveOrders
{
    /// <param name="firm">Null for all.</param>
    /// <returns>Null if there is no such firm.</returns>
    public static List<OrderView>? Newest(VenueState state, string? firm)
    {
        var market = state.Market;
        if ((firm is null ? market.Registry.Sessions : market.Registry.FindFirm(firm)?.Sessions) is not { } sessions)
            return null;
        var handles = NewestOf(sessions, market).Take(HistorySearch.PageLength);
        var orders = handles.Select(handle => OrderView.Of(state, market.Orders.Read(handle)));

        // An order's own firm counts, and its session may have moved since.
        return [.. orders.Where(order => new Caller(firm).MaySee(order.Firm))];
    }

    // Merges the sessions' lists from their ends. The queue gives its lowest priority first, hence the minus.
    private static IEnumerable<int> NewestOf(List<MemberSession> sessions, MarketState market)
    {
        var ends = new PriorityQueue<int, int>();
        foreach (var session in sessions.Where(session => session.Orders.Count > 0))
            ends.Enqueue(session.Orders.Last, -session.Orders.Last);
        while (ends.TryDequeue(out int handle, out _))
        {
            yield return handle;
            int earlier = market.Orders[handle].InSession.Previous;
            if (earlier != OrderStore.None)
                ends.Enqueue(earlier, -earlier);
        }
    }
}
