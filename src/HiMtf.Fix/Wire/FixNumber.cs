using System.Runtime.CompilerServices;

namespace HiMtf.Fix.Wire;

/// <summary>Reads FIX's numbers by value, with no floating point and no locale.</summary>
internal static class FixNumber
{
    /// <summary>
    /// Stands for any number too large to hold. It is round, so it is on every tick and lot of a power of ten.
    /// </summary>
    public const long Saturated = 9_000_000_000_000_000_000;

    // An array, here and elsewhere on the order path: a constant span of numbers allocates until the JIT optimises its
    // user.
    public static readonly long[] PowersOfTen =
    [
        1,
        10,
        100,
        1_000,
        10_000,
        100_000,
        1_000_000,
        10_000_000,
        100_000_000,
        1_000_000_000,
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsDigit(byte character) => (uint)(character - '0') <= 9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreDigits(ReadOnlySpan<byte> text)
    {
        foreach (byte b in text)
        {
            if (!IsDigit(b))
                return false;
        }

        return true;
    }

    // The loops here are not inlined: in a large caller they would lose their registers.

    /// <summary>Digits only. A number too large reads as <see cref="Saturated"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool TryParseWhole(ReadOnlySpan<byte> text, out long value)
    {
        value = 0;
        long result = 0;
        foreach (byte b in text)
        {
            uint digit = (uint)(b - '0');
            if (digit > 9)
                return false;
            result = Append(result, digit);
        }

        value = result;
        return !text.IsEmpty;
    }

    public static bool IsInteger(ReadOnlySpan<byte> text) => TryParseWhole(text[0] == '-' ? text[1..] : text, out _);

    /// <summary>An optional minus, at least one digit and at most one point. No plus, exponent or comma.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool IsDecimal(ReadOnlySpan<byte> text)
    {
        int digits = 0;
        bool hasPoint = false;
        int start = text[0] == '-' ? 1 : 0;
        for (int i = start; i < text.Length; i++)
        {
            if (IsDigit(text[i]))
                digits++;
            else if (text[i] == '.' && !hasPoint)
                hasPoint = true;
            else
                return false;
        }

        return digits > 0;
    }

    /// <summary>Reads a valid decimal as a count of 10^-<paramref name="decimals"/>, dropping finer digits.</summary>
    /// <param name="text">A value that passed <see cref="IsDecimal"/>.</param>
    /// <param name="decimals">From 0 to 9.</param>
    /// <param name="hasFinerDigits">Whether any dropped digit was not zero.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long ParseDecimal(ReadOnlySpan<byte> text, int decimals, out bool hasFinerDigits)
    {
        hasFinerDigits = false;
        bool negative = text[0] == '-';
        int i = negative ? 1 : 0;
        long value = 0;
        for (; i < text.Length && text[i] != '.'; i++)
            value = Append(value, (uint)(text[i] - '0'));

        // Past the point. The decimal places that the text leaves out are made up by multiplying.
        i++;
        int placesLeft = decimals;
        for (; i < text.Length && placesLeft > 0; i++)
        {
            value = Append(value, (uint)(text[i] - '0'));
            placesLeft--;
        }

        for (; i < text.Length; i++)
            hasFinerDigits |= text[i] != '0';

        ulong high = Math.BigMul((ulong)value, (ulong)PowersOfTen[placesLeft], out ulong low);
        bool isTooLarge = high != 0 || low > Saturated;
        value = isTooLarge ? Saturated : (long)low;
        return negative ? -value : value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Append(long value, uint digit) => value >= Saturated / 10 ? Saturated : (value * 10) + digit;
}
