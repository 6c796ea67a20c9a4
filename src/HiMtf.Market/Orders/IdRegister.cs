using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>
/// The texts that orders refer to: every ClOrdID used today, and each distinct attribution. A name is the position of
/// an entry, and zero is none.
/// </summary>
/// <remarks>
/// The index is larger than any cache, and most members count their ids up. So ids that differ only in the low four bits
/// of their last byte form a family with one slot, and nine lookups in ten find it where the last one left it.
/// </remarks>
internal sealed class IdRegister : IDisposable
{
    public const int None = 0;

    private const ushort AttributionOwner = ushort.MaxValue, QuoteOwner = ushort.MaxValue - 1;
    private const int HeaderWords = 4;
    private const int MaxWords = int.MaxValue / 10 * 9;

    private readonly HashIndex _index = new();
    private int _lastAttribution;

    public IdRegister() => Words.Add(HeaderWords);

    /// <summary>The number of ClOrdIDs.</summary>
    public int Count { get; private set; }

    private Slab<int> Words { get; } = new();

    public bool IsFull(int maxCount) => Count >= maxCount || Words.Count >= MaxWords;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> TextOf(int name) => TextOf(ref EntryOf(name));

    /// <summary>The order that a ClOrdID names. A refused request names none.</summary>
    public int OrderOf(int name) => EntryOf(name).Order;

    /// <summary>The ClOrdID that the same order had before this one.</summary>
    public int PreviousOf(int name) => EntryOf(name).Previous;

    public int Find(ushort session, ReadOnlySpan<byte> id)
    {
        ref int newest = ref FindFamily(session, id, HashOfFamily(session, id));
        int name = Unsafe.IsNullRef(ref newest) ? None : newest;
        while (name != None && TextOf(name)[^1] != id[^1])
            name = EntryOf(name).Sibling;
        return name;
    }

    public int Add(ushort session, ReadOnlySpan<byte> id, int order = OrderStore.None, int previous = None)
    {
        int name = Words.Add(HeaderWords + WordsFor(id.Length));
        ref var entry = ref EntryOf(name);
        entry = new Entry((ushort)id.Length, session, order, previous, None);
        id.CopyTo(TextOf(ref entry));
        entry.Sibling = Index(name, session, id);
        return name;
    }

    /// <summary>Makes room for the id of a quote. That need not be unique, and is written over by the next.</summary>
    public int AddQuoteId()
    {
        int name = Words.Add(HeaderWords + WordsFor(Request.MaxIdLength));
        EntryOf(name).Owner = QuoteOwner;
        return name;
    }

    public void SetQuoteId(int name, ReadOnlySpan<byte> id)
    {
        ref var entry = ref EntryOf(name);
        entry.Length = (ushort)Math.Min(id.Length, Request.MaxIdLength);
        id.CopyTo(TextOf(ref entry));
    }

    public int AddAttribution(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty)
            return None;
        if (!TextOf(_lastAttribution).SequenceEqual(text))
            _lastAttribution = Find(AttributionOwner, text) is not None and var known ? known : Add(AttributionOwner, text);
        return _lastAttribution;
    }

    public void Save(Stream stream) => stream.PutAll(Words, from: HeaderWords);

    /// <summary>The index is seeded afresh in each process, so it is built again and not stored.</summary>
    public void Load(Stream stream)
    {
        stream.TakeAll(Words);
        for (int name = HeaderWords; name < Words.Count;)
        {
            // An entry never spans two blocks, and the end of a block is left as zeros.
            var entry = Words[name] == 0 ? default : EntryOf(name);
            if (entry is { Length: > 0, Owner: not QuoteOwner })
                Index(name, entry.Owner, TextOf(name));
            name += entry == default ? 1 : HeaderWords + WordsFor(entry.Owner == QuoteOwner ? Request.MaxIdLength : entry.Length);
        }
    }

    public void Dispose()
    {
        Words.Dispose();
        _index.Dispose();
    }

    private static int WordsFor(int length) => (length + sizeof(int) - 1) / sizeof(int);

    private static uint HashOfFamily(ushort owner, ReadOnlySpan<byte> text) => BytesComparer.Hash(text[..^1], owner | (text[^1] >> 4 << 16));

    // Add made room for the text right behind its entry.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<byte> TextOf(ref Entry entry) => MemoryMarshal.CreateSpan(ref Unsafe.As<Entry, byte>(ref Unsafe.Add(ref entry, 1)), entry.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry EntryOf(int name) => ref Unsafe.As<int, Entry>(ref Words[name]);

    /// <returns>The slot that holds the family's newest name, or a null reference.</returns>
    private ref int FindFamily(ushort owner, ReadOnlySpan<byte> text, uint hash)
    {
        foreach (ref int newest in _index.Find(hash))
        {
            ref var entry = ref EntryOf(newest);
            var other = TextOf(ref entry);
            if (entry.Owner == owner && other[^1] >> 4 == text[^1] >> 4 && other[..^1].SequenceEqual(text[..^1]))
                return ref newest;
        }

        return ref Unsafe.NullRef<int>();
    }

    /// <returns>The name that was the newest of its family until now.</returns>
    private int Index(int name, ushort owner, ReadOnlySpan<byte> text)
    {
        Count += owner == AttributionOwner ? 0 : 1;
        uint hash = HashOfFamily(owner, text);
        ref int newest = ref FindFamily(owner, text, hash);
        if (Unsafe.IsNullRef(ref newest))
        {
            _index.Add(hash, name);
            return None;
        }

        (name, newest) = (newest, name);
        return name;
    }

    private record struct Entry(ushort Length, ushort Owner, int Order, int Previous, int Sibling);
}
