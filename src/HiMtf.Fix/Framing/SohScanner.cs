using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HiMtf.Fix.Framing;

/// <summary>Finds a frame's delimiters, 32 bytes at a time. One comparison serves every field in those bytes.</summary>
internal ref struct SohScanner(ReadOnlySpan<byte> frame, int from)
{
    private const int Width = 32;

    private readonly ReadOnlySpan<byte> _frame = frame;
    private int _block = from - Width;

    // One bit for each SOH of the block that has not been returned yet.
    private uint _hits;

    /// <summary>Lists the offsets of every SOH from one offset on.</summary>
    /// <returns>Their number; or -1 if they do not fit.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int FindAll(ReadOnlySpan<byte> bytes, int from, Span<ushort> offsets)
    {
        int count = 0;
        for (int block = from; block < bytes.Length; block += Width)
        {
            for (uint hits = HitsAt(bytes, block); hits != 0; hits &= hits - 1)
            {
                if ((uint)count >= (uint)offsets.Length)
                    return -1;
                offsets[count++] = (ushort)(block + BitOperations.TrailingZeroCount(hits));
            }
        }

        return count;
    }

    /// <summary>The offset of the next SOH. A frame ends in one, so do not ask past its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next()
    {
        while (_hits == 0)
        {
            _block += Width;
            _hits = HitsAt(_frame, _block);
        }

        int at = _block + BitOperations.TrailingZeroCount(_hits);
        _hits &= _hits - 1;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint HitsAt(ReadOnlySpan<byte> frame, int block) =>
        frame.Length - block >= Width ? HitsIn(frame.Slice(block, Width)) : HitsInTail(frame, block);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint HitsIn(ReadOnlySpan<byte> block)
    {
        var soh = Vector128.Create(FixFramer.Soh);
        uint firstHalf = Vector128.Equals(Vector128.Create(block), soh).ExtractMostSignificantBits();
        uint secondHalf = Vector128.Equals(Vector128.Create(block[16..]), soh).ExtractMostSignificantBits();
        return firstHalf | (secondHalf << 16);
    }

    private static uint HitsInTail(ReadOnlySpan<byte> frame, int block)
    {
        // The frame's last 32 bytes overlap the block before, whose bits are shifted out.
        if (frame.Length >= Width)
            return HitsIn(frame[^Width..]) >> (block + Width - frame.Length);
        uint hits = 0;
        for (int i = block; i < frame.Length; i++)
        {
            if (frame[i] == FixFramer.Soh)
                hits |= 1u << (i - block);
        }

        return hits;
    }
}
