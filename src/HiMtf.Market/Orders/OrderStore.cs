using HiMtf.Market.Memory;

namespace HiMtf.Market.Orders;

/// <summary>The day's orders, in order of id. A handle is a position here, and is good until midnight.</summary>
internal sealed class OrderStore : IDisposable
{
    public const int None = 0;

    public OrderStore() => Slab.Add();

    public Slab<Order> Slab { get; } = new();

    public ref Order this[int handle] => ref Slab[handle];

    public int Add(in Order order)
    {
        int handle = Slab.Add();
        Slab[handle] = order;
        return handle;
    }

    public int Find(long orderId)
    {
        // Today's ids have no gaps, so only an order from an earlier day needs the search.
        int low = 1;
        int high = Slab.Count - 1;
        long guess = high - (Slab[high].Id - orderId);
        if (guess >= low && guess <= high && Slab[(int)guess].Id == orderId)
            return (int)guess;

        while (low <= high)
        {
            int middle = (low + high) >>> 1;
            long id = Slab[middle].Id;
            if (id == orderId)
                return middle;
            if (id < orderId)
                low = middle + 1;
            else
                high = middle - 1;
        }

        return None;
    }

    public void Dispose() => Slab.Dispose();
}
