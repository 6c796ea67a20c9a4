using System.Numerics;
using System.Runtime.CompilerServices;

namespace HiMtf.Market;

/// <summary>An append-only array in chunks that never move, so that growing costs the same at any size.</summary>
internal sealed class Slab<T> : IDisposable
    where T : unmanaged
{
    // Chunks of 32 MiB or more come straight from the system and go straight back to it.
    private static readonly int _shift = BitOperations.Log2((uint)(((32 << 20) - 1) / Unsafe.SizeOf<T>())) + 1;

    private NativeList<NativeList<T>> _chunks;

    public int Count { get; private set; }

    public int ChunkCount => _chunks.Count;

    private static int ChunkLength => 1 << _shift;

    public ref T this[int index] => ref _chunks[index >> _shift][index & (ChunkLength - 1)];

    public Span<T> Chunk(int chunk) => _chunks[chunk].Items;

    /// <summary>The items from <paramref name="index"/> to the end of its chunk.</summary>
    public Span<T> From(int index) => _chunks[index >> _shift].Items[(index & (ChunkLength - 1))..];

    /// <summary>Adds a run of zeroed items in one chunk, and returns the index of the first.</summary>
    public int Add(int count = 1)
    {
        int room = (_chunks.Count << _shift) - Count;
        if (room < count)
        {
            if (room > 0)
                Extend(room);
            _chunks.Add(default);
            _chunks[^1].Reserve(ChunkLength);
        }

        Extend(count);
        return Count - count;
    }

    /// <summary>Adds as many of <paramref name="count"/> items as fit one chunk, for the caller to fill.</summary>
    public Span<T> AddUpTo(int count) => From(Add(Math.Min(count, ChunkLength - (Count & (ChunkLength - 1)))));

    public void Dispose()
    {
        foreach (ref var chunk in _chunks.Items)
            chunk.Dispose();
        _chunks.Dispose();
        Count = 0;
    }

    private void Extend(int count)
    {
        _chunks[^1].Extend(count);
        Count += count;
    }
}
