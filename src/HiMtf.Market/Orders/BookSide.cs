using System.Runtime.InteropServices;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>The orders at one price, in order of time.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Level
{
    public Price Price;
    public long Quantity;
    public OrderList<LevelLinks> Orders;
}

/// <summary>
/// The bids or the offers of one instrument, from the worst level to the best, so that most changes move nothing. The
/// levels lie in pages, so that a change deep in a large book moves only one page.
/// </summary>
internal struct BookSide(Side side, long version = 0) : IDisposable
{
    private const int MaxLevelsPerPage = 128;

    // No page is empty, unless it is the only one.
    private NativeList<Page> _pages;

    /// <summary>
    /// Counts its changes, so that market data can tell cheaply that there are none. It is not stored.
    /// </summary>
    public long Version { get; private set; } = version;

    public int Depth { get; private set; }

    public readonly Price BestPrice => Depth == 0 ? default : Best.Price;

    /// <summary>The side must not be empty.</summary>
    public readonly ref readonly Level Best => ref _pages[^1].Levels[^1];

    private readonly long BestIndex => _pages[0].FirstIndex + Depth - 1;

    /// <summary>A level by rank: 0 is the best.</summary>
    public readonly ref readonly Level this[int rank]
    {
        get
        {
            long index = BestIndex - rank;
            ref readonly var page = ref _pages[PageAt(index)];
            return ref page.Levels[(int)(index - page.FirstIndex)];
        }
    }

    /// <summary>The rank of the best level whose price is this one or worse; the depth if there is none.</summary>
    public readonly int RankFrom(Price price)
    {
        if (Depth == 0)
            return 0;
        ref readonly var page = ref _pages[PageFor(price)];
        int index = IndexIn(page, price);
        return (int)(BestIndex - page.FirstIndex) - index + (Has(page, index, price) ? 0 : 1);
    }

    public void Add(OrderStore orders, ref Order order)
    {
        ref var level = ref FindOrAdd(order.Price);
        level.Quantity += order.Leaves;
        level.Orders.InsertByArrival(orders, ref order);
        Version++;
    }

    public void Remove(OrderStore orders, ref Order order)
    {
        int page = PageFor(order.Price);
        int index = IndexIn(_pages[page], order.Price);
        ref var level = ref _pages[page].Levels[index];
        level.Quantity -= order.Leaves;
        level.Orders.Remove(orders, ref order);
        if (level.Orders.Count == 0)
            RemoveLevel(page, index);
        Version++;
    }

    /// <summary>Notes that an order which keeps its place has less left.</summary>
    public void Reduce(Price price, long quantity)
    {
        FindOrAdd(price).Quantity -= quantity;
        Version++;
    }

    public readonly void Save(Stream stream)
    {
        stream.Put(Depth);
        foreach (ref readonly var page in _pages.Items)
            stream.Write(MemoryMarshal.AsBytes(page.Levels.Items));
    }

    public void Load(Stream stream)
    {
        for (int count = stream.Take<int>(); count > 0; count--)
        {
            var level = stream.Take<Level>();
            FindOrAdd(level.Price) = level;
        }
    }

    public void Dispose()
    {
        foreach (ref var page in _pages.Items)
            page.Levels.Dispose();
        _pages.Dispose();
        Depth = 0;
    }

    private static bool Has(in Page page, int index, Price price) =>
        index < page.Levels.Count && page.Levels[index].Price == price;

    private ref Level FindOrAdd(Price price)
    {
        if (_pages.Count == 0)
            _pages.Add(default);
        int pageIndex = PageFor(price);
        ref var page = ref _pages[pageIndex];
        int index = IndexIn(page, price);
        if (Has(page, index, price))
            return ref page.Levels[index];

        if (page.Levels.Count == MaxLevelsPerPage)
        {
            Split(pageIndex);
            return ref FindOrAdd(price);
        }

        page.Levels.Insert(index, new Level { Price = price });
        CountLevels(pageIndex, 1);
        return ref page.Levels[index];
    }

    private void RemoveLevel(int pageIndex, int index)
    {
        ref var levels = ref _pages[pageIndex].Levels;
        levels.RemoveAt(index);
        CountLevels(pageIndex, -1);
        if (levels.Count > 0 || _pages.Count == 1)
            return;
        levels.Dispose();
        _pages.RemoveAt(pageIndex);
    }

    // Only the shorter run of pages is renumbered, so that a change at either end of the book is cheap.
    private void CountLevels(int pageIndex, int change)
    {
        Depth += change;
        if (pageIndex >= _pages.Count / 2)
        {
            foreach (ref var better in _pages.Items[(pageIndex + 1)..])
                better.FirstIndex += change;
        }
        else
        {
            foreach (ref var page in _pages.Items[..(pageIndex + 1)])
                page.FirstIndex -= change;
        }
    }

    private void Split(int pageIndex)
    {
        const int Half = MaxLevelsPerPage / 2;
        ref var full = ref _pages[pageIndex];
        var better = new Page { FirstIndex = full.FirstIndex + Half };
        full.Levels.Items[Half..].CopyTo(better.Levels.Extend(Half));
        full.Levels.Truncate(Half);
        _pages.Insert(pageIndex + 1, better);
    }

    // The page that holds the level at an index.
    private readonly int PageAt(long index)
    {
        int low = 0;
        int high = _pages.Count - 1;
        if (_pages[high].FirstIndex <= index)
            return high;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            if (_pages[middle].FirstIndex <= index)
                low = middle;
            else
                high = middle - 1;
        }

        return low;
    }

    // The first page with a level at this price or better; or else the last page.
    private readonly int PageFor(Price price)
    {
        int low = 0;
        int high = _pages.Count - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (side.Accepts(_pages[middle].Levels[^1].Price, price))
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    // The first level of a page whose price is this one or better.
    private readonly int IndexIn(in Page page, Price price)
    {
        var levels = page.Levels.Items;
        int low = 0;
        int high = levels.Length;
        if (high > 0 && levels[^1].Price == price)
            return high - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (side.Accepts(levels[middle].Price, price))
                high = middle;
            else
                low = middle + 1;
        }

        return low;
    }

    private struct Page
    {
        public NativeList<Level> Levels;

        /// <summary>The index of its worst level. Indexes run on from page to page, and may start anywhere.</summary>
        public long FirstIndex;
    }
}
