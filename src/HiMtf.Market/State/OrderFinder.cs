using HiMtf.Market.Orders;

namespace HiMtf.Market.State;

/// <summary>Finds the order that a cancel, a replace or a status request means, among its session's own.</summary>
internal readonly struct OrderFinder(MarketState state)
{
    /// <summary>
    /// By a ClOrdID that it has had; else by its OrderID; else by that of a refused request about it.
    /// </summary>
    public int Find(ushort session, ReadOnlySpan<byte> clOrdId, long orderId)
    {
        int name = FindName(session, clOrdId);
        int handle = state.Ids.OrderOf(name);
        if (handle != OrderStore.None)
            return handle;

        handle = orderId == 0 ? OrderStore.None : state.Orders.Find(orderId);
        ref readonly var order = ref state.Orders[handle];
        bool isOwn = handle != OrderStore.None && order.Session == session && !order.Has(OrderFlags.Quote);
        return isOwn ? handle : state.Ids.OrderOfRefused(name);
    }

    /// <summary>Whether this is a ClOrdID that the order has, or has had.</summary>
    public bool IsNameOf(int handle, ushort session, ReadOnlySpan<byte> clOrdId) =>
        state.Ids.OrderOf(FindName(session, clOrdId)) == handle;

    /// <summary>What an answer calls the order: the request's name for it, unless that was never the order's.</summary>
    public ReadOnlySpan<byte> NameOf(int handle, ushort session, ReadOnlySpan<byte> clOrdId) =>
        IsNameOf(handle, session, clOrdId) ? clOrdId : state.Ids.TextOf(state.Orders[handle].Name);

    private int FindName(ushort session, ReadOnlySpan<byte> clOrdId) =>
        clOrdId.IsEmpty ? IdRegister.None : state.Ids.Find(session, clOrdId);
}
