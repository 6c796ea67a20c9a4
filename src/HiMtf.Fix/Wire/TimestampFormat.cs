using System.Runtime.CompilerServices;

namespace HiMtf.Fix.Wire;

/// <summary>
/// A UTCTimestamp as three words of eight characters: "YYYYMMDD", "-HH:MM:S" and "S.ffffff". It remembers the last one,
/// which a whole batch shares, so use one for each clock and thread.
/// </summary>
internal sealed class TimestampFormat
{
    private long _timeUs = -1;
    private long _second = -1;

    public ulong Date { get; private set; }

    public ulong Time { get; private set; }

    public ulong Fraction { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(long timeUs)
    {
        if (timeUs != _timeUs)
            Format(timeUs);
    }

    private static ulong Pair(long value) => Digits.Padded((uint)value, 2).Characters;

    private void Format(long timeUs)
    {
        _timeUs = timeUs;
        var (second, microsecond) = Math.DivRem(timeUs, FixTime.UsPerSecond);
        Fraction = (ulong)('0' + (second % 10)) | ('.' << 8) | (Digits.Padded((uint)microsecond, 6).Characters << 16);
        if (second == _second)
            return;
        _second = second;
        Date = Digits.Date(FixTime.DateOf(timeUs)).Characters;
        Time =
            '-'
            | (Pair(second / 3600 % 24) << 8)
            | ((ulong)':' << 24)
            | (Pair(second / 60 % 60) << 32)
            | ((ulong)':' << 48)
            | (Pair(second % 60) << 56);
    }
}
