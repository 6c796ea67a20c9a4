using Disruptor;

namespace HiMtf.Engine;

/// <summary>The second consumer of the ring. It owns all state, and turns each event into records.</summary>
internal sealed class CoreStage
{
    private readonly EventRing _ring;
    private readonly EventPoller.ValueHandler<RingEvent> _handler;
    private readonly List<SessionNumbers> _leftLoggedOn;
    private long _nextDueUs = long.MaxValue;

    public CoreStage(EventRing ring, FrameQueue frames, VenueState state)
    {
        (_ring, State, _handler) = (ring, state, OnEvent);
        _leftLoggedOn = [.. state.Ledgers.Select(ledger => ledger.Numbers).Where(numbers => numbers.IsLoggedOn)];
        Log = new RecordLog(frames, state.Position);
        Sessions = new SessionDesk(state, Log);
        Feed = new FeedWriter(Sessions, state);
        Market = new MatchingCore(state.Market, Sessions);
    }

    public VenueState State { get; }

    public RecordLog Log { get; }

    public SessionDesk Sessions { get; }

    public FeedWriter Feed { get; }

    public MatchingCore Market { get; }

    /// <summary>The time of the event in hand.</summary>
    public Stamp Now { get; private set; }

    /// <summary>Null until the first rulebook has been adopted.</summary>
    public RuleSnapshot? Rules => State.Market.IsConfigured ? Market.Rules : null;

    /// <summary>When the core next needs a tick. Any thread may read it.</summary>
    public long NextDueUs => Volatile.Read(ref _nextDueUs);

    /// <summary>Deals with every event that has been checked.</summary>
    public void Poll()
    {
        _ring.Core.Poll(_handler);
        Volatile.Write(ref _nextDueUs, Market.NextDueUs);
    }

    public CommandResult Execute(Command command)
    {
        Log.Write(RecordKind.Commanded, StoredJson.Pack(command));
        return Market.Execute(command, Now.MarketUs);
    }

    public void Audit(Actor actor, CommandStatus status) => Write(RecordKind.Audited, StoredJson.Pack(new AuditEntry(Now.MarketUs, actor.Name, actor.Action, status)));

    public void Alert(string topic, string text) =>
        Write(RecordKind.Alerted, StoredJson.Pack(new AlertEntry(Now.MarketUs, topic, text)));

    public void LogOn(Connection connection, ushort session, AcceptedLogon logon, byte[] fields)
    {
        Sessions.LogOn(connection, session, logon, fields, Now);
        Market.SetConnected(session, true, Now.MarketUs);
    }

    public void LogOff(ushort session, long delivered, long maybeSent)
    {
        Sessions.LogOff(session, delivered, maybeSent);
        Market.SetConnected(session, false, Now.MarketUs);
    }

    /// <summary>Ends the sessions that the last run left logged on. Any of their reports until then may have been sent.</summary>
    public void Start(VenueIdentity identity)
    {
        Write(RecordKind.Started, StoredJson.Pack(identity));
        _leftLoggedOn.ForEach(numbers => LogOff(numbers.Session, numbers.Delivered, maybeSent: numbers.Reports));
    }

    private void Write(RecordKind kind, byte[] body)
    {
        Log.Write(kind, body);
        State.Apply(new JournalRecord(kind, body), Log.Position);
    }

    private bool OnEvent(ref RingEvent e, long sequence, bool endOfBatch)
    {
        if (e.Kind != EventKind.Query && e.Stamp != Now)
        {
            Log.SetTime(Now = e.Stamp);
            Market.AdvanceTo(Now.MarketUs);
        }

        switch (e.Kind)
        {
            case EventKind.Request:
                Market.Handle(e.Request, _ring.TextOf(e));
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
                break;
        }

        return true;
    }
}
