using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Storage;

/// <summary>Lays out a record: packed little-endian structs, and texts after their length.</summary>
internal ref struct RecordWriter(Span<byte> buffer)
{
    /// <summary>A length below this takes one byte. This value is followed by the length in two more.</summary>
    public const byte LongText = byte.MaxValue;

    public const byte MoreFollows = 0x80;
    public const long UnitsPerCent = Price.UnitsPerWhole / 100;

    private readonly Span<byte> _buffer = buffer;
    private int _length;

    public readonly ReadOnlySpan<byte> Written => _buffer[.._length];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write<T>(scoped in T value)
        where T : unmanaged
    {
        MemoryMarshal.Write(_buffer[_length..], in value);
        _length += Unsafe.SizeOf<T>();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteText(scoped ReadOnlySpan<byte> text)
    {
        _buffer[_length++] = (byte)Math.Min(text.Length, LongText);
        if (text.IsEmpty)
            return;
        if (text.Length >= LongText)
            Write((ushort)text.Length);
        WriteRest(text);
    }

    /// <summary>Seven bits to a byte, the lowest first. The high bit says that more follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteNumber(long number)
    {
        ulong rest = (ulong)number;
        while (rest >= MoreFollows)
        {
            _buffer[_length] = (byte)(rest | MoreFollows);
            _length++;
            rest >>= 7;
        }

        _buffer[_length] = (byte)rest;
        _length++;
    }

    /// <summary>Most prices are whole cents, and are counted in those. The lowest bit says which unit it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WritePrice(Price price)
    {
        var (cents, rest) = Math.DivRem((ulong)price.Units, UnitsPerCent);
        WriteNumber(rest == 0 ? (long)cents << 1 : (price.Units << 1) | 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteRest(scoped ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(_buffer[_length..]);
        _length += bytes.Length;
    }
}

/// <summary>Reads what a <see cref="RecordWriter"/> wrote.</summary>
internal ref struct RecordReader(ReadOnlySpan<byte> record)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = record;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly T Read<T>()
        where T : unmanaged => ref MemoryMarshal.AsRef<T>(Take(Unsafe.SizeOf<T>()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> ReadText()
    {
        int length = Take(1)[0];
        return Take(length == RecordWriter.LongText ? Read<ushort>() : length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ReadNumber()
    {
        long number = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = Take(1)[0];
            number |= (long)(next & ~RecordWriter.MoreFollows) << shift;
            if (next < RecordWriter.MoreFollows)
                return number;
        }
    }

    public Price ReadPrice()
    {
        long number = ReadNumber();
        bool isInCents = (number & 1) == 0;
        return new Price(isInCents ? (number >> 1) * RecordWriter.UnitsPerCent : number >> 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Take(int length)
    {
        var taken = Rest[..length];
        Rest = Rest[length..];
        return taken;
    }
}
