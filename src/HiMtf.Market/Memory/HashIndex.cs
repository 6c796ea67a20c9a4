namespace HiMtf.Market.Memory;

/// <summary>
/// Maps 32-bit hashes to positive numbers by extendible hashing. It grows by splitting one page, where a plain hash
/// table would stop the market to rehash millions of entries.
/// </summary>
internal sealed class HashIndex : IDisposable
{
    // A page is 4 KiB: its header, then slots that are probed in turn. The high bits of a hash pick the page.
    private const int PageLength = 512;
    private const int SlotCount = PageLength - 1;
    private const int MaxFill = SlotCount * 3 / 4;

    private Slab<Slot> _pages;
    private NativeList<int> _directory;
    private int _depth;

    public HashIndex() => _directory.Add(_pages.Add(PageLength));

    public Matches Find(uint hash) => new(PageAt(PageOf(hash)), hash);

    /// <summary>Starts to fetch the cache lines that a search for this hash, and then an addition, will need.</summary>
    public void Prefetch(uint hash)
    {
        var page = PageAt(PageOf(hash));
        Caches.Prefetch(ref page[0]);
        Caches.Prefetch(ref page[Home(hash)]);
    }

    public void Add(uint hash, int value)
    {
        while (CountOf(PageAt(PageOf(hash))) >= MaxFill)
            Split(hash);
        Put(PageAt(PageOf(hash)), new Slot(hash, value));
    }

    public void Dispose()
    {
        _pages.Dispose();
        _directory.Dispose();
    }

    // The header is a slot too: its value counts the entries, and its hash is how many high bits they all share.
    private static int CountOf(Span<Slot> page) => page[0].Value;

    private static int DepthOf(Span<Slot> page) => (int)page[0].Hash;

    // Scales the low 12 bits to a slot, with no division.
    private static int Home(uint hash) => 1 + (int)((hash & 0xFFF) * SlotCount >> 12);

    private static int After(int slot) => slot == SlotCount ? 1 : slot + 1;

    private static void Put(Span<Slot> page, Slot entry)
    {
        int slot = Home(entry.Hash);
        while (page[slot].Value != 0)
            slot = After(slot);
        page[slot] = entry;
        page[0].Value++;
    }

    private int PageOf(uint hash) => _directory[(int)((ulong)hash >> (32 - _depth))];

    private Span<Slot> PageAt(int index) => _pages.From(index)[..PageLength];

    private void Split(uint hash)
    {
        var low = PageAt(PageOf(hash));
        int depth = DepthOf(low) + 1;
        if (depth > _depth)
            DoubleDirectory();

        // The new page takes the upper half of the old one's run in the directory.
        int added = _pages.Add(PageLength);
        int width = 1 << (_depth - depth);
        int highPrefix = (int)((hash >> (32 - depth)) | 1);
        _directory.Items.Slice(highPrefix * width, width).Fill(added);

        Span<Slot> entries = stackalloc Slot[SlotCount];
        var high = PageAt(added);
        low[1..].CopyTo(entries);
        low.Clear();
        low[0] = new Slot((uint)depth, 0);
        high[0] = low[0];
        foreach (var entry in entries)
        {
            bool isHigh = ((entry.Hash >> (32 - depth)) & 1) == 1;
            if (entry.Value != 0)
                Put(isHigh ? high : low, entry);
        }
    }

    private void DoubleDirectory()
    {
        _directory.Extend(_directory.Count);
        var pages = _directory.Items;
        for (int i = pages.Length - 1; i > 0; i--)
            pages[i] = pages[i / 2];
        _depth++;
    }

    /// <summary>The values stored under one hash.</summary>
    internal ref struct Matches(Span<Slot> page, uint hash)
    {
        private readonly Span<Slot> _page = page;
        private int _slot = Home(hash);

        private int _current;

        public readonly ref int Current => ref _page[_current].Value;

        public readonly Matches GetEnumerator() => this;

        public bool MoveNext()
        {
            while (_page[_slot] is { Value: not 0 } entry)
            {
                _current = _slot;
                _slot = After(_slot);
                if (entry.Hash == hash)
                    return true;
            }

            return false;
        }
    }

    internal struct Slot(uint hash, int value)
    {
        public readonly uint Hash = hash;
        public int Value = value;
    }
}
