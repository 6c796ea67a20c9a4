using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HiMtf.Market.Storage;

/// <summary>
/// A list outside the managed heap, so that order flow gives the garbage collector nothing to do. Keep it in a field
/// and never copy it. Growing may move it: hold no reference to an item across an insertion.
/// </summary>
internal unsafe struct NativeList<T> : IDisposable
    where T : unmanaged
{
    private T* _items;
    private int _capacity;

    public int Count { get; private set; }

    public readonly Span<T> Items
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.AsRef<T>(_items), Count);
    }

    public readonly ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Items[index];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        if (Count == _capacity)
            Reserve(Math.Max(4, _capacity * 2));
        _items[Count++] = item;
    }

    public void Insert(int index, in T item)
    {
        Add(item);
        if (index == Count - 1)
            return;
        Items[index..^1].CopyTo(Items[(index + 1)..]);
        Items[index] = item;
    }

    public void RemoveAt(int index)
    {
        if (index < Count - 1)
            Items[(index + 1)..].CopyTo(Items[index..]);
        Count--;
    }

    public void RemoveFirst(int count)
    {
        Items[count..].CopyTo(Items);
        Count -= count;
    }

    /// <summary>Adds <paramref name="count"/> zeroed items.</summary>
    public Span<T> Extend(int count)
    {
        if (Count + count > _capacity)
            Reserve(Math.Max(Count + count, _capacity * 2));
        Count += count;
        var added = Items[^count..];
        added.Clear();
        return added;
    }

    public void Truncate(int count) => Count = Math.Min(Count, count);

    public void Clear() => Count = 0;

    public void Dispose()
    {
        NativeMemory.Free(_items);
        this = default;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Reserve(int capacity)
    {
        _items = (T*)NativeMemory.Realloc(_items, (nuint)capacity * (nuint)sizeof(T));
        _capacity = capacity;
    }
}
