using HiMtf.Engine.Core;
using HiMtf.Engine.Records;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Control;

/// <summary>
/// One call for a <see cref="Change"/>, from its plan to its answer. Each method is one step, in the order in which
/// they come, and its name says on which thread.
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

    private Rehearsal? _rehearsal;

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
        if (needsPreview && plan.NeedsRehearsal && _rehearsal is null)
        {
            var now = core.Now.Moment;
            core.Log.Cue(() => rehearse(folder => reply.Try(() => RehearseApart(folder, now))));
            return;
        }

        var result = WithOrderWarnings(_rehearsal?.AddTo(plan.Result) ?? plan.Result);
        if (actor.IsPreview || plan.IsRepeat || result.Status == CommandStatus.Conflict)
            reply.Give(result, core);
        else if (plan.IsDone && _planText?.Allows(result, actor.Expect!) == false)
            reply.Give(result with { Status = CommandStatus.Conflict, Faults = [PlanText.HasChanged] }, core);
        else if (plan.IsDone && plan.NeedsRehearsal)
            CarryOutAndCountOnCore(core, plan);
        else
            CarryOutOnCore(core, plan, result);

        if (change.WhenOver is { } whenOver)
            sockets.AfterCommit(core, whenOver);
    }

    private void RehearseApart(IFolder folder, Moment now)
    {
        _rehearsal = Rehearsal.Of(change, folder, now);
        sockets.Tasks.Post(BeginOnSocketThread);
    }

    // The audit entry is in the change's own batch. The caller hears once its orders have gone.
    private void CarryOutOnCore(VenueCore core, Plan plan, CommandResult result)
    {
        var isComplete = core.Watch(plan.CarryOut);
        core.Audit(actor, change.InWords(idPrefix), result);
        core.When(isComplete, () => core.Log.Cue(() => reply.Give(result)));
    }

    private void CarryOutAndCountOnCore(VenueCore core, Plan plan)
    {
        var market = core.State.Market;
        long takenOffBefore = market.OrdersTakenOff;
        plan.CarryOut?.Invoke();
        if (change.PassesTime)
            sockets.AfterCommit(core, () => sockets.Ring.Claim(CountOnceSwept));
        else
            CountOnceSwept(core);

        void CountOnceSwept(VenueCore _) => core.When(() => market.Sweeps.IsEmpty, Count);

        void Count()
        {
            var cancelled = plan.Result.Cancelled with { Count = (int)(market.OrdersTakenOff - takenOffBefore) };
            var result = WithOrderWarnings(plan.Result with { Cancelled = cancelled });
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
