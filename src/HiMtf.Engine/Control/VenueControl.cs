using System.Collections.Concurrent;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.Control;

/// <summary>
/// How other threads reach a running venue. Everything goes through the ring, and a change has been journalled by the
/// time its task completes.
/// </summary>
internal sealed class VenueControl(
    VenueIdentity identity,
    MarketState market,
    IFolder folder,
    EventRing ring,
    SocketTasks tasks,
    InputStage input,
    ClockInput clockInput,
    SessionContexts contexts,
    AlertRaiser alerts
)
{
    private const long MaxClockMoveUs = 10 * 366 * TimeSpan.MicrosecondsPerDay;

    private readonly ConcurrentDictionary<Task, Action> _waiting = [];
    private volatile bool _isAbandoned;

    public SessionControl Sessions => new(this, contexts);

    public bool CanMoveClock => clockInput.CanMoveClock;

    /// <inheritdoc cref="SessionContexts.IsOnHold"/>
    public bool IsOnHold => contexts.IsOnHold;

    /// <inheritdoc cref="AlertRaiser.Raise"/>
    public void Alert(string topic, string text) => alerts.Raise(topic, text);

    /// <summary>Does what fell due while the venue was down, and then puts the configuration in force.</summary>
    /// <param name="edits">How it differs from the last run's, for the audit trail.</param>
    public Task<CommandResult> StartAsync(VenueConfig config, IReadOnlyList<ValueChange>? edits = null)
    {
        var actor = Actor.Venue with { Action = "start", Summary = "Start the venue", Changes = edits ?? [] };
        return ChangeAsync(actor, core => Start(core, config));
    }

    /// <summary>Ends a hold: does what has fallen due, and then lets members in.</summary>
    public Task<CommandResult> OpenAsync(Actor actor) =>
        OnSocketThreadAsync<CommandResult>(result =>
        {
            var outcome = contexts.IsOnHold
                ? CommandResult.Done with
                {
                    Changes =
                    [
                        new("venue", "onHold", true, false),
                        TimeChange(ring.Now.MarketUs, clockInput.RunningUs),
                    ],
                }
                : CommandResult.Refused("The venue is open already.");
            if (actor.IsPreview)
            {
                result.TrySetResult(outcome);
                return;
            }

            clockInput.Release();
            ClaimOnTime(result, actor, core =>
            {
                core.Execute(new EndOutage());
                core.Log.Cue(() => contexts.IsOnHold = false);
                return outcome;
            });
        });

    /// <summary>The market time that the end of a hold would bring.</summary>
    public Task<long> RunningUsAsync() => AskSocketThreadAsync(() => clockInput.RunningUs);

    public Task<CommandResult> ReloadAsync(VenueConfig config, Actor actor) => ReloadAsync(config, actor, () => { });

    /// <param name="onCommitted">Runs on the socket thread, without waiting for the steps that may follow.</param>
    public Task<CommandResult> ReloadAsync(VenueConfig config, Actor actor, Action onCommitted)
    {
        var reload = new Reload(config, market.RulebookInForce, contexts);
        return OnSocketThreadAsync<CommandResult>(result =>
        {
            var effects = new ReloadEffects(config, contexts);
            if (actor.IsPreview)
                ClaimPreview(result, actor, core => effects.AddTo(core.State, () => reload.Preview(core)));
            else
                Claim(result, actor, core => effects.AddTo(core.State, () => Apply(core)));
        });

        CommandResult Apply(VenueCore core)
        {
            var result = reload.Apply(core);
            if (result.Status == CommandStatus.Done)
                core.Log.Cue(onCommitted);
            return result;
        }
    }

    public Task<CommandResult> ExecuteAsync(Command command, Actor actor) =>
        actor.IsPreview ? PreviewAsync(command, actor) : ChangeAsync(actor, core => core.Execute(command));

    /// <summary>Puts in the audit trail a call whose result was decided elsewhere, unless it is a preview.</summary>
    public Task<CommandResult> AuditAsync(Actor actor, CommandResult result) =>
        actor.IsPreview ? Task.FromResult(result) : ChangeAsync(actor, _ => result);

    public Task<CommandResult> MoveClockAsync(long marketUs, Actor actor) =>
        OnSocketThreadAsync<CommandResult>(result =>
        {
            var outcome = contexts.IsOnHold
                ? CommandResult.Refused("The market clock stands still until the venue is opened.")
                : JudgeClockMove(ring.Now.MarketUs, marketUs);
            if (actor.IsPreview)
            {
                result.TrySetResult(outcome);
                return;
            }

            if (outcome.Status == CommandStatus.Done)
                clockInput.MoveClockTo(marketUs);
            ClaimOnTime(result, actor, _ => outcome);
        });

    /// <summary>Reads the state between two events. Orders wait meanwhile, so be brief.</summary>
    public Task<T> QueryAsync<T>(Func<VenueState, long, T> query) =>
        OnSocketThreadAsync<T>(result =>
        {
            long marketUs = ring.Now.MarketUs;
            ring.Claim(core => Answer(result, () => query(core.State, marketUs)), EventKind.Query);
        });

    /// <summary>Each session's slowest requests of the last minutes, in no order.</summary>
    public async Task<List<SlowRequest>> SlowRequestsAsync()
    {
        // Orders wait for the socket thread, so it copies a few sessions at a time.
        const int SessionsPerStep = 16;
        var all = await AskSocketThreadAsync(() => contexts.All.FindAll(each => each.SlowRequests is not null));
        List<SlowRequest> found = [];
        foreach (var some in all.Chunk(SessionsPerStep))
            found.AddRange(await AskSocketThreadAsync(() => some.SelectMany(SlowRequestsOf).ToList()));
        return found;

        IEnumerable<SlowRequest> SlowRequestsOf(SessionContext session) =>
            session.SlowRequests!.Of(session.Identity.MemberCompId, ring.Now.RealUs);
    }

    public Task<T> AskSocketThreadAsync<T>(Func<T> question) =>
        OnSocketThreadAsync<T>(result => Answer(result, question));

    /// <summary>
    /// A change in two parts: <paramref name="start"/> runs on the socket thread, and what it returns on the core's.
    /// </summary>
    public Task<CommandResult> ChangeAsync(Actor actor, Func<Func<VenueCore, CommandResult>> start)
    {
        // Whatever forgets to look for a preview must not make the change.
        if (actor.IsPreview)
            return Task.FromResult(CommandResult.Refused("This call has no preview, so nothing was done."));

        return OnSocketThreadAsync<CommandResult>(result => Claim(result, actor, start()));
    }

    /// <summary>Logs members out. Once they have gone, it marks the journal as closed in good order.</summary>
    public Task StopAsync() =>
        OnSocketThreadAsync<CommandResult>(result =>
            input.Stop("The venue is shutting down", then: () => ClaimStop(result))
        );

    /// <summary>Fails every task that is waiting, and all later ones.</summary>
    public void Abandon()
    {
        _isAbandoned = true;
        foreach (var fail in _waiting.Values)
            fail();
    }

    private static CommandResult JudgeClockMove(long nowUs, long toUs)
    {
        string now = $"{RomeTime.ToLocal(nowUs):s}";
        if (toUs < nowUs || toUs - nowUs > MaxClockMoveUs)
            return CommandResult.Refused(
                $"The market clock is at {now}, and moves only forward, by at most ten years."
            );

        return CommandResult.Done with
        {
            Changes = [TimeChange(nowUs, toUs)],
        };
    }

    private static ValueChange TimeChange(long fromUs, long toUs) =>
        new("market", "time", $"{RomeTime.ToLocal(fromUs):s}", $"{RomeTime.ToLocal(toUs):s}");

    private static CommandResult WithEdits(CommandResult result, Actor actor) =>
        result.Status == CommandStatus.Done && actor.Changes.Count > 0
            ? result with
            {
                Changes = actor.Changes,
            }
            : result;

    private Task<CommandResult> PreviewAsync(Command command, Actor actor) =>
        OnSocketThreadAsync<CommandResult>(result => ClaimPreview(result, actor, core => core.Market.Preview(command)));

    private void ClaimPreview(
        TaskCompletionSource<CommandResult> result,
        Actor actor,
        Func<VenueCore, CommandResult> preview
    ) => ring.Claim(core => Answer(result, () => WithEdits(preview(core), actor)), EventKind.Query);

    // A question changes nothing, so its failure costs only the one who asked.
    private void Answer<T>(TaskCompletionSource<T> result, Func<T> question)
    {
        try
        {
            result.TrySetResult(question());
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            Alert("query-failed", $"An operator's query could not be answered: {e.Message}");
            result.TrySetException(e);
        }
    }

    private CommandResult Start(VenueCore core, VenueConfig config)
    {
        if (core.State.Identity is { } known && known.IdPrefix != identity.IdPrefix)
        {
            return CommandResult.Refused(
                $"The ids in this journal start with '{known.IdPrefix}', so its partition cannot be renamed."
            );
        }

        // The folder counts as the one in force only once its configuration has been taken.
        var before = core.State.Identity ?? identity;
        core.Start(identity with { ConfigFolder = before.ConfigFolder });
        var result = new Reload(config, market.RulebookInForce, contexts).Apply(core);
        if (core.IsRestored)
            core.Log.Cue(() => Backup.Unmark(folder));
        if (result.Status != CommandStatus.Done)
            return result;

        if (before.ConfigFolder != identity.ConfigFolder)
            core.Start(identity);
        core.SetRunning(true);
        if (market.IsDown && !contexts.IsOnHold)
            core.Execute(new EndOutage());

        // Members are let in next, so every limit must be in force.
        while (core.State.Market.Risk.IsCounting)
            core.Step();
        return result;
    }

    private void ClaimStop(TaskCompletionSource<CommandResult> result)
    {
        Claim(result, Actor.Venue with { Action = "stop", Summary = "Stop the venue" }, RecordStop);

        static CommandResult RecordStop(VenueCore core)
        {
            core.SetRunning(false);
            return CommandResult.Done;
        }
    }

    private Task<CommandResult> ChangeAsync(Actor actor, Func<VenueCore, CommandResult> change) =>
        ChangeAsync(actor, () => change);

    // A change may alter the rules, so it is a barrier. Its caller hears the result once it has been journalled.
    private void Claim(TaskCompletionSource<CommandResult> result, Actor actor, Func<VenueCore, CommandResult> change)
    {
        ring.Claim(core => core.ChangeAndAnswer(() => Run(core)), isBarrier: true);

        Action Run(VenueCore core)
        {
            var outcome = WithEdits(change(core), actor);
            core.Audit(actor, outcome);
            return () => result.TrySetResult(outcome);
        }
    }

    // After a jump of the clock. Tasks wait until the core has caught up.
    private void ClaimOnTime(
        TaskCompletionSource<CommandResult> result,
        Actor actor,
        Func<VenueCore, CommandResult> change
    )
    {
        if (ring.IsBehindClock)
            tasks.Post(() => Claim(result, actor, change));
        else
            Claim(result, actor, change);
    }

    private Task<T> OnSocketThreadAsync<T>(Action<TaskCompletionSource<T>> action)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Task task = result.Task;
        _waiting[task] = () => result.TrySetException(new VenueStoppedException());
        task.ContinueWith(done => _waiting.TryRemove(done, out _), TaskScheduler.Default);
        if (_isAbandoned)
            Abandon();
        else
            tasks.Post(() => action(result));
        return result.Task;
    }
}

internal sealed class VenueStoppedException()
    : Exception("The venue has stopped. A change that was under way may or may not have been journalled.");
