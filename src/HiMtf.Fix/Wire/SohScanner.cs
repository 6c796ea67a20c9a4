using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HiMtf.Fix.Wire;

/// <summary>Finds a frame's delimiters, 32 bytes at a time. One comparison serves every field in those bytes.</summary>
internal ref struct SohScanner(ReadOnlySpan<byte> frame, int from)
{
    public const int Width = 32;

    private readonly ReadOnlySpan<byte> _frame = frame;
    private int _block = from - Width;

    // One bit for each SOH of the block that has not been returned yet.
    private uint _hits;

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

    /// <summary>A bit for each SOH in the block that starts here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint HitsAt(ReadOnlySpan<byte> frame, int block) =>
        frame.Length - block >= Width ? HitsIn(frame.Slice(block, Width)) : HitsInTail(frame, block);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint HitsIn(ReadOnlySpan<byte> block) =>
        Vector256.Equals(Vector256.Create(block), Vector256.Create(FixFramer.Soh)).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
