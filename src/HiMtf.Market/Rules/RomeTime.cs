namespace HiMtf.Market.Rules;

/// <summary>Converts between the market's wall clock and instants, which are microseconds since 1970, UTC.</summary>
internal static class RomeTime
{
    public const long UsPerMs = 1_000;
    public const long UsPerSecond = 1_000_000;
    public const long UsPerMinute = 60 * UsPerSecond;

    public const string NoZoneData =
        "This host has no time zone data for Europe/Rome. Install the tzdata package, or point TZDIR at its files.";

    private static readonly TimeZoneInfo? _zone = TimeZoneInfo.TryFindSystemTimeZoneById("Europe/Rome", out var zone)
        ? zone
        : null;

    public static bool HasZoneData => _zone is not null;

    private static TimeZoneInfo Zone => _zone ?? throw new TimeZoneNotFoundException(NoZoneData);

    /// <summary>A time that daylight saving skips or repeats is read as winter time.</summary>
    public static long ToUs(DateTime local)
    {
        local = DateTime.SpecifyKind(local, DateTimeKind.Unspecified);
        return (local - Zone.GetUtcOffset(local) - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
    }

    public static long ToUs(DateOnly date, TimeOnly time = default) => ToUs(date.ToDateTime(time));

    public static long ToUs(DateTimeOffset instant) =>
        (instant - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTime ToUtc(long timeUs) => DateTime.UnixEpoch.AddTicks(timeUs * TimeSpan.TicksPerMicrosecond);

    public static DateTime ToLocal(long timeUs) => TimeZoneInfo.ConvertTimeFromUtc(ToUtc(timeUs), Zone);

    public static DateOnly DateOf(long timeUs) => DateOnly.FromDateTime(ToLocal(timeUs));
}
