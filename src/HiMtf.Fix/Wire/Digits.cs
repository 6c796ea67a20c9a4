using System.Numerics;
using System.Runtime.CompilerServices;

namespace HiMtf.Fix.Wire;

/// <summary>Up to eight characters in one register, the first in the lowest byte, ready for a single store.</summary>
internal readonly record struct Digits(ulong Characters, int Length)
{
    public const uint Limit = 100_000_000;

    private const ulong AsciiZeros = 0x3030_3030_3030_3030;

    private static readonly uint[] _fourDigits = [.. Enumerable.Range(0, 10_000).Select(SpreadFour)];

    /// <summary>A number below <see cref="Limit"/>, with no leading zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Digits Of(uint value)
    {
        if (value < 10)
            return new('0' + value, 1);
        ulong digits = Spread(value);
        int leadingZeros = BitOperations.TrailingZeroCount(digits) >> 3;
        return new((digits | AsciiZeros) >> (leadingZeros * 8), 8 - leadingZeros);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Digits Padded(uint value, int width) => new((Spread(value) | AsciiZeros) >> ((8 - width) * 8), width);

    /// <summary>A count of hundred-millionths, with no trailing zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Digits Fraction(uint value)
    {
        ulong digits = Spread(value);
        return new(digits | AsciiZeros, 8 - (BitOperations.LeadingZeroCount(digits) >> 3));
    }

    public static Digits Date(DateOnly date)
    {
        var (year, month, day) = date;
        return Padded((uint)((year * 10_000) + (month * 100) + day), 8);
    }

    /// <summary>
    /// For a number below 1000 this is cheaper than <see cref="Padded"/>, and folds away if it is a constant.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Three(uint value) => 0x30_3030 | (value / 100) | ((value / 10 % 10) << 8) | ((value % 10) << 16);

    // One digit in each byte.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(uint value)
    {
        if (value < 10_000)
            return (ulong)_fourDigits[value] << 32;
        var (high, low) = Math.DivRem(value, 10_000);
        return _fourDigits[high] | ((ulong)_fourDigits[low] << 32);
    }

    private static uint SpreadFour(int n) =>
        (uint)((n / 1000) | (n / 100 % 10 << 8) | (n / 10 % 10 << 16) | (n % 10 << 24));
}
