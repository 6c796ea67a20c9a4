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
using HiMtf.Market.Rules;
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
    public Task<CommandResult> StartAsync(VenueConfig config) =>
        ChangeAsync(Actor.Venue with { Action = "start" }, core => Start(core, config));

    public Task<CommandResult> ReloadAsync(VenueConfig config, Actor actor) =>
        ChangeAsync(actor, core => Adopt(core, config));

    public Task<CommandResult> ExecuteAsync(Command command, Actor actor) =>
        ChangeAsync(actor, core => core.Execute(command));

    public Task<CommandResult> MoveClockAsync(long marketUs, Actor actor) =>
        OnSocketThreadAsync<CommandResult>(result =>
        {
            long nowUs = ring.Now.MarketUs;
            if (marketUs < nowUs || marketUs - nowUs > MaxClockMoveUs)
            {
                string now = $"The market clock is at {RomeTime.ToLocal(nowUs):s}";
                Claim(result, actor, _ =>
                    CommandResult.Refused($"{now}, and moves only forward, by at most ten years.")
                );
                return;
            }

            clockInput.MoveClockTo(marketUs);
            Claim(result, actor, _ => CommandResult.Done);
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
    public Task<CommandResult> ChangeAsync(Actor actor, Func<Func<VenueCore, CommandResult>> start) =>
        OnSocketThreadAsync<CommandResult>(result => Claim(result, actor, start()));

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

        core.Start(identity);
        var result = Adopt(core, config);

        // Members are let in next, so every limit must be in force.
        while (core.State.Market.Risk.IsCounting)
            core.Step();
        return result;
    }

    private void ClaimStop(TaskCompletionSource<CommandResult> result)
    {
        Claim(result, Actor.Venue with { Action = "stop" }, RecordStop);

        static CommandResult RecordStop(VenueCore core)
        {
            core.Log.Write(RecordKind.Stopped, []);
            return CommandResult.Done;
        }
    }

    private CommandResult Adopt(VenueCore core, VenueConfig config)
    {
        var market = core.State.Market;
        var before = market.Registry.Sessions.ConvertAll(session => (session.Firm, session.Membership.Role));
        bool isUnchanged =
            market is { IsConfigured: true, NextRulebook: null }
            && StoredJson.AreEqual(market.Day.Rulebook, config.Rulebook);
        var result = isUnchanged ? CommandResult.Done : core.Execute(new AdoptRulebook(config.Rulebook));
        if (result.Status != CommandStatus.Done)
            return result;

        foreach (string note in result.Notes)
            core.Alert("hours-deferred", note);
        foreach (var (session, old) in market.Registry.Sessions.Zip(before))
        {
            bool isOrWasDropCopy = session.Membership.Role == Role.DropCopy || old.Role == Role.DropCopy;
            if (isOrWasDropCopy && session.Firm != old.Firm)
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
            var outcome = change(core);
            core.Audit(actor, outcome.Status);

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
