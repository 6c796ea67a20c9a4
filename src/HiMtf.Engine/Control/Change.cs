using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Control;

/// <summary>
/// Anything that an operator does to a running venue: a market's <see cref="Command"/>, a reload, an action on a
/// session, a move of the clock. Each has words and a plan, and <see cref="ChangeCall"/> does the rest for all alike.
/// </summary>
internal abstract class Change
{
    /// <inheritdoc cref="Command.OnlyStopsTrading"/>
    public virtual bool OnlyStopsTrading => false;

    /// <summary>It moves the market clock, which the socket thread does after the plan has been carried out.</summary>
    public virtual bool PassesTime => false;

    /// <summary>For the socket thread, once the change has been made or refused.</summary>
    public virtual Action? WhenOver => null;

    public static implicit operator Change(Command command) => new MarketChange(command);

    /// <inheritdoc cref="Command.InWords"/>
    public abstract string InWords(string idPrefix);

    /// <summary>What must be the same as in its preview, and is too long or too secret to be in its plan.</summary>
    public virtual string Fingerprint() => "";

    /// <summary>Runs on the socket thread before the plan is made, to see what only that thread knows.</summary>
    public virtual void Look(SocketSide sockets, bool isPreview) { }

    /// <summary>Runs on the core's thread, and changes nothing.</summary>
    public abstract Plan PlanOn(VenueCore core);

    /// <summary>Makes the change on a copy, for a plan that <see cref="Plan.NeedsRehearsal"/>.</summary>
    public virtual void Rehearse(MatchingCore copy, Moment now) { }

    private sealed class MarketChange(Command command) : Change
    {
        public override bool OnlyStopsTrading => command.OnlyStopsTrading();

        public override string InWords(string idPrefix) => command.InWords(idPrefix);

        public override Plan PlanOn(VenueCore core) => core.PlanFor(command);

        public override void Rehearse(MatchingCore copy, Moment now) => copy.Execute(command);
    }
}

/// <summary>Refused before the market is asked, as for faulty files. It is audited all the same.</summary>
internal sealed class RefusedChange(string words, CommandResult refusal) : Change
{
    public override string InWords(string idPrefix) => words;

    public override Plan PlanOn(VenueCore core) => refusal;
}

/// <summary>What belongs to the socket thread, as far as changes use it.</summary>
internal sealed record SocketSide(EventRing Ring, SocketTasks Tasks, ClockInput Clock, SessionContexts Sessions)
{
    /// <summary>For the core: has the socket thread act once all that is decided so far is committed.</summary>
    public void AfterCommit(VenueCore core, Action task) => core.Log.Cue(() => Tasks.Post(task));
}
