namespace HiMtf.Tests;

internal sealed class SimClock(DateTimeOffset? start = null) : TimeProvider
{
    private DateTimeOffset _now = start ?? new(2026, 10, 14, 8, 0, 0, TimeSpan.Zero);
    private long _elapsedTicks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override DateTimeOffset GetUtcNow() => _now;

    public override long GetTimestamp() => _elapsedTicks;

    /// <summary>Lets time pass.</summary>
    public void Advance(TimeSpan time)
    {
        _now += time;
        _elapsedTicks += time.Ticks;
    }

    /// <summary>Sets the host's clock, as an operator or a time service does. No time passes.</summary>
    public void Step(TimeSpan by) => _now += by;
}
