using System.Runtime.Intrinsics;

namespace HiMtf.Fix.Wire;

/// <summary>Reads FIX's dates and times. An instant is a count of microseconds since 1970, UTC.</summary>
internal static class FixTime
{
    public const long UsPerSecond = 1_000_000;
    public const long UsPerDay = 86_400 * UsPerSecond;

    // Offsets in "YYYYMMDD-HH:MM:SS.ffffff".
    private const int MonthAt = 4;
    private const int DayAt = 6;
    private const int HourAt = 9;
    private const int MinuteAt = 12;
    private const int SecondAt = 15;
    private const int SecondsLength = 17;

    private const int LeapSecond = 60;
    private const int MicrosecondDigits = 6;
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
        var greatest = Vector128.Create((byte)9, 9, 9, 9, 1, 9, 3, 9, 0, 2, 9, 0, 5, 9, 0, 6);
        return Vector128.LessThanOrEqualAll(digits, greatest)
            && IsCalendarDate(text)
            && Pair(text, HourAt) < 24
            && FixNumber.IsDigit(text[SecondAt + 1])
            && Pair(text, SecondAt) <= LeapSecond
            && IsFraction(text[SecondsLength..]);
    }

    public static bool IsDate(ReadOnlySpan<byte> text) =>
        text.Length == 8 && FixNumber.AreDigits(text) && IsCalendarDate(text);

    public static bool IsTimeOfDay(ReadOnlySpan<byte> text) =>
        text is [_, _, (byte)':', _, _, (byte)':', _, _, ..]
        && FixNumber.AreDigits(text[..2])
        && FixNumber.AreDigits(text[3..5])
        && FixNumber.AreDigits(text[6..8])
        && Pair(text, 0) < 24
        && Pair(text, 3) < 60
        && Pair(text, 6) <= LeapSecond
        && IsFraction(text[8..]);

    /// <summary>YYYYMM, YYYYMMDD or YYYYMMwN.</summary>
    public static bool IsMonthYear(ReadOnlySpan<byte> text)
    {
        bool startsWithMonth =
            text.Length >= DayAt && FixNumber.AreDigits(text[..DayAt]) && Pair(text, MonthAt) is >= 1 and <= 12;
        if (!startsWithMonth)
            return false;
        var rest = text[DayAt..];
        bool isWeek = rest is [(byte)'w', >= (byte)'1' and <= (byte)'5'];
        return rest.IsEmpty || isWeek || IsDate(text);
    }

    /// <summary>Reads a value that passed <see cref="IsDate"/> or <see cref="IsTimestamp"/>.</summary>
    public static DateOnly ParseDate(ReadOnlySpan<byte> text) =>
        new(Year(text), Pair(text, MonthAt), Pair(text, DayAt));

    /// <summary>Reads a value that passed <see cref="IsTimestamp"/>.</summary>
    public static long ParseTimestampUs(ReadOnlySpan<byte> text)
    {
        int days = ParseDate(text).DayNumber - EpochDayNumber;
        int secondOfDay = (Pair(text, HourAt) * 3600) + (Pair(text, MinuteAt) * 60) + Pair(text, SecondAt);
        long seconds = (days * TimeSpan.SecondsPerDay) + secondOfDay;
        int digits = Math.Clamp(text.Length - SecondsLength - 1, 0, MicrosecondDigits);
        int fraction = 0;
        for (int i = 0; i < digits; i++)
            fraction = (fraction * 10) + text[SecondsLength + 1 + i] - '0';
        return (seconds * UsPerSecond) + (fraction * FixNumber.PowersOfTen[MicrosecondDigits - digits]);
    }

    public static DateOnly DateOf(long timeUs) => DateOnly.FromDayNumber(EpochDayNumber + (int)(timeUs / UsPerDay));

    private static bool IsCalendarDate(ReadOnlySpan<byte> text)
    {
        int year = Year(text);
        int month = Pair(text, MonthAt);
        int day = Pair(text, DayAt);
        if (year <= 0 || month is < 1 or > 12 || day < 1)
            return false;

        // Every month has 28 days, which spares most dates the look-up.
        return day <= 28 || day <= DateTime.DaysInMonth(year, month);
    }

    public static bool IsFraction(ReadOnlySpan<byte> text) =>
        text.IsEmpty
        || (text[0] == '.' && text.Length is > 1 and <= MaxFractionDigits + 1 && FixNumber.AreDigits(text[1..]));

    private static int Year(ReadOnlySpan<byte> text) => (Pair(text, 0) * 100) + Pair(text, 2);

    // The value of two digits. One subtraction takes the '0' off both: ten times for the first, and once for the
    // second.
    private static int Pair(ReadOnlySpan<byte> text, int at) => (text[at] * 10) + text[at + 1] - ('0' * 11);
}
