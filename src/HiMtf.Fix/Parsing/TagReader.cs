using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using HiMtf.Fix.Values;

namespace HiMtf.Fix.Parsing;

/// <summary>Reads the tag with which a field starts.</summary>
internal static class TagReader
{
    /// <summary>In place of the offset of a value, for a field that does not start with a tag and '='.</summary>
    public const int NoTag = -1;

    private const int MaxDigits = 9;

    /// <param name="frame">A whole frame, which ends in SOH.</param>
    /// <param name="at">Where the field starts.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (int Tag, int ValueStart) Read(ReadOnlySpan<byte> frame, int at)
    {
        // Nearly every tag of an order has two digits or three. XOR with "00=" or "000=" turns the digits into their
        // values and the '=' into zero. Anything else leaves more than 9.
        const uint TwoZerosAndEquals = 0x3D_3030;
        const uint ThreeZerosAndEquals = 0x3D30_3030;
        if ((ulong)(uint)at + sizeof(uint) > (uint)frame.Length)
            return ReadAny(frame, at);

        uint head = BinaryPrimitives.ReadUInt32LittleEndian(frame.Slice(at, sizeof(uint)));
        uint first = (byte)(head ^ '0');
        uint lastOfTwo = (ushort)((head ^ TwoZerosAndEquals) >> 8);
        if (first <= 9 && lastOfTwo <= 9)
            return ((int)((first * 10) + lastOfTwo), at + 3);

        uint second = (byte)lastOfTwo;
        uint lastOfThree = (head ^ ThreeZerosAndEquals) >> 16;
        if (first <= 9 && second <= 9 && lastOfThree <= 9)
            return ((int)((first * 100) + (second * 10) + lastOfThree), at + 4);
        return ReadAny(frame, at);
    }

    // A negative tag is no garbling: it gets a Reject that names it.
    private static (int Tag, int ValueStart) ReadAny(ReadOnlySpan<byte> frame, int at)
    {
        bool negative = frame[at] == '-';
        if (negative)
            at++;

        int firstDigit = at;
        int number = 0;
        while (FixNumber.IsDigit(frame[at]))
        {
            number = (number * 10) + (frame[at] - '0');
            at++;
        }

        bool isTag = frame[at] == '=' && at - firstDigit is >= 1 and <= MaxDigits;
        if (!isTag)
            return (0, NoTag);
        return (negative ? -number : number, at + 1);
    }
}
