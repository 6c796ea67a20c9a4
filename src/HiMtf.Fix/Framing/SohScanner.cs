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
    private uint _hits;

    /// <summary>The offset of the next SOH. A frame ends in one, so do not ask past its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next()
    {
        while (_hits == 0)
        {
            _block += Width;
            _hits = _frame.Length - _block >= Width ? HitsIn(_frame.Slice(_block, Width)) : HitsInTail(_frame, _block);
        }

        int at = _block + BitOperations.TrailingZeroCount(_hits);
        _hits &= _hits - 1;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint HitsIn(ReadOnlySpan<byte> block) =>
        Vector128.Equals(Vector128.Create(block), Vector128.Create(FixFramer.Soh)).ExtractMostSignificantBits()
        | (
            Vector128
                .Equals(Vector128.Create(block[16..]), Vector128.Create(FixFramer.Soh))
                .ExtractMostSignificantBits() << 16
        );

    private static uint HitsInTail(ReadOnlySpan<byte> frame, int block)
    {
        if (frame.Length >= Width)
            return HitsIn(frame[^Width..]) >> (block + Width - frame.Length);
        uint hits = 0;
        for (int i = block; i < frame.Length; i++)
            hits |= frame[i] == FixFramer.Soh ? 1u << (i - block) : 0;
        return hits;
    }
}
