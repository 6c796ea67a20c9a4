using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>
/// The texts that orders refer to: every ClOrdID used today, and each distinct attribution. A name is the position of
/// an entry, and zero is none.
/// </summary>
internal sealed class IdRegister : IDisposable
{
    public const int None = 0;

    private const ushort AttributionOwner = ushort.MaxValue;
    private const int HeaderWords = 3;
    private const int MaxWords = int.MaxValue / 10 * 9;

    private readonly HashIndex _index = new();
    private int _lastAttribution;

    public IdRegister() => Words.Add(HeaderWords);

    public Slab<int> Words { get; } = new();

    /// <summary>The number of ClOrdIDs.</summary>
    public int Count { get; private set; }

    public bool IsFull(int maxCount) => Count >= maxCount || Words.Count >= MaxWords;

    public ReadOnlySpan<byte> TextOf(int name)
    {
        var words = Words.From(name);
        return MemoryMarshal.AsBytes(words[HeaderWords..(HeaderWords + WordsFor(AsEntry(words).Length))])[..AsEntry(words).Length];
    }

    /// <summary>The order that a ClOrdID names. A refused request names none.</summary>
    public int OrderOf(int name) => AsEntry(Words.From(name)).Order;

    /// <summary>The ClOrdID that the same order had before this one.</summary>
    public int PreviousOf(int name) => AsEntry(Words.From(name)).Previous;

    public int Find(ushort session, ReadOnlySpan<byte> id)
    {
        foreach (int name in _index.Find(BytesComparer.Hash(id, session)))
        {
            if (AsEntry(Words.From(name)).Owner == session && TextOf(name).SequenceEqual(id))
                return name;
        }

        return None;
    }

    public int Add(ushort session, ReadOnlySpan<byte> id, int order = OrderStore.None, int previous = None)
    {
        int name = Words.Add(HeaderWords + WordsFor(id.Length));
        var words = Words.From(name);
        AsEntry(words) = new Entry((ushort)id.Length, session, order, previous);
        id.CopyTo(MemoryMarshal.AsBytes(words[HeaderWords..]));
        Index(name, session, id);
        return name;
    }

    public int AddAttribution(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty)
            return None;
        if (!TextOf(_lastAttribution).SequenceEqual(text))
            _lastAttribution = Find(AttributionOwner, text) is not None and var known ? known : Add(AttributionOwner, text);
        return _lastAttribution;
    }

    public void Dispose()
    {
        Words.Dispose();
        _index.Dispose();
    }

    private static int WordsFor(int length) => (length + sizeof(int) - 1) / sizeof(int);

    private static ref Entry AsEntry(Span<int> words) => ref MemoryMarshal.AsRef<Entry>(MemoryMarshal.AsBytes(words[..HeaderWords]));

    private void Index(int name, ushort owner, ReadOnlySpan<byte> text)
    {
        _index.Add(BytesComparer.Hash(text, owner), name);
        if (owner != AttributionOwner)
            Count++;
    }

    private record struct Entry(ushort Length, ushort Owner, int Order, int Previous);
}
