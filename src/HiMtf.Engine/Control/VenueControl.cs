using System.Collections.Concurrent;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Monitoring;
using HiMtf.Engine.Pipeline;
using HiMtf.Engine.Records;
using HiMtf.Engine.Ring;
using HiMtf.Engine.Sessions;
using HiMtf.Market.Calendar;
using HiMtf.Market.Commands;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Control;

/// <summary>
/// How other threads reach a running venue. Everything goes through the ring, and a change has been journalled by the
/// time its task completes.
/// </summary>
internal sealed class VenueControl(
    VenueIdentity identity,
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

    /// <inheritdoc cref="AlertRaiser.Raise"/>
    public void Alert(string topic, string text) => alerts.Raise(topic, text);

    /// <summary>Does what fell due while the venue was down, and then puts the configuration in force.</summary>
    /// <param name="edits">How it differs from the last run's, for the audit trail.</param>
    public Task<CommandResult> StartAsync(VenueConfig config, IReadOnlyList<ValueChange>? edits = null)
    {
        var actor = Actor.Venue with { Action = "start", Summary = "Start the venue", Changes = edits ?? [] };
        return ChangeAsync(actor, core => Start(core, config));
    }

    public Task<CommandResult> ReloadAsync(VenueConfig config, Actor actor) =>
        OnSocketThreadAsync<CommandResult>(result =>
        {
            var effects = new ReloadEffects(config, contexts);
            var adopt = new AdoptRulebook(config.Rulebook);
            if (actor.IsPreview)
                ClaimPreview(result, actor, core => effects.AddTo(core.State, () => core.Market.Preview(adopt)));
            else
                Claim(result, actor, core => effects.AddTo(core.State, () => Adopt(core, config)));
        });

    public Task<CommandResult> ExecuteAsync(Command command, Actor actor) =>
        actor.IsPreview ? PreviewAsync(command, actor) : ChangeAsync(actor, core => core.Execute(command));

    /// <summary>Puts in the audit trail a call whose result was decided elsewhere, unless it is a preview.</summary>
    public Task<CommandResult> AuditAsync(Actor actor, CommandResult result) =>
        actor.IsPreview ? Task.FromResult(result) : ChangeAsync(actor, _ => result);

    public Task<CommandResult> MoveClockAsync(long marketUs, Actor actor) =>
        OnSocketThreadAsync<CommandResult>(result =>
        {
            var outcome = JudgeClockMove(ring.Now.MarketUs, marketUs);
            if (actor.IsPreview)
            {
                result.TrySetResult(outcome);
                return;
            }

            if (outcome.Status == CommandStatus.Done)
                clockInput.MoveClockTo(marketUs);
            Claim(result, actor, _ => outcome);
        });

    /// <summary>Reads the state between two events. Orders wait meanwhile, so be brief.</summary>
    public Task<T> QueryAsync<T>(Func<VenueState, long, T> query) =>
        OnSocketThreadAsync<T>(result =>
        {
            long marketUs = ring.Now.MarketUs;
            ring.Claim(core => Answer(result, () => query(core.State, marketUs)), EventKind.Query);
        });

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
            Changes = [new("market", "time", now, $"{RomeTime.ToLocal(toUs):s}")],
        };
    }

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
        var result = Adopt(core, config);
        if (result.Status == CommandStatus.Done && before.ConfigFolder != identity.ConfigFolder)
            core.Start(identity);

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
            core.Log.Write(RecordKind.Stopped, []);
            return CommandResult.Done;
        }
    }

    private CommandResult Adopt(VenueCore core, VenueConfig config)
    {
        var market = core.State.Market;
        var firmsBefore = market.Registry.Sessions.ConvertAll(session => session.Firm);
        bool isUnchanged =
            market is { IsConfigured: true, NextRulebook: null }
            && StoredJson.AreEqual(market.Day.Rulebook, config.Rulebook);
        var result = isUnchanged ? CommandResult.Done : core.Execute(new AdoptRulebook(config.Rulebook));
        if (result.Status != CommandStatus.Done)
            return result;

        foreach (string note in result.Notes)
            core.Alert("hours-deferred", note);
        foreach (var (session, firmBefore) in market.Registry.Sessions.Zip(firmsBefore))
        {
            if (session.Firm != firmBefore)
                Withhold(core, session.Index);
        }

        core.Sessions.Adopt(config, core.Now.MarketUs);
        var sessions = market.Registry.Sessions.ConvertAll(session =>
            (session.Membership.CompId, core.Sessions.NumbersOf(session.Index), core.Budgets[session.Index])
        );
        core.Log.Cue(() => contexts.Adopt(sessions, config.Profiles));
        return result;
    }

    private void Withhold(VenueCore core, ushort session)
    {
        core.Sessions.Withhold(session);
        core.Log.Cue(() =>
        {
            var writer = contexts.All.ElementAtOrDefault(session)?.Connection?.Writer;
            writer?.CloseIfBehind("it has moved to another firm, and had reports of the old one still to read");
        });
    }

    private Task<CommandResult> ChangeAsync(Actor actor, Func<VenueCore, CommandResult> change) =>
        ChangeAsync(actor, () => change);

    // A change may alter the rules, so it is a barrier. Its caller hears the result once it has been journalled.
    private void Claim(TaskCompletionSource<CommandResult> result, Actor actor, Func<VenueCore, CommandResult> change)
    {
        ring.Claim(Run, isBarrier: true);

        void Run(VenueCore core)
        {
            var limits = core.State.Market.Risk.Lookup;
            var outcome = WithEdits(change(core), actor);
            core.Audit(actor, outcome);

            // The kill switch must not wait for another call's count.
            if (core.State.Market.Risk.Lookup == limits)
                core.Log.Cue(Answer);
            else
                core.CueWhenInForce(Answer);

            void Answer() => result.TrySetResult(outcome);
        }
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
