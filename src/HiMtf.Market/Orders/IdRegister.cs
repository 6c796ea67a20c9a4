using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>What a session, a firm or the whole market has put in the day's <see cref="IdRegister"/>.</summary>
/// <param name="Ids">ClOrdIDs.</param>
/// <param name="Words">The memory of those, and of attributions and quote ids, in units of four bytes.</param>
internal readonly record struct IdUsage(long Ids, long Words)
{
    public static IdUsage operator +(IdUsage left, IdUsage right) =>
        new(left.Ids + right.Ids, left.Words + right.Words);
}

/// <summary>
/// The texts that orders refer to: every ClOrdID used today, and each distinct attribution. A name is the position of
/// an entry, and zero is none.
/// </summary>
/// <remarks>
/// The index is larger than any cache, and most members count their ids up. So ids that differ only in the low four
/// bits of their last byte form a family with one slot, and nine lookups in ten find it where the last one left it.
/// </remarks>
internal sealed class IdRegister : IDisposable
{
    public const int None = 0;
    public const int MaxWords = int.MaxValue / 10 * 9;

    private const ushort AttributionOwner = ushort.MaxValue;
    private const ushort QuoteOwner = ushort.MaxValue - 1;
    private const int HeaderWords = 4;

    private readonly HashIndex _index = new();
    private Slab<int> _words;
    private NativeList<IdUsage> _usageBySession;
    private int _lastAttribution;

    public IdRegister() => _words.Add(HeaderWords);

    /// <summary>The number of ClOrdIDs, but for those that orders had and gave up on earlier days.</summary>
    public int Count { get; private set; }

    public IdUsage Usage => new(Count, _words.Count);

    public IdUsage UsageOf(ushort session) => session < _usageBySession.Count ? _usageBySession[session] : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> TextOf(int name) => TextOf(ref EntryOf(name));

    /// <summary>The order that a ClOrdID names. A refused request names none.</summary>
    public int OrderOf(int name) => Math.Max(EntryOf(name).Order, OrderStore.None);

    /// <summary>The order that the refused cancel or replace with this ClOrdID was about; or none.</summary>
    public int OrderOfRefused(int name) => Math.Max(-EntryOf(name).Order, OrderStore.None);

    /// <summary>The ClOrdID that the same order had before this one.</summary>
    public int PreviousOf(int name) => EntryOf(name).Previous;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Find(ushort session, ReadOnlySpan<byte> id)
    {
        ref int newest = ref FindFamily(session, id, HashOfFamily(session, id));
        int name = Unsafe.IsNullRef(ref newest) ? None : newest;
        byte last = id[^1];
        while (name != None)
        {
            ref var entry = ref EntryOf(name);
            if (TextOf(ref entry)[^1] == last)
                break;
            name = entry.Sibling;
        }

        return name;
    }

    public void Prefetch(ushort session, ReadOnlySpan<byte> id) => _index.Prefetch(HashOfFamily(session, id));

    public int Add(ushort session, ReadOnlySpan<byte> id, int order = OrderStore.None, int previous = None)
    {
        Charge(session, ids: 1, id.Length);
        return Store(session, id, order, previous);
    }

    /// <summary>For a ClOrdID that an order gave up on an earlier day. It takes none of today's ids.</summary>
    public int AddEarlier(ushort session, ReadOnlySpan<byte> id, int order, int previous)
    {
        Charge(session, ids: 0, id.Length);
        return Store(session, id, order, previous);
    }

    public void AddRefused(ushort session, ReadOnlySpan<byte> id, int order) => Add(session, id, -order);

    /// <summary>Makes room for the id of a quote. That need not be unique, and is written over by the next.</summary>
    public int AddQuoteId(ushort session)
    {
        Charge(session, ids: 0, Request.MaxIdLength);
        int name = _words.Add(HeaderWords + WordsFor(Request.MaxIdLength));
        EntryOf(name).Owner = QuoteOwner;
        return name;
    }

    public void SetQuoteId(int name, ReadOnlySpan<byte> id)
    {
        ref var entry = ref EntryOf(name);
        entry.Length = (ushort)Math.Min(id.Length, Request.MaxIdLength);
        id.CopyTo(TextOf(ref entry));
    }

    public int AddAttribution(ushort session, ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty)
            return None;
        if (ShortText.AreEqual(TextOf(_lastAttribution), text))
            return _lastAttribution;

        _lastAttribution = Find(AttributionOwner, text);
        if (_lastAttribution != None)
            return _lastAttribution;
        Charge(session, ids: 0, text.Length);
        _lastAttribution = Store(AttributionOwner, text, OrderStore.None, None);
        return _lastAttribution;
    }

    public void Save(Stream stream)
    {
        stream.PutAll(in _words, from: HeaderWords);
        stream.PutAll<IdUsage>(_usageBySession.Items);
    }

    /// <summary>The index is seeded afresh in each process, so it is built again and not stored.</summary>
    public void Load(Stream stream, int format)
    {
        stream.TakeAll(ref _words);
        if (format > 1)
            stream.TakeAll(ref _usageBySession);
        Count = (int)_usageBySession.Items.ToArray().Sum(usage => usage.Ids);
        foreach (int name in IndexedNames())
            Index(name, EntryOf(name).Owner, TextOf(name));
    }

    /// <summary>Charges each session for its ClOrdIDs alone, which is all that the earlier formats agree on.</summary>
    public void RecountUsage()
    {
        _usageBySession.Clear();
        Count = 0;
        foreach (int name in IndexedNames().Where(name => EntryOf(name).Owner != AttributionOwner))
            Charge(EntryOf(name).Owner, ids: 1, EntryOf(name).Length);
    }

    public void Dispose()
    {
        _words.Dispose();
        _index.Dispose();
        _usageBySession.Dispose();
    }

    private static int WordsFor(int length) => (int)((uint)(length + sizeof(int) - 1) / sizeof(int));

    private static uint HashOfFamily(ushort owner, ReadOnlySpan<byte> text) =>
        BytesComparer.Hash(text[..^1], owner | (text[^1] >> 4 << 16));

    // Add made room for the text right behind its entry.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<byte> TextOf(ref Entry entry) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<Entry, byte>(ref Unsafe.Add(ref entry, 1)), entry.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry EntryOf(int name) => ref Unsafe.As<int, Entry>(ref _words[name]);

    private IEnumerable<int> IndexedNames()
    {
        int name = HeaderWords;
        while (name < _words.Count)
        {
            // An entry never spans two blocks, and the end of a block is left as zeros.
            var entry = _words[name] == 0 ? default : EntryOf(name);
            if (entry is { Length: > 0, Owner: not QuoteOwner })
                yield return name;
            int length = entry.Owner == QuoteOwner ? Request.MaxIdLength : entry.Length;
            name += entry == default ? 1 : HeaderWords + WordsFor(length);
        }
    }

    private void Charge(ushort session, int ids, int length)
    {
        if (session >= _usageBySession.Count)
            _usageBySession.Extend(session + 1 - _usageBySession.Count);
        Count += ids;
        _usageBySession[session] += new IdUsage(ids, HeaderWords + WordsFor(length));
    }

    private int Store(ushort owner, ReadOnlySpan<byte> text, int order, int previous)
    {
        int name = _words.Add(HeaderWords + WordsFor(text.Length));
        ref var entry = ref EntryOf(name);
        entry = new Entry((ushort)text.Length, owner, order, previous, None);
        text.CopyTo(TextOf(ref entry));
        entry.Sibling = Index(name, owner, text);
        return name;
    }

    /// <returns>The slot that holds the family's newest name, or a null reference.</returns>
    private ref int FindFamily(ushort owner, ReadOnlySpan<byte> text, uint hash)
    {
        foreach (ref int newest in _index.Find(hash))
        {
            ref var entry = ref EntryOf(newest);
            var other = TextOf(ref entry);
            bool endsAlike = other[^1] >> 4 == text[^1] >> 4;
            if (entry.Owner == owner && endsAlike && ShortText.AreEqual(other[..^1], text[..^1]))
                return ref newest;
        }

        return ref Unsafe.NullRef<int>();
    }

    /// <returns>The name that was the newest of its family until now.</returns>
    private int Index(int name, ushort owner, ReadOnlySpan<byte> text)
    {
        uint hash = HashOfFamily(owner, text);
        ref int newest = ref FindFamily(owner, text, hash);
        if (Unsafe.IsNullRef(ref newest))
        {
            _index.Add(hash, name);
            return None;
        }

        int sibling = newest;
        newest = name;
        return sibling;
    }

    private record struct Entry(ushort Length, ushort Owner, int Order, int Previous, int Sibling);
}
