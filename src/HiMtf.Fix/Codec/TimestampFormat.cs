namespace HiMtf.Fix;

/// <summary>Writes UTCTimestamp values. It remembers the last second written, so use one for each clock and thread.</summary>
internal sealed class TimestampFormat
{
    private const int SecondLength = 18;

    private readonly byte[] _second = new byte[SecondLength + FixWriter.Slack];
    private long _secondUs = long.MinValue / 2;

    public static int WriteDate(Span<byte> to, DateOnly date)
    {
        var (year, month, day) = date;
        Digits.WritePadded(to, (uint)((year * 10_000) + (month * 100) + day), 8);
        return 8;
    }

    public int Write(Span<byte> to, long timeUs, bool microseconds)
    {
        if ((ulong)(timeUs - _secondUs) >= FixTime.UsPerSecond)
            MoveTo(timeUs);
        _second.AsSpan(0, SecondLength).CopyTo(to);

        // Milliseconds are the first three of the same six digits.
        Digits.WritePadded(to[SecondLength..], (uint)(timeUs - _secondUs), 6);
        return SecondLength + (microseconds ? 6 : 3);
    }

    private void MoveTo(long timeUs)
    {
        _secondUs = timeUs - (timeUs % FixTime.UsPerSecond);
        uint second = (uint)(timeUs % FixTime.UsPerDay / FixTime.UsPerSecond);
        WriteDate(_second, FixTime.DateOf(timeUs));
        WritePart(8, '-', second / 3600);
        WritePart(11, ':', second / 60 % 60);
        WritePart(14, ':', second % 60);
        _second[17] = (byte)'.';
    }

    private void WritePart(int at, char separator, uint value)
    {
        _second[at] = (byte)separator;
        Digits.WritePadded(_second.AsSpan(at + 1), value, 2);
    }
}
