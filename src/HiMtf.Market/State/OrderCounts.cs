using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Requests;

namespace HiMtf.Market.State;

/// <summary>Counts the orders that a command would cancel. It walks lists and levels, and only a few orders.</summary>
internal static class OrderCounts
{
    public static CancelledOrders OrdersOf(this MarketState state, MemberSession session) =>
        state.OrdersIn(session.Orders);

    /// <summary>None, unless the session is connected and has cancel on disconnect.</summary>
    public static CancelledOrders OrdersLostAtDisconnect(this MarketState state, MemberSession session) =>
        session is { Presence.IsConnected: true, Membership.CancelOnDisconnectMs: not null }
            ? state.OrdersOf(session)
            : CancelledOrders.None;

    /// <summary>These orders, and the other side of each quote among them.</summary>
    public static CancelledOrders OrdersAmong(this MarketState state, IEnumerable<int> handles)
    {
        var ids = handles
            .SelectMany(handle => state.OrdersGoingWith(state.Orders[handle]).FirstIds)
            .Distinct()
            .ToList();
        return new CancelledOrders(ids.Count, [.. ids.Take(CancelledOrders.MaxIds)]);
    }

    /// <summary>The immediate orders that wait for a specialist, and cannot outlast a halt.</summary>
    public static CancelledOrders OrdersLostAtHalt(this MarketState state, Instrument instrument)
    {
        List<long> ids = [];
        foreach (int handle in instrument.Queue.In(state.Orders))
        {
            if (state.Orders[handle] is { AwaitsCancel: false } order && order.Validity.IsImmediate())
                ids.Add(order.Id);
        }

        return ids.Count == 0 ? CancelledOrders.None : new(ids.Count, [.. ids.Take(CancelledOrders.MaxIds)]);
    }

    /// <summary>One order; or for a side of a quote, each side that is live.</summary>
    public static CancelledOrders OrdersGoingWith(this MarketState state, in Order order)
    {
        var quote = state.InstrumentOf(order).Quote;
        int[] handles = order.Has(OrderFlags.Quote) ? [quote.Bid, quote.Offer] : [order.Handle];
        long[] ids = [.. handles.Where(state.Orders.IsLive).Select(handle => state.Orders[handle].Id)];
        return new CancelledOrders(ids.Length, ids);
    }

    private static CancelledOrders OrdersIn<TLinks>(this MarketState state, in OrderList<TLinks> orders)
        where TLinks : struct, ILinkField
    {
        List<long> ids = [];
        foreach (int handle in orders.In(state.Orders))
        {
            if (ids.Count == CancelledOrders.MaxIds)
                break;
            ids.Add(state.Orders[handle].Id);
        }

        return new CancelledOrders(orders.Count, ids);
    }
}
