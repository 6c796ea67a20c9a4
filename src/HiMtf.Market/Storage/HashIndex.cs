using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HiMtf.Market.Storage;

/// <summary>
/// Maps 32-bit hashes to numbers by extendible hashing. It grows by splitting one page, where a plain hash table would
/// stop the market to rehash millions of entries.
/// </summary>
internal sealed class HashIndex : IDisposable
{
    // The high bits of a hash pick a page of 4 KiB, and the low ones a bucket. A full bucket spills into the next.
    private const int BucketsPerPage = 64;
    private const int MaxFill = BucketsPerPage * Bucket.Slots * 3 / 4;

    private Slab<Bucket> _buckets;
    private NativeList<Page> _pages;
    private NativeList<int> _directory;
    private int _depth;

    public HashIndex() => _directory.Add(AddPage(depth: 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matches Find(uint hash) => new(ref FirstOf(PageOf(hash)), KeyOf(hash));

    /// <summary>Starts to fetch the cache line that a search for this hash, and then an addition, will need.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(uint hash) => Caches.Prefetch(ref At(ref FirstOf(PageOf(hash)), HomeOf(hash)));

    public void Add(uint hash, int value)
    {
        while (_pages[PageOf(hash)].Count >= MaxFill)
            Split(hash);
        Put(PageOf(hash), KeyOf(hash), value);
    }

    public void Dispose()
    {
        _buckets.Dispose();
        _pages.Dispose();
        _directory.Dispose();
    }

    // A key of zero marks an empty slot.
    private static uint KeyOf(uint hash) => hash | 1;

    private static uint HomeOf(uint hash) => hash >> 1;

    /// <param name="index">It wraps round the page.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Bucket At(ref Bucket first, uint index) => ref Unsafe.Add(ref first, index % BucketsPerPage);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PageOf(uint hash) => _directory[(int)((ulong)hash >> (32 - _depth))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Bucket FirstOf(int page) => ref _buckets[page * BucketsPerPage];

    private int AddPage(int depth)
    {
        _buckets.Add(BucketsPerPage);
        _pages.Add(new Page(depth, Count: 0));
        return _pages.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int page, uint key, int value)
    {
        ref var first = ref FirstOf(page);
        uint index = HomeOf(key);
        while (At(ref first, index).IsFull)
            index++;

        ref var bucket = ref At(ref first, index);
        int slot = BitOperations.TrailingZeroCount(bucket.SlotsWith(0));
        bucket.Keys[slot] = key;
        bucket.Values[slot] = value;
        _pages[page].Count++;
    }

    private void Split(uint hash)
    {
        int low = PageOf(hash);
        int depth = _pages[low].Depth + 1;
        if (depth > _depth)
            DoubleDirectory();

        // The new page takes the upper half of the old one's run in the directory.
        int high = AddPage(depth);
        int width = 1 << (_depth - depth);
        int highPrefix = (int)((hash >> (32 - depth)) | 1);
        _directory.Items.Slice(highPrefix * width, width).Fill(high);

        Span<Bucket> before = stackalloc Bucket[BucketsPerPage];
        var buckets = _buckets.From(low * BucketsPerPage)[..BucketsPerPage];
        buckets.CopyTo(before);
        buckets.Clear();
        _pages[low] = new Page(depth, Count: 0);
        foreach (ref readonly var bucket in before)
        {
            for (int slot = 0; slot < Bucket.Slots && bucket.Keys[slot] != 0; slot++)
            {
                bool isHigh = ((bucket.Keys[slot] >> (32 - depth)) & 1) == 1;
                Put(isHigh ? high : low, bucket.Keys[slot], bucket.Values[slot]);
            }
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
    internal ref struct Matches
    {
        private readonly ref Bucket _first;
        private readonly uint _key;
        private uint _index;
        private uint _slotsLeft;
        private int _slot;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Matches(ref Bucket first, uint key)
        {
            _first = ref first;
            _key = key;
            _index = HomeOf(key);
            _slotsLeft = At(ref first, _index).SlotsWith(key);
        }

        public readonly ref int Current => ref At(ref _first, _index).Values[_slot];

        public readonly Matches GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            while (_slotsLeft == 0)
            {
                if (!At(ref _first, _index).IsFull)
                    return false;
                _slotsLeft = At(ref _first, ++_index).SlotsWith(_key);
            }

            _slot = BitOperations.TrailingZeroCount(_slotsLeft);
            _slotsLeft &= _slotsLeft - 1;
            return true;
        }
    }

    /// <summary>One cache line, whose slots are filled in order and searched in one comparison.</summary>
    internal struct Bucket
    {
        public const int Slots = 8;

        public Row<uint> Keys;
        public Row<int> Values;

        public readonly bool IsFull => Keys[Slots - 1] != 0;

        /// <returns>A bit for each.</returns>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly uint SlotsWith(uint key) =>
            Vector256.Equals(Vector256.Create<uint>(Keys), Vector256.Create(key)).ExtractMostSignificantBits();
    }

    [InlineArray(Bucket.Slots)]
    internal struct Row<T>
    {
        private T _first;
    }

    /// <param name="Depth">How many high bits its hashes share.</param>
    private record struct Page(int Depth, int Count);
}
