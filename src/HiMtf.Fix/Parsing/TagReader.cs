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

    /// <summary>Reads a tag of up to four digits, and moves to its value.</summary>
    /// <param name="frame">It must go on for five bytes more.</param>
    /// <param name="at">Where the field starts.</param>
    /// <returns>Negative for anything else.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ReadShort(ReadOnlySpan<byte> frame, ref int at)
    {
        // XOR with "00=" turns two digits into their values and the '=' into zero. Anything else leaves more than 9.
        const uint TwoZerosAndEquals = 0x3D_3030;
        uint head = BinaryPrimitives.ReadUInt32LittleEndian(frame.Slice(at, sizeof(uint))) ^ TwoZerosAndEquals;
        uint tens = (byte)head;
        uint units = (ushort)(head >> 8);
        if (tens <= 9 && units <= 9)
        {
            at += 3;
            return (int)((tens * 10) + units);
        }

        int tag = 0;
        for (int last = at + 4; at < last && FixNumber.IsDigit(frame[at]); at++)
            tag = (tag * 10) + frame[at] - '0';
        return frame[at++] == '=' ? tag : -1;
    }

    /// <summary>Reads any tag. A negative one is no garbling: it gets a Reject that names it.</summary>
    /// <param name="frame">A whole frame, which ends in SOH.</param>
    /// <param name="at">Where the field starts.</param>
    public static (int Tag, int ValueStart) Read(ReadOnlySpan<byte> frame, int at)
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
