using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Parsing;

/// <summary>Reads the tag with which a field starts.</summary>
internal static class TagReader
{
    /// <summary>In place of the offset of a value, for a field that does not start with a tag and '='.</summary>
    public const int NoTag = -1;

    private const int MaxDigits = 9;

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
