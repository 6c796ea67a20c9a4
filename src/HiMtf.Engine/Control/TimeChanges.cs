using HiMtf.Engine.Core;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Control;

/// <summary>Moves the market clock forward, doing all that falls due on the way.</summary>
internal sealed class MoveClock(long toUs) : Change
{
    private const long MaxMoveUs = 10 * 366 * TimeSpan.MicrosecondsPerDay;

    private SocketSide _sockets = null!;
    private long _fromUs;
    private bool _isOnHold;

    public override bool PassesTime => true;

    public static ValueChange TimeChange(long fromUs, long toUs) =>
        new("market", "time", $"{RomeTime.ToLocal(fromUs):s}", $"{RomeTime.ToLocal(toUs):s}") { Drifts = true };

    public override string InWords(string idPrefix) => $"Move the market clock to {RomeTime.ToLocal(toUs):s}";

    public override void Look(SocketSide sockets, bool isPreview) =>
        (_sockets, _fromUs, _isOnHold) = (sockets, sockets.Ring.Now.MarketUs, sockets.Sessions.IsOnHold);

    public override Plan PlanOn(VenueCore core)
    {
        if (!_sockets.Clock.CanMoveClock)
            return CommandResult.Conflict("The market clock moves only when the venue runs with --market-time.");
        if (_isOnHold)
            return CommandResult.Refused("The market clock stands still until the venue is opened.");
        if (toUs < _fromUs || toUs - _fromUs > MaxMoveUs)
            return CommandResult.Refused(
                $"The market clock is at {RomeTime.ToLocal(_fromUs):s}, and moves only forward, by at most ten years."
            );
        return Plan.To(() => _sockets.AfterCommit(core, Move), TimeChange(_fromUs, toUs)) with
        {
            NeedsRehearsal = true,
        };
    }

    public override void Rehearse(MatchingCore copy, Moment now) => copy.AdvanceTo(now.MovedTo(toUs));

    // The clock has run on since the plan, and may be there already.
    private void Move() => _sockets.Clock.MoveClockTo(Math.Max(toUs, _sockets.Clock.RunningUs));
}

/// <summary>Ends a hold: does what has fallen due, and then lets members in.</summary>
internal sealed class OpenVenue : Change
{
    private SocketSide _sockets = null!;
    private long _fromUs;
    private long _toUs;
    private bool _isOnHold;

    public override bool PassesTime => true;

    public override string InWords(string idPrefix) => "Open the venue";

    public override void Look(SocketSide sockets, bool isPreview)
    {
        (_sockets, _isOnHold) = (sockets, sockets.Sessions.IsOnHold);
        (_fromUs, _toUs) = (sockets.Ring.Now.MarketUs, sockets.Clock.RunningUs);
    }

    public override Plan PlanOn(VenueCore core)
    {
        if (!_isOnHold)
            return CommandResult.Refused("The venue is open already.");
        var opened = new ValueChange("venue", "onHold", true, false);
        return Plan.To(CarryOut, opened, MoveClock.TimeChange(_fromUs, _toUs)) with { NeedsRehearsal = true };

        // The second task waits until the core has caught up with the clock.
        void CarryOut()
        {
            _sockets.AfterCommit(core, _sockets.Clock.Release);
            _sockets.AfterCommit(core, () => _sockets.Ring.Claim(Open, isBarrier: true));
        }
    }

    public override void Rehearse(MatchingCore copy, Moment now)
    {
        copy.AdvanceTo(now.MovedTo(_toUs));
        copy.Execute(new EndOutage());
    }

    private void Open(VenueCore core)
    {
        core.Execute(new EndOutage());
        core.Log.Cue(() => _sockets.Sessions.IsOnHold = false);
    }
}
