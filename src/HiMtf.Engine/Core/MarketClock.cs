using HiMtf.Engine.Records;
using HiMtf.Fix.Wire;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Core;

/// <summary>
/// Reads the host's two clocks. Market time is the real time, steps and all, unless the venue was given a time to start
/// from. Elapsed time goes on from where the journal ends, and never steps.
/// </summary>
internal sealed class MarketClock
{
    /// <summary>A smaller change of the host's clock is followed and not reported.</summary>
    public const long MinStepUs = RomeTime.UsPerSecond;

    // So that zero can stand for "never", and for "long ago".
    private const long FirstUptimeUs = 1_440 * RomeTime.UsPerMinute;

    private readonly TimeProvider _host;
    private readonly long _startTimestamp;
    private long _realAtZeroUs;
    private long _marketAtZeroUs;
    private long _elapsedAtZeroUs;
    private long _stepUs;

    /// <param name="host">The host's clocks.</param>
    /// <param name="startUs">Where to start, or null for the real time.</param>
    /// <param name="journal">The journal's last stamp.</param>
    /// <param name="wasSetAhead">The journal was written with a market time that someone had set ahead.</param>
    public MarketClock(TimeProvider host, long? startUs, Stamp journal, bool wasSetAhead)
    {
        _host = host;
        _startTimestamp = host.GetTimestamp();
        long realUs = host.NowUs();
        CanMove = startUs is not null;
        IsHeldAhead = !CanMove && wasSetAhead && journal.MarketUs - realUs > RomeTime.UsPerMinute;

        long marketUs = IsOnRealTime ? realUs : Math.Max(startUs ?? realUs, journal.MarketUs);
        long downtimeUs = Math.Max(0, marketUs - journal.MarketUs);
        BehindJournalUs = Math.Max(0, journal.MarketUs - marketUs);
        UptimeUs = FirstUptimeUs;
        _realAtZeroUs = realUs - UptimeUs;
        _marketAtZeroUs = marketUs - UptimeUs;
        _elapsedAtZeroUs = journal.ElapsedUs + downtimeUs - UptimeUs;
    }

    public bool CanMove { get; }

    /// <summary>
    /// Real time was asked for, and an earlier run was given a market time that is still ahead of it.
    /// </summary>
    public bool IsHeldAhead { get; }

    /// <summary>How far the journal's last time was ahead of the market clock at the start.</summary>
    public long BehindJournalUs { get; }

    /// <summary>As of the last reading: a time for this process's own timeouts, which nothing moves.</summary>
    public long UptimeUs { get; private set; }

    /// <summary>While it is set, the market's two clocks stand at this moment.</summary>
    public Moment? FrozenAt { get; set; }

    /// <summary>The market time as of the last reading, whether or not it is frozen.</summary>
    public long RunningUs => (IsOnRealTime ? _realAtZeroUs : _marketAtZeroUs) + UptimeUs;

    private bool IsOnRealTime => !CanMove && !IsHeldAhead;

    public Stamp Read()
    {
        long realUs = ReadHost();

        // The process may have been held up between its two readings, so a step has to be seen twice.
        if (HasStepped(realUs))
            realUs = ReadHost();
        if (HasStepped(realUs))
            _stepUs += realUs - UptimeUs - _realAtZeroUs;

        _realAtZeroUs = realUs - UptimeUs;
        if (FrozenAt is { } frozen)
            return new Stamp(realUs, frozen.MarketUs, frozen.ElapsedUs);
        return new Stamp(realUs, RunningUs, _elapsedAtZeroUs + UptimeUs);
    }

    /// <summary>How far the host's clock has been stepped since the last call. Backwards is negative.</summary>
    public long TakeStepUs()
    {
        long stepUs = _stepUs;
        _stepUs = 0;
        return stepUs;
    }

    /// <summary>Moves forward, as if that much time had passed since the last reading.</summary>
    public Stamp MoveTo(long marketUs)
    {
        long passedUs = marketUs - (_marketAtZeroUs + UptimeUs);
        _marketAtZeroUs += passedUs;
        _elapsedAtZeroUs += passedUs;
        return new Stamp(_realAtZeroUs + UptimeUs, marketUs, _elapsedAtZeroUs + UptimeUs);
    }

    private bool HasStepped(long realUs) => Math.Abs(realUs - UptimeUs - _realAtZeroUs) >= MinStepUs;

    private long ReadHost()
    {
        UptimeUs = FirstUptimeUs + (_host.GetElapsedTime(_startTimestamp).Ticks / TimeSpan.TicksPerMicrosecond);
        return _host.NowUs();
    }
}
