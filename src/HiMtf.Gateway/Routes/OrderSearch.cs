using System.Text;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>Finds orders in the core's state. Each method is one short query.</summary>
/// <param name="isLive">Only the live orders, or only the others; or null for both.</param>
internal sealed class OrderSearch(SearchFilter filter, bool? isLive = null) : IPagedSearch
{
    public List<OrderView> Found { get; } = [];
    public bool IsPageFull => Found.Count >= Paging.PageLength;

    /// <summary>
    /// The texts that a ClOrdID may have been sent as. FIX says Latin-1, and many engines send UTF-8.
    /// </summary>
    public static byte[][] FormsOf(string clOrdId) =>
        Ascii.IsValid(clOrdId)
            ? [Encoding.ASCII.GetBytes(clOrdId)]
            : [Encoding.Latin1.GetBytes(clOrdId), Encoding.UTF8.GetBytes(clOrdId)];

    /// <summary>For a filter with no instrument.</summary>
    public List<OrderView> FindNewestLive(VenueState state) =>
        Take(state, NewestLive(state.Market).Take(Paging.PageLength));

    public List<OrderView> FindNamed(VenueState state, string clOrdId)
    {
        var ids = state.Market.Ids;
        var handles = state.Market.Registry.Sessions.SelectMany(session =>
            FormsOf(clOrdId).Select(id => ids.OrderOf(ids.Find(session.Index, id)))
        );
        return Take(state, handles.Where(handle => handle != OrderStore.None));
    }

    public long? GoOn(VenueState state, long beforeId)
    {
        var orders = state.Market.Orders;
        int handle = beforeId == long.MaxValue ? orders.Last + 1 : orders.Find(beforeId);
        int oldest = Math.Max(1, handle - Paging.RowsPerQuery);
        while (handle > oldest && !IsPageFull)
        {
            handle--;
            Consider(state, handle);
        }

        return handle <= 1 ? null : orders.Read(handle).Id;
    }

    private List<OrderView> Take(VenueState state, IEnumerable<int> handles)
    {
        foreach (int handle in handles.TakeWhile(_ => !IsPageFull))
            Consider(state, handle);
        return Found;
    }

    private void Consider(VenueState state, int handle)
    {
        if (isLive is { } wanted && state.Market.Orders.IsLive(handle) != wanted)
            return;

        // An order's own firm counts: a session that has moved still has the ids that it sent for its old firm.
        var order = state.Market.Orders.Read(handle);
        if (filter.Allows(order))
            Found.Add(OrderView.Of(state, order));
    }

    private List<MemberSession> SessionsIn(MarketState market) => filter.Firm?.Sessions ?? market.Registry.Sessions;

    // Merges the sessions' lists from their ends. The queue gives its lowest priority first, hence the minus.
    private IEnumerable<int> NewestLive(MarketState market)
    {
        var ends = new PriorityQueue<int, int>();
        foreach (var session in SessionsIn(market).Where(session => session.Orders.Count > 0))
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
