using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>The orders at one price, in order of time.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Level
{
    public Price Price;
    public long Quantity;
    public OrderList<LevelLinks> Orders;
}

/// <summary>The bids or the offers of one instrument. The best level is last, so most changes move nothing.</summary>
internal struct BookSide(Side side, long version = 0) : IDisposable
{
    private NativeList<Level> _levels;

    /// <summary>Counts its changes, so that market data can tell cheaply that there are none. It is not stored.</summary>
    public long Version { get; private set; } = version;

    public readonly int Depth => _levels.Count;

    /// <summary>A level by rank: 0 is the best.</summary>
    public readonly ref readonly Level this[int rank] => ref _levels[_levels.Count - 1 - rank];

    public readonly Price BestPrice => Depth == 0 ? default : this[0].Price;

    public void Add(OrderStore orders, int handle)
    {
        ref readonly var order = ref orders[handle];
        int index = IndexOf(order.Price);
        if (index == _levels.Count || _levels[index].Price != order.Price)
            _levels.Insert(index, new Level { Price = order.Price });
        ref var level = ref _levels[index];
        Version++;
        level.Quantity += order.Leaves;
        level.Orders.Append(orders, handle);
    }

    public void Remove(OrderStore orders, int handle)
    {
        ref readonly var order = ref orders[handle];
        int index = IndexOf(order.Price);
        ref var level = ref _levels[index];
        Version++;
        level.Quantity -= order.Leaves;
        level.Orders.Remove(orders, handle);
        if (level.Orders.Count == 0)
            _levels.RemoveAt(index);
    }

    /// <summary>Notes that an order which keeps its place has less left.</summary>
    public void Reduce(Price price, long quantity)
    {
        Version++;
        _levels[IndexOf(price)].Quantity -= quantity;
    }

    public readonly void Save(Stream stream) => stream.PutAll<Level>(_levels.Items);

    public void Load(Stream stream) => stream.TakeAll(ref _levels);

    public void Dispose() => _levels.Dispose();

    // The first level whose price is this one or better.
    private readonly int IndexOf(Price price)
    {
        var levels = _levels.Items;
        int low = 0, high = levels.Length;
        if (high > 0 && levels[^1].Price == price)
            return high - 1;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = side.Accepts(levels[middle].Price, price) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
