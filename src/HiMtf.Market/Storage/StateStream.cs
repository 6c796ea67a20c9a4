using System.Runtime.InteropServices;

namespace HiMtf.Market.Storage;

/// <summary>Puts values and arrays in a snapshot as they lie in memory, each array after its length.</summary>
internal static class StateStream
{
    public static void Put<T>(this Stream stream, in T value)
        where T : unmanaged => stream.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    public static void PutAll<T>(this Stream stream, ReadOnlySpan<T> items)
        where T : unmanaged
    {
        stream.Put(items.Length);
        stream.Write(MemoryMarshal.AsBytes(items));
    }

    public static void PutAll<T>(this Stream stream, in Slab<T> slab, int from = 0)
        where T : unmanaged
    {
        stream.Put(slab.Count - from);
        while (from < slab.Count)
        {
            var block = slab.From(from);
            int count = Math.Min(block.Length, slab.Count - from);
            stream.Write(MemoryMarshal.AsBytes(block[..count]));
            from += count;
        }
    }

    public static void PutJson<T>(this Stream stream, T value) => stream.PutAll<byte>(StoredJson.Pack(value));

    public static T Take<T>(this Stream stream)
        where T : unmanaged
    {
        T value = default;
        stream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    public static void Take<T>(this Stream stream, out T value)
        where T : unmanaged => value = stream.Take<T>();

    public static void TakeAll<T>(this Stream stream, ref NativeList<T> list)
        where T : unmanaged
    {
        int count = stream.Take<int>();

        // A read of nothing would take the next block.
        if (count > 0)
            stream.ReadExactly(MemoryMarshal.AsBytes(list.Extend(count)));
    }

    public static void TakeAll<T>(this Stream stream, ref Slab<T> slab)
        where T : unmanaged
    {
        int end = stream.Take<int>() + slab.Count;
        while (slab.Count < end)
            stream.ReadExactly(MemoryMarshal.AsBytes(slab.AddUpTo(end - slab.Count)));
    }

    /// <summary>For an older format, whose items lack the last fields. Those are left as zeros.</summary>
    public static T Take<T>(this Stream stream, int storedLength)
        where T : unmanaged
    {
        T value = default;
        stream.ReadExactly(MemoryMarshal.AsBytes(new Span<T>(ref value))[..storedLength]);
        return value;
    }

    public static T TakeJson<T>(this Stream stream)
    {
        byte[] packed = new byte[stream.Take<int>()];
        stream.ReadExactly(packed);
        return StoredJson.Unpack<T>(packed);
    }
}
