using System.Runtime.InteropServices;

namespace HiMtf.Market.Storage;

/// <summary>Short records, end to end. Each has a place above zero, and is never moved or freed.</summary>
internal sealed class RecordHeap : IDisposable
{
    public const int MaxLength = 128;

    // In units of eight bytes, the places reach further than the orders that an IdRegister can name.
    private Slab<long> _words;

    /// <summary>The bytes from a record's start. The record itself must say where it ends.</summary>
    public ReadOnlySpan<byte> this[int place] => MemoryMarshal.AsBytes(_words.From(place - 1));

    /// <summary>Room for the next record. Write no more than the record, and then call <see cref="End"/>.</summary>
    public Span<byte> Begin(out int place)
    {
        int first = _words.Add(MaxLength / sizeof(long));
        place = first + 1;
        return MemoryMarshal.AsBytes(_words.From(first));
    }

    public void End(int place, int length) => _words.Truncate(place - 1 + ((length + sizeof(long) - 1) / sizeof(long)));

    /// <returns>The record's place.</returns>
    public int Add(ReadOnlySpan<byte> record)
    {
        record.CopyTo(Begin(out int place));
        End(place, record.Length);
        return place;
    }

    public void Dispose() => _words.Dispose();
}
