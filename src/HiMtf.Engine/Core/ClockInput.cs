using HiMtf.Engine.Platform;
using HiMtf.Engine.Records;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Core;

/// <summary>Puts on the ring the input that no member sends: the time, and the steps of long answers.</summary>
internal sealed class ClockInput(EventRing ring, MarketClock clock, CoreStage core, AlertRaiser alerts)
{
    private long _minute;
    private Moment _lastTick;
    private long _lastStepEvent = EventRing.NoEvent;

    public bool CanMoveClock => clock.CanMove;

    /// <inheritdoc cref="MarketClock.RunningUs"/>
    public long RunningUs => clock.RunningUs;

    /// <summary>How long until something falls due in the core.</summary>
    public long DueInUs => core.DueInUs(ring.Now.Moment);

    /// <summary>Sets the time of the events that follow.</summary>
    /// <returns>Whether the core had to be told.</returns>
    public bool ReadClock()
    {
        var now = clock.Read();
        ring.UptimeUs = clock.UptimeUs;
        long stepUs = clock.TakeStepUs();
        if (stepUs != 0)
            ReportStep(stepUs);
        return Tick(now);
    }

    public void MoveClockTo(long marketUs) => Tick(clock.MoveTo(marketUs));

    /// <summary>Lets the market's clocks run after a hold.</summary>
    public void Release()
    {
        clock.FrozenAt = null;
        ReadClock();
    }

    /// <summary>One step is under way at a time, so other members' messages come between any two.</summary>
    public bool Step()
    {
        if (!core.NeedsStep || !ring.HasHandled(_lastStepEvent) || !ring.HasRoom())
            return false;
        ring.Claim(EventKind.Step).IsBarrier = true;
        ring.Publish();
        _lastStepEvent = ring.LastClaimed;
        return true;
    }

    public void ReportStart()
    {
        if (clock.BehindJournalUs < MarketClock.MinStepUs)
            return;
        string gap = $"The host's clock is {Seconds(clock.BehindJournalUs)} behind the journal's last record.";
        alerts.Raise("clock-behind-journal", $"{gap} Records follow it, and nothing in the timetable happens twice.");
    }

    private static string Seconds(long durationUs) =>
        FormattableString.Invariant($"{Math.Abs(durationUs) / (double)RomeTime.UsPerSecond:0.#} s");

    private void ReportStep(long stepUs)
    {
        string direction = stepUs < 0 ? "back" : "forward";
        string text = $"The host's clock has stepped {direction} by {Seconds(stepUs)}. Durations are not affected.";
        alerts.Raise($"clock-stepped-{direction}", text);
    }

    // If the host's clock has stepped, elapsed time has not, and must not go back.
    private Stamp HoldBack(Stamp now, long horizonUs)
    {
        var held = now.Moment.MovedTo(Math.Max(horizonUs, ring.Now.MarketUs));
        return new Stamp(now.RealUs, held.MarketUs, Math.Max(held.ElapsedUs, ring.Now.ElapsedUs));
    }

    private bool Tick(Stamp now)
    {
        long horizonUs = core.HorizonUs;
        ring.IsBehindClock = now.MarketUs > horizonUs;
        if (ring.IsBehindClock)
            now = HoldBack(now, horizonUs);
        ring.Now = now;

        // The timetable changes the rules only on whole minutes, so a barrier in each new minute comes before any
        // request that could need the new rules.
        long minute = now.MarketUs / RomeTime.UsPerMinute;
        bool isNewMinute = minute != _minute;
        bool hasGoneBack = now.MarketUs < _lastTick.MarketUs;
        bool isNewlyDue = core.DueInUs(now.Moment) <= 0 && core.DueInUs(_lastTick) > 0;
        bool isNewHorizon = ring.IsBehindClock && now.MarketUs != _lastTick.MarketUs;
        if (!isNewMinute && !hasGoneBack && !isNewlyDue && !isNewHorizon)
            return false;

        ring.Claim(EventKind.Tick).IsBarrier = isNewMinute;
        ring.Publish();
        _minute = minute;
        _lastTick = now.Moment;
        return true;
    }
}
