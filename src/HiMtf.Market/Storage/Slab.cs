using System.Runtime.CompilerServices;

namespace HiMtf.Market.Storage;

/// <summary>
/// An append-only array in blocks that never move, so that growing costs the same at any size. Keep it in a field and
/// never copy it.
/// </summary>
internal unsafe struct Slab<T> : IDisposable
    where T : unmanaged
{
    private NativeList<nint> _blocks;

    public int Count { get; private set; }

    private static uint PerBlock => Blocks.Length / (uint)sizeof(T);

    /// <summary>An index past the count, but within a block, is a zeroed item: never other memory.</summary>
    public readonly ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref ((T*)_blocks[(int)((uint)index / PerBlock)])[(uint)index % PerBlock];
    }

    /// <summary>The items from <paramref name="index"/> to the end of its block, used or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Span<T> From(int index) =>
        new(Unsafe.AsPointer(ref this[index]), (int)(PerBlock - ((uint)index % PerBlock)));

    /// <summary>Adds a run of zeroed items in one block, and returns the index of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(int count = 1)
    {
        if (Count + count > _blocks.Count * PerBlock)
            AddBlock();
        Count += count;
        return Count - count;
    }

    /// <summary>Adds as many of <paramref name="count"/> items as fit one block, for the caller to fill.</summary>
    public Span<T> AddUpTo(int count)
    {
        count = Math.Min(count, (int)(PerBlock - (Count % PerBlock)));
        return From(Add(count))[..count];
    }

    /// <summary>Gives back the end of the last run that was added. It must still be zeros.</summary>
    public void Truncate(int count) => Count = Math.Min(Count, count);

    public void Dispose()
    {
        foreach (nint block in _blocks.Items)
            Blocks.Free(block);
        _blocks.Dispose();
        Count = 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddBlock()
    {
        Count = checked((int)(_blocks.Count * PerBlock));
        _blocks.Add(Blocks.Take());
    }
}
