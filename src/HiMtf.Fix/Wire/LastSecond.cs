using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HiMtf.Fix.Wire;

/// <summary>
/// The last valid timestamp that was read, up to its second. Nearly every timestamp is in the same second as the one
/// before.
/// </summary>
internal struct LastSecond
{
    private const int Length = 17;

    private Vector128<byte> _start;
    private byte _end;
    private long _timeUs;

    /// <summary>The start of the second that a valid timestamp is in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long SecondUsOf(ReadOnlySpan<byte> text)
    {
        if (!IsIn(text))
            MoveTo(text);
        return _timeUs;
    }

    // Until the first timestamp, the last character is zero, which no digit is.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsIn(ReadOnlySpan<byte> text) =>
        text.Length >= Length && Vector128.Create(text) == _start && text[Length - 1] == _end && _end != 0;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MoveTo(ReadOnlySpan<byte> text)
    {
        _start = Vector128.Create(text);
        _end = text[Length - 1];
        _timeUs = FixTime.ParseTimestampUs(text[..Length]);
    }
}
