using HiMtf.Engine.MarketData;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Core;

/// <summary>
/// All that belongs to the core's thread: the state, the market, the sessions' numbers and the records.
/// </summary>
internal sealed class VenueCore
{
    private const long RestoredIdsPerUs = 10;

    private static readonly long _restoredIdsFromUs = RomeTime.ToUs(new DateOnly(2020, 1, 1));

    private readonly List<(Func<bool> IsDue, Action Run)> _awaited = [];
    private bool _hasResumed;

    public VenueCore(FrameQueue frames, VenueState state)
    {
        State = state;
        Log = new RecordLog(frames, state.Position);
        Sessions = new SessionSequencer(state, Log);
        Market = new MatchingCore(state.Market, Sessions, Attribution.Merge);
        Feed = new FeedWriter(Sessions, state, Market);
        Budgets = new SessionBudgets(state.Market);
    }

    /// <summary>The journal is a backup's, and members may have seen ids that it lacks.</summary>
    public bool IsRestored { get; init; }

    public VenueState State { get; }

    public RecordLog Log { get; }

    public SessionSequencer Sessions { get; }

    public MatchingCore Market { get; }

    public FeedWriter Feed { get; }

    public SessionBudgets Budgets { get; }

    /// <summary>The time of the event in hand.</summary>
    public Stamp Now { get; private set; }

    /// <summary>Null until the first rulebook has been adopted.</summary>
    public RuleSnapshot? Rules => State.Market.IsConfigured ? Market.Rules : null;

    /// <summary>Sets the time of the events that follow, after doing all that falls due until then.</summary>
    public void AdvanceTo(Stamp stamp)
    {
        if (!_hasResumed)
            Resume(stamp.RealUs);
        SetTime(stamp);
        Market.AdvanceTo(Now.Moment);

        // What fell due is no session's doing.
        Market.Work.TakeUnits();
        if (_awaited.Count > 0)
            RunWhatIsDue();
    }

    /// <summary>Has the market answer a request, and charges its session for the work.</summary>
    public void Handle(in Request request, ReadOnlySpan<byte> text)
    {
        Market.Handle(request, text);
        long units = Market.Work.TakeUnits();
        if (units == 0)
            return;
        if (request.IsMassRequest)
            Budgets[request.Session].ChargeFromCore(units);
        else
            Budgets[request.Session].ChargeRequestFromCore(units);
    }

    /// <summary>Carries on with the market's own steps, and with the long answer whose turn it is.</summary>
    public void Step()
    {
        if (State.Market.NeedsStep)
            StepMarket();

        if (Budgets.NextToStep() is not { NeedsStep: true } session)
            return;
        Log.Write(RecordKind.Stepped, session.Index);
        Market.Step(session.Index);
        Budgets[session.Index].ChargeFromCore(Market.Work.TakeUnits());
    }

    public void StepMarket()
    {
        Log.Write(RecordKind.MarketStepped, []);
        Market.StepMarket();
        RunWhatIsDue();
    }

    /// <summary>A command's plan, which journals the command if it is carried out.</summary>
    public Plan PlanFor(Command command)
    {
        var plan = Market.PlanFor(command);
        return plan.CarryOut is null ? plan : plan with { CarryOut = () => Execute(command, plan) };
    }

    public void Execute(Command command, Plan? plan = null)
    {
        Log.Write(RecordKind.Commanded, StoredJson.Pack(command));
        Market.Execute(command, plan);
    }

    /// <summary>Makes a change, and watches only the steps that it causes.</summary>
    /// <returns>Whether its orders have gone, and its risk limits have their figures.</returns>
    public Func<bool> Watch(Action? change)
    {
        var (sweeps, risk) = (State.Market.Sweeps, State.Market.Risk);
        long sweepsBefore = sweeps.Queued;
        long limitsBefore = risk.LimitsAwaitingCount;
        change?.Invoke();

        long lastSweep = sweeps.Queued == sweepsBefore ? 0 : sweeps.Queued;
        long lastCount = risk.CountsBegun + (risk.Waiting.Count > 0 ? 1 : 0);
        bool needsCount = risk.LimitsAwaitingCount != limitsBefore;
        return () => sweeps.Ended >= lastSweep && (!needsCount || IsCounted());

        bool IsCounted() => !risk.IsCounting || risk.CountsBegun > lastCount;
    }

    /// <summary>Acts now, or else after the step that makes it due.</summary>
    public void When(Func<bool> isDue, Action action)
    {
        _awaited.Add((isDue, action));
        RunWhatIsDue();
    }

    public void Start(VenueIdentity identity) => Write(RecordKind.Started, StoredJson.Pack(identity));

    public void SetRunning(bool isRunning) => Write(isRunning ? RecordKind.Running : RecordKind.Stopped, []);

    public void Audit(Actor actor, string summary, CommandResult result)
    {
        var entry = AuditEntry.Of(Now.MarketUs, actor, summary, result);
        Write(RecordKind.Audited, StoredJson.Pack(entry));
    }

    public void Alert(string topic, string text)
    {
        var entry = new AlertEntry(Now.MarketUs, topic, text);
        Write(RecordKind.Alerted, StoredJson.Pack(entry));
    }

    public void LogOff(ushort session)
    {
        Sessions.LogOff(session);
        Market.SetConnected(session, isConnected: false);
    }

    // The sessions that the last run left logged on ended when its journal did, before anything later fell due.
    private void Resume(long realUs)
    {
        _hasResumed = true;
        SetTime(State.Stamp);
        Market.Upgrade(State.Format, Now.Moment);
        Market.AdvanceTo(Now.Moment);
        if (State.Market.IsConfigured)
            Execute(new BeginOutage());

        // Only the clock knows of other restores from the same backup. No venue uses ids as fast as it gives them here.
        long lastId = RestoredIdsPerUs * (realUs - _restoredIdsFromUs);
        if (IsRestored && State.Market.IsConfigured)
            Execute(new SkipIds(lastId, lastId, lastId));

        var leftLoggedOn = State.Ledgers.Select(ledger => ledger.Numbers).Where(numbers => numbers.IsLoggedOn).ToList();
        foreach (var numbers in leftLoggedOn)
            LogOff(numbers.Session);
    }

    private void RunWhatIsDue()
    {
        for (int index = 0; index < _awaited.Count; index++)
        {
            if (!_awaited[index].IsDue())
                continue;
            _awaited[index].Run();
            _awaited.RemoveAt(index--);
        }
    }

    private void SetTime(Stamp stamp)
    {
        Now = stamp;
        Log.SetTime(stamp);
    }

    private void Write(RecordKind kind, byte[] body)
    {
        Log.Write(kind, body);
        State.Apply(new JournalRecord(kind, body), Log.Position);
    }
}
