using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>Counts the orders that a command would cancel. It walks lists and levels, and only a few orders.</summary>
internal static class OrderCounts
{
    public static CancelledOrders OrdersOf(this MarketState state, MemberSession session)
    {
        var tally = new OrderTally(state);
        tally.Add(session.Orders);
        return tally.Result;
    }

    /// <summary>None, unless the session is connected and has cancel on disconnect.</summary>
    public static CancelledOrders OrdersLostAtDisconnect(this MarketState state, MemberSession session) =>
        session is { Presence.IsConnected: true, Membership.CancelOnDisconnectMs: not null }
            ? state.OrdersOf(session)
            : CancelledOrders.None;

    /// <summary>The immediate orders that wait for a specialist, and cannot outlast a halt.</summary>
    public static CancelledOrders OrdersLostAtHalt(this MarketState state, Instrument instrument)
    {
        if (instrument.Queue.Count == 0)
            return CancelledOrders.None;
        var tally = new OrderTally(state);
        tally.Add(instrument.Queue, IsLost);
        return tally.Result;

        bool IsLost(int handle) =>
            state.Orders[handle] is { AwaitsCancel: false } order && order.Validity.IsImmediate();
    }

    /// <summary>One order; or for a side of a quote, each side that is live.</summary>
    public static CancelledOrders OrdersGoingWith(this MarketState state, in Order order)
    {
        var quote = state.InstrumentOf(order).Quote;
        int[] handles = order.Has(OrderFlags.Quote) ? [quote.Bid, quote.Offer] : [order.Handle];
        long[] ids = [.. handles.Where(state.Orders.IsLive).Select(handle => state.Orders[handle].Id)];
        return new CancelledOrders(ids.Length, ids);
    }
}
