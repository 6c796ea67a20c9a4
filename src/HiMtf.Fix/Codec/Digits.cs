using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace HiMtf.Fix;

/// <summary>Writes decimal digits eight at a time. Each method may touch up to eight bytes past those it reports.</summary>
internal static class Digits
{
    private const ulong AsciiZeros = 0x3030_3030_3030_3030;
    private const uint HundredMillion = 100_000_000;

    /// <summary>Writes a number with no leading zeros, and returns its length.</summary>
    public static int Write(Span<byte> to, ulong value)
    {
        if (value >= HundredMillion)
            return WriteLong(to, value);
        ulong digits = Spread((uint)value);
        int leadingZeros = BitOperations.TrailingZeroCount(digits | (1UL << 56)) / 8;
        BinaryPrimitives.WriteUInt64LittleEndian(to, (digits | AsciiZeros) >> (leadingZeros * 8));
        return 8 - leadingZeros;
    }

    /// <summary>Writes exactly <paramref name="width"/> digits, at most eight.</summary>
    public static void WritePadded(Span<byte> to, uint value, int width) =>
        BinaryPrimitives.WriteUInt64LittleEndian(to, (Spread(value) | AsciiZeros) >> ((8 - width) * 8));

    /// <summary>Writes a count of hundred-millionths with no trailing zeros, and returns its length.</summary>
    public static int WriteFraction(Span<byte> to, uint value)
    {
        ulong digits = Spread(value);
        BinaryPrimitives.WriteUInt64LittleEndian(to, digits | AsciiZeros);
        return 8 - (BitOperations.LeadingZeroCount(digits) / 8);
    }

    private static int WriteLong(Span<byte> to, ulong value)
    {
        var (high, low) = Math.DivRem(value, HundredMillion);
        int length = Write(to, high);
        WritePadded(to[length..], (uint)low, 8);
        return length + 8;
    }

    // One digit in each byte, the leading one lowest. Halves, then quarters, then eighths are divided side by side,
    // by multiplying with a reciprocal that is exact over their range.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(uint value)
    {
        ulong halves = (value / 10_000) | ((ulong)(value % 10_000) << 32);
        ulong hundreds = ((halves * 10_486) >> 20) & 0x0000_007F_0000_007F;
        ulong quarters = hundreds | ((halves - (hundreds * 100)) << 16);
        ulong tens = ((quarters * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((quarters - (tens * 10)) << 8);
    }
}
