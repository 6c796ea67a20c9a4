using Disruptor;

namespace HiMtf.Engine;

/// <summary>The second consumer of the ring. It owns all state, and turns each event into records.</summary>
internal sealed class CoreStage
{
    private readonly EventRing _ring;
    private readonly EventPoller.ValueHandler<RingEvent> _handler;
    private bool _hasResumed;
    private long _nextDueMarketUs = long.MaxValue;
    private long _nextDueElapsedUs = long.MaxValue;

    public CoreStage(EventRing ring, FrameQueue frames, VenueState state)
    {
        (_ring, State, _handler) = (ring, state, OnEvent);
        Log = new RecordLog(frames, state.Position);
        Sessions = new SessionDesk(state, Log);
        Feed = new FeedWriter(Sessions, state);
        Market = new MatchingCore(state.Market, Sessions, Attribution.Merge);
        Budgets = new SessionBudgets(state.Market);
    }

    public VenueState State { get; }

    public RecordLog Log { get; }

    public SessionDesk Sessions { get; }

    public FeedWriter Feed { get; }

    public MatchingCore Market { get; }

    public SessionBudgets Budgets { get; }

    /// <summary>The time of the event in hand.</summary>
    public Stamp Now { get; private set; }

    /// <summary>Null until the first rulebook has been adopted.</summary>
    public RuleSnapshot? Rules => State.Market.IsConfigured ? Market.Rules : null;

    /// <inheritdoc cref="SessionBudgets.NeedsStep"/>
    public bool NeedsStep => Budgets.NeedsStep;

    /// <summary>How long after a moment the core next needs a tick. Any thread may call it.</summary>
    public long DueInUs(Moment now) =>
        Math.Min(Volatile.Read(ref _nextDueMarketUs) - now.MarketUs, Volatile.Read(ref _nextDueElapsedUs) - now.ElapsedUs);

    /// <summary>Deals with every event that has been checked.</summary>
    public void Poll()
    {
        _ring.Core.Poll(_handler);
        var due = Market.NextDue;
        Volatile.Write(ref _nextDueMarketUs, due.MarketUs);
        Volatile.Write(ref _nextDueElapsedUs, due.ElapsedUs);
    }

    public CommandResult Execute(Command command)
    {
        Log.Write(RecordKind.Commanded, StoredJson.Pack(command));
        return Market.Execute(command);
    }

    public void Audit(Actor actor, CommandStatus status) => Write(RecordKind.Audited, StoredJson.Pack(new AuditEntry(Now.MarketUs, actor.Name, actor.Action, status)));

    public void Alert(string topic, string text) =>
        Write(RecordKind.Alerted, StoredJson.Pack(new AlertEntry(Now.MarketUs, topic, text)));

    public void LogOn(Connection connection, ushort session, AcceptedLogon logon, byte[] fields)
    {
        Sessions.LogOn(connection, session, logon, fields, Now);
        Market.SetConnected(session, true);
    }

    public void LogOff(ushort session, long delivered, long maybeSent)
    {
        Sessions.LogOff(session, delivered, maybeSent);
        Market.SetConnected(session, false);
    }

    public void Start(VenueIdentity identity) => Write(RecordKind.Started, StoredJson.Pack(identity));

    // The sessions that the last run left logged on ended when its journal did, before anything later fell due.
    private void Resume()
    {
        _hasResumed = true;
        Log.SetTime(Now = State.Stamp);
        if (State.Format == 1)
            Market.Upgrade(Now.Moment);
        Market.AdvanceTo(Now.Moment);

        // Any of their reports until then may have been sent.
        var leftLoggedOn = State.Ledgers.Select(ledger => ledger.Numbers).Where(numbers => numbers.IsLoggedOn).ToList();
        foreach (var numbers in leftLoggedOn)
            LogOff(numbers.Session, numbers.Delivered, maybeSent: numbers.Reports);
    }

    private void AdvanceTo(Stamp stamp)
    {
        if (!_hasResumed)
            Resume();
        Log.SetTime(Now = stamp);
        Market.AdvanceTo(Now.Moment);

        // What fell due is no session's doing.
        Market.Work.TakeUnits();
    }

    private void Handle(in Request request, ReadOnlySpan<byte> text)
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

    private void Step()
    {
        if (Budgets.NextToStep() is not { NeedsStep: true } session)
            return;
        Log.Write(RecordKind.Stepped, session.Index);
        Market.Step(session.Index);
        Budgets[session.Index].ChargeFromCore(Market.Work.TakeUnits());
    }

    private void Write(RecordKind kind, byte[] body)
    {
        Log.Write(kind, body);
        State.Apply(new JournalRecord(kind, body), Log.Position);
    }

    private bool OnEvent(ref RingEvent e, long sequence, bool endOfBatch)
    {
        if (e.Kind != EventKind.Query && e.Stamp != Now)
            AdvanceTo(e.Stamp);

        switch (e.Kind)
        {
            case EventKind.Request:
                Handle(e.Request, _ring.TextOf(e));
                break;
            case EventKind.Step:
                Step();
                break;
            case EventKind.Received:
                Sessions.Receive(new Received(e.Session, (uint)e.Number, e.IsBusiness), _ring.TextOf(e));
                break;
            case EventKind.Send:
                Sessions.Send(e.Session, e.Type, _ring.TextOf(e), e.IsBusiness);
                break;
            case EventKind.Delivered:
                Sessions.Confirm(new Delivered(e.Session, e.Number));
                break;
            case EventKind.Tick when e.IsBarrier:
                // So that a restart does not take the market clock back by more than a minute.
                Log.WriteTime();
                break;
            case EventKind.Task or EventKind.Query:
                e.Task!(this);
                e.Task = null;
                Market.Work.TakeUnits();
                break;
        }

        Budgets.Update();
        return true;
    }
}
