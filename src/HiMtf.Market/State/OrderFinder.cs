using HiMtf.Market.Orders;

namespace HiMtf.Market.State;

/// <summary>Finds the order that a cancel, a replace or a status request means, among its session's own.</summary>
internal readonly struct OrderFinder(MarketState state)
{
    /// <summary>
    /// By a ClOrdID that it has had; else by its OrderID; else by that of a refused request about it.
    /// </summary>
    public int Find(in Request request, ReadOnlySpan<byte> text, ReadOnlySpan<byte> clOrdId)
    {
        int name = FindName(request.Session, clOrdId);
        int named = state.Ids.OrderOf(name);
        if (Reaches(request, text, named))
            return named;

        int numbered = request.OrderId == 0 ? OrderStore.None : state.Orders.Find(request.OrderId);
        if (Reaches(request, text, numbered))
            return numbered;

        int refused = state.Ids.OrderOfRefused(name);
        return Reaches(request, text, refused) ? refused : OrderStore.None;
    }

    /// <summary>An order stays with the firm that entered it, and with the hub's client that it came from.</summary>
    public bool Reaches(in Request request, ReadOnlySpan<byte> text, int handle)
    {
        if (handle == OrderStore.None)
            return false;
        ref readonly var order = ref state.Orders[handle];
        var session = state.Registry.Sessions[request.Session];
        bool isOwn = order.Session == session.Index && order.Firm == session.Firm.Index;
        return isOwn && !order.Has(OrderFlags.Quote) && OrderCriteria.OfClient(request, text).Match(order, state);
    }

    /// <summary>Whether this is a ClOrdID that the order has, or has had.</summary>
    public bool IsNameOf(int handle, ushort session, ReadOnlySpan<byte> clOrdId) =>
        state.Ids.OrderOf(FindName(session, clOrdId)) == handle;

    /// <summary>What an answer calls the order: the request's name for it, unless that was never the order's.</summary>
    public ReadOnlySpan<byte> NameOf(int handle, ushort session, ReadOnlySpan<byte> clOrdId) =>
        handle == OrderStore.None || IsNameOf(handle, session, clOrdId)
            ? clOrdId
            : state.Ids.TextOf(state.Orders[handle].Name);

    private int FindName(ushort session, ReadOnlySpan<byte> clOrdId) =>
        clOrdId.IsEmpty ? IdRegister.None : state.Ids.Find(session, clOrdId);
}
