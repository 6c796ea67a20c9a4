namespace HiMtf.Engine;

/// <summary>The market's time: real time plus an offset. It never goes back, even if the host's clock does.</summary>
internal sealed class MarketClock
{
    private readonly TimeProvider _realClock;
    private long _offsetUs;
    private long _latestUs;

    /// <param name="realClock">The host's clock.</param>
    /// <param name="startUs">Where to start, or null for the real time.</param>
    /// <param name="journalUs">The latest time in the journal.</param>
    public MarketClock(TimeProvider realClock, long? startUs, long journalUs)
    {
        (_realClock, CanMove) = (realClock, startUs is not null);
        long realUs = realClock.NowUs();
        _latestUs = Math.Max(startUs ?? realUs, journalUs);

        // A host whose clock is a little behind the journal will catch up, and should then be on real time again.
        _offsetUs = CanMove || _latestUs - realUs > RomeTime.UsPerMinute ? _latestUs - realUs : 0;
    }

    public bool CanMove { get; }

    /// <summary>Real time was asked for, and the journal is too far ahead of it.</summary>
    public bool IsHeldAhead => !CanMove && _offsetUs > 0;

    public Stamp Read()
    {
        long realUs = _realClock.NowUs();
        return new Stamp(realUs, _latestUs = Math.Max(_latestUs, realUs + _offsetUs));
    }

    public Stamp MoveTo(long marketUs)
    {
        long realUs = _realClock.NowUs();
        (_offsetUs, _latestUs) = (marketUs - realUs, marketUs);
        return new Stamp(realUs, marketUs);
    }
}
