using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>
/// One instrument's live orders by session and side, so that a mass request costs only what it matches.
/// </summary>
internal struct SessionOrders : IDisposable
{
    // In order of session. An entry stays until midnight.
    private NativeList<Entry> _entries;

    public readonly OrderList<GroupLinks> Of(ushort session, Side side)
    {
        int index = IndexOf(session);
        return Has(index, session) ? ListOf(index, side) : default;
    }

    /// <summary>Those that have an order.</summary>
    public readonly IEnumerable<ushort> FindSessions() =>
        _entries
            .Items.ToArray()
            .Where(entry => entry.Buys.Count + entry.Sells.Count > 0)
            .Select(entry => entry.Session);

    public void Add(OrderStore orders, ref Order order)
    {
        int index = IndexOf(order.Session);
        if (!Has(index, order.Session))
            _entries.Insert(index, new Entry { Session = order.Session });
        ListOf(index, order.Side).Append(orders, ref order);
    }

    public readonly void Remove(OrderStore orders, ref Order order)
    {
        ListOf(IndexOf(order.Session), order.Side).Remove(orders, ref order);
    }

    public void Dispose() => _entries.Dispose();

    private readonly bool Has(int index, ushort session) =>
        index < _entries.Count && _entries[index].Session == session;

    private readonly ref OrderList<GroupLinks> ListOf(int index, Side side) =>
        ref side == Side.Buy ? ref _entries[index].Buys : ref _entries[index].Sells;

    private readonly int IndexOf(ushort session)
    {
        var entries = _entries.Items;
        int low = 0;
        int high = entries.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (entries[middle].Session < session)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    private struct Entry
    {
        public ushort Session;
        public OrderList<GroupLinks> Buys;
        public OrderList<GroupLinks> Sells;
    }
}
