using HiMtf.Engine.Core;
using HiMtf.Engine.Records;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Control;

/// <summary>
/// One call for a <see cref="Change"/>, from its plan to its answer. Each method is one step, in the order in which
/// they come, and its name says on which thread. After a rehearsal it starts again, as the market has moved on.
/// </summary>
/// <param name="rehearse">Runs a job that takes as long as a restart.</param>
internal sealed class ChangeCall(
    Change change,
    Actor actor,
    string idPrefix,
    SocketSide sockets,
    Action<Action<IFolder>> rehearse,
    Reply<CommandResult> reply
)
{
    // Null if the change is to be made whatever it would do.
    private readonly PlanText? _planText =
        actor.Expect is null || change.OnlyStopsTrading ? null : new PlanText(change, idPrefix);

    private Consequences? _rehearsed;

    /// <summary>A change may alter the rules, so it is a barrier.</summary>
    public void BeginOnSocketThread()
    {
        change.Look(sockets, actor.IsPreview);
        if (actor.IsPreview)
            sockets.Ring.Claim(core => reply.Try(() => JudgeOnCore(core)), EventKind.Query);
        else
            sockets.Ring.Claim(JudgeOnCore, isBarrier: true);
    }

    private void JudgeOnCore(VenueCore core)
    {
        var plan = change.PlanOn(core);
        bool needsPreview = plan.IsDone && (actor.IsPreview || _planText is not null);
        if (needsPreview && plan.NeedsRehearsal && _rehearsed is null)
        {
            var now = core.Now.Moment;
            core.Log.Cue(() => rehearse(folder => reply.Try(() => RehearseApart(folder, now))));
            return;
        }

        var rehearsed = plan.NeedsRehearsal ? _rehearsed : null;
        var result = WithOrderWarnings(rehearsed?.AddTo(plan.Result, isPreview: true) ?? plan.Result);
        bool leavesNoRecord = actor.IsPreview || result.IsRepeat || result.Status == CommandStatus.Conflict;
        if (leavesNoRecord)
            reply.Give(result);
        else if (plan.IsDone && _planText?.Allows(result, actor.Expect!) == false)
            reply.Give(result with { Status = CommandStatus.Conflict, Faults = [PlanText.HasChanged] });
        else if (plan.IsDone && plan.NeedsRehearsal)
            CarryOutAndCountOnCore(core, plan);
        else
            CarryOutOnCore(core, plan, result);

        if (change.WhenOver is { } whenOver)
            sockets.AfterCommit(core, whenOver);
    }

    private void RehearseApart(IFolder folder, Moment now)
    {
        _rehearsed = Consequences.OfRehearsal(change, folder, now);
        sockets.Tasks.Post(BeginOnSocketThread);
    }

    // The audit entry is in the change's own batch. The caller hears once its orders have gone.
    private void CarryOutOnCore(VenueCore core, Plan plan, CommandResult result)
    {
        var isComplete = core.Watch(plan.CarryOut);
        core.Audit(actor, change.InWords(idPrefix), result);
        core.When(isComplete, () => core.Log.Cue(() => reply.Give(result)));
    }

    // The audit entry has to wait for the count. Unless time must pass first, it is still in the change's own batch.
    private void CarryOutAndCountOnCore(VenueCore core, Plan plan)
    {
        var market = core.State.Market;
        var before = Consequences.SoFar(market);
        plan.CarryOut?.Invoke();
        if (change.PassesTime)
        {
            sockets.AfterCommit(core, () => sockets.Ring.Claim(_ => core.When(() => market.Sweeps.IsEmpty, Count)));
            return;
        }

        while (!market.Sweeps.IsEmpty)
            core.StepMarket();
        Count();

        void Count()
        {
            var consequences = Consequences.SoFar(market).Since(before);
            var result = WithOrderWarnings(consequences.AddTo(plan.Result, isPreview: false));
            core.Audit(actor, change.InWords(idPrefix), result);
            core.Log.Cue(() => reply.Give(result));
        }
    }

    private CommandResult WithOrderWarnings(CommandResult result) =>
        result with
        {
            Warnings = [.. result.Warnings, .. result.Cancelled.Warnings(areMeant: change.OnlyStopsTrading)],
        };
}
