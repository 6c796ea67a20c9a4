using System.Runtime.Intrinsics;

namespace HiMtf.Fix.Values;

/// <summary>Reads FIX's dates and times. An instant is a count of microseconds since 1970, UTC.</summary>
internal static class FixTime
{
    public const long UsPerSecond = 1_000_000;
    public const long UsPerDay = 86_400 * UsPerSecond;

    private const int SecondsLength = 17;
    private const int MaxFractionDigits = 12;
    private const int EpochDayNumber = 719_162;

    public static long NowUs(this TimeProvider clock) =>
        (clock.GetUtcNow().UtcTicks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMicrosecond;

    /// <summary>YYYYMMDD-HH:MM:SS, with or without a fraction.</summary>
    public static bool IsTimestamp(ReadOnlySpan<byte> text)
    {
        if (text.Length < SecondsLength)
            return false;

        // One subtraction and comparison tests sixteen characters, each against its own range.
        var digits = Vector128.Create(text) - Vector128.Create("00000000-00:00:0"u8);
        return Vector128.LessThanOrEqualAll(
                digits,
                Vector128.Create((byte)9, 9, 9, 9, 1, 9, 3, 9, 0, 2, 9, 0, 5, 9, 0, 6)
            )
            && IsCalendarDate(text)
            && Pair(text, 9) < 24
            && IsDigit(text[16])
            && Pair(text, 15) <= 60
            && IsFraction(text[SecondsLength..]);
    }

    public static bool IsDate(ReadOnlySpan<byte> text) => text.Length == 8 && AreDigits(text) && IsCalendarDate(text);

    public static bool IsTimeOfDay(ReadOnlySpan<byte> text) =>
        text is [_, _, (byte)':', _, _, (byte)':', _, _, ..]
        && AreDigits(text[..2])
        && AreDigits(text[3..5])
        && AreDigits(text[6..8])
        && Pair(text, 0) < 24
        && Pair(text, 3) < 60
        && Pair(text, 6) <= 60
        && IsFraction(text[8..]);

    /// <summary>YYYYMM, YYYYMMDD or YYYYMMwN.</summary>
    public static bool IsMonthYear(ReadOnlySpan<byte> text) =>
        text.Length >= 6
        && AreDigits(text[..6])
        && Pair(text, 4) is >= 1 and <= 12
        && (text[6..] is [] or [(byte)'w', >= (byte)'1' and <= (byte)'5'] || IsDate(text));

    /// <summary>Reads a value that passed <see cref="IsDate"/> or <see cref="IsTimestamp"/>.</summary>
    public static DateOnly ParseDate(ReadOnlySpan<byte> text) => new(Year(text), Pair(text, 4), Pair(text, 6));

    /// <summary>Reads a value that passed <see cref="IsTimestamp"/>.</summary>
    public static long ParseTimestampUs(ReadOnlySpan<byte> text)
    {
        long seconds =
            ((ParseDate(text).DayNumber - EpochDayNumber) * 86_400L)
            + (Pair(text, 9) * 3600)
            + (Pair(text, 12) * 60)
            + Pair(text, 15);
        int digits = Math.Clamp(text.Length - SecondsLength - 1, 0, 6),
            fraction = 0;
        for (int i = 0; i < digits; i++)
            fraction = (fraction * 10) + text[SecondsLength + 1 + i] - '0';
        return (seconds * UsPerSecond) + (fraction * FixNumber.PowersOfTen[6 - digits]);
    }

    public static DateOnly DateOf(long timeUs) => DateOnly.FromDayNumber(EpochDayNumber + (int)(timeUs / UsPerDay));

    private static bool IsCalendarDate(ReadOnlySpan<byte> text)
    {
        int year = Year(text),
            month = Pair(text, 4),
            day = Pair(text, 6);
        return year > 0
            && month is >= 1 and <= 12
            && day >= 1
            && (day <= 28 || day <= DateTime.DaysInMonth(year, month));
    }

    private static bool IsFraction(ReadOnlySpan<byte> text) =>
        text.IsEmpty || (text[0] == '.' && text.Length is > 1 and <= MaxFractionDigits + 1 && AreDigits(text[1..]));

    private static bool AreDigits(ReadOnlySpan<byte> text)
    {
        foreach (byte b in text)
        {
            if (!IsDigit(b))
                return false;
        }

        return true;
    }

    private static bool IsDigit(byte b) => (uint)(b - '0') <= 9;

    private static int Year(ReadOnlySpan<byte> text) => (Pair(text, 0) * 100) + Pair(text, 2);

    private static int Pair(ReadOnlySpan<byte> text, int at) => (text[at] * 10) + text[at + 1] - ('0' * 11);
}
