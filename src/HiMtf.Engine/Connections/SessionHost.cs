using System.Text;
using HiMtf.Engine.Core;
using HiMtf.Engine.MarketData;
using HiMtf.Engine.Records;
using HiMtf.Engine.Sessions;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

/// <summary>
/// Runs one connection's <see cref="FixSession"/>, and puts all that it asks for on the ring, in order.
/// </summary>
internal sealed class SessionHost : ISessionHost
{
    // A Logon costs a connection and a line of the log. A resend costs by its length, but is read at a pace of its own.
    private const int UnitsPerLogon = 256;
    private const int MinUnitsPerResend = 64;
    private const int MaxUnitsPerResend = 10_000;

    private readonly SessionConnection _connection;
    private readonly IApplication _application;
    private readonly EventRing _ring;
    private long _askAtUs;

    public SessionHost(SessionConnection connection, SessionContext context, IApplication application, EventRing ring)
    {
        _connection = connection;
        _application = application;
        _ring = ring;
        Context = context;
        var numbers = context.Numbers;
        Session = new FixSession(
            context.Identity,
            this,
            numbers.NextIncoming,
            context.Profile!.ResetOnLogon,
            numbers.AwaitsReset
        );
        Pacer = new InputPacer(context.Budget, ring);
    }

    public SessionContext Context { get; }

    public FixSession Session { get; }

    public InputPacer Pacer { get; }

    /// <summary>Null until it asks for market data.</summary>
    public FeedSession? Feed { get; private set; }

    public Stamp Now => _ring.Now;

    private long AskingIntervalUs =>
        Session.HeartbeatIntervalUs == 0 ? RomeTime.UsPerMinute : Session.HeartbeatIntervalUs;

    long ISessionHost.NextOutgoing => Context.Numbers.NextOutgoing;

    /// <summary>Hands a message to the session. The ring must have room.</summary>
    public void Receive(in FixMessage message, bool wasHeld)
    {
        ref var received = ref _ring.Claim(EventKind.Received, Context.Index);
        long slot = _ring.LastClaimed;
        PasswordMask.CopyWithout(message, _ring, ref received);
        received.MessageLength = received.TextLength;
        Session.UnreadForUs = Pacer.UnreadForUs;

        // A message that is only set aside is journalled when its turn comes, so its slot here becomes an empty tick.
        if (wasHeld)
            Session.OnHeldMessage(message);
        else if (!Session.OnMessage(message, Now.RealUs, _ring.UptimeUs))
            received.Kind = EventKind.Tick;
        received.Number = Session.NextIncoming;
        _ring.Publish();
        Pacer.ChargeMessage(received.MessageLength, received.IsBusiness, _ring.LastClaimed - slot);
    }

    /// <inheritdoc cref="FixSession.TakeHeld"/>
    public byte[]? TakeHeld()
    {
        long before = Session.NextIncoming;
        byte[]? frame = Session.TakeHeld();

        // Numbers that were passed over without a message must be journalled too.
        if (frame is null && Session.NextIncoming != before)
        {
            _ring.Claim(EventKind.Received, Context.Index).Number = Session.NextIncoming;
            _ring.Publish();
        }

        return frame;
    }

    public void OnTimer(bool hasSentAll)
    {
        Session.OnTimer(_ring.UptimeUs);
        if (Session.State != SessionState.Active)
            return;
        AskIfRead();
        if (hasSentAll)
            Feed?.GiveFreeTurn();
    }

    public void Ask(FeedRequest request)
    {
        Feed ??= new FeedSession(_ring, Context.Index, Context.Budget, _connection.Writer.Fail);
        Feed.Take(request);
        Pacer.AwaitAnswer();
    }

    /// <summary>The ring must have room.</summary>
    public void MarkRead(ReportSet reports)
    {
        if (!reports.IsEmpty)
            _ring.Claim(core => core.Sessions.MarkRead(Context.Index, reports.Ranges));
    }

    /// <summary>Passes on the requests of the message in hand.</summary>
    public void Submit(ReadOnlySpan<Request> requests, ReadOnlySpan<byte> appendix)
    {
        // Nothing has been claimed since the message itself, so the appendix lands right behind it.
        ref var received = ref _ring.LastEvent;
        _ring.Append(ref received, appendix);
        received.IsBusiness = true;
        received.Request = requests[0];
        foreach (ref readonly var entry in requests[1..])
        {
            ref var e = ref _ring.Claim(EventKind.Request, Context.Index);
            e.TextStart = received.TextStart;
            e.TextLength = received.TextLength;
            e.Request = entry;
        }

        if (requests[0].IsMassRequest)
            Pacer.AwaitAnswer();
    }

    /// <summary>Sends an application message, which is kept for resending.</summary>
    public void SendReport(MsgType type, ReadOnlySpan<byte> fields)
    {
        ref var e = ref _ring.Claim(EventKind.Send, Context.Index, fields);
        e.Type = type;
        e.IsBusiness = true;
    }

    void ISessionHost.Send(MsgType type, ReadOnlySpan<byte> fields) =>
        _ring.Claim(EventKind.Send, Context.Index, fields).Type = type;

    void ISessionHost.Deliver(in FixMessage message) => _application.Deliver(message, this);

    void ISessionHost.LogOn(AcceptedLogon logon, ReadOnlySpan<byte> fields)
    {
        _askAtUs = _ring.UptimeUs + AskingIntervalUs;
        byte[] reply = fields.ToArray();
        _ring.Claim(core => LogOnInCore(core, logon, reply));

        // A long answer that its last connection asked for may still be under way.
        Pacer.AwaitAnswer();
        Pacer.Charge(UnitsPerLogon);
    }

    void ISessionHost.Resend(long first, long last)
    {
        _ring.Claim(core => CueReplay(core, core.Sessions.PlanReplay(Context.Index, first, last, isResend: true)));
        long lastSent = Context.Numbers.NextOutgoing - 1;
        long count = (last == 0 ? lastSent : Math.Min(last, lastSent)) - first + 1;
        Pacer.Charge(Math.Clamp(count, MinUnitsPerResend, MaxUnitsPerResend));
        Pacer.AwaitAnswer();
    }

    void ISessionHost.OnTestAnswered(ReadOnlySpan<byte> testReqId)
    {
        if (_connection.Writer.Receipts.IsOpen(testReqId))
            MarkRead(_connection.Writer.Receipts.OnAnswer(testReqId));
    }

    void ISessionHost.OnLogout(bool followsOurs) => _connection.OnMemberLogout(followsOurs);

    void ISessionHost.Disconnect(string reason) =>
        _ring.Claim(core => core.Log.Cue(() => _connection.OnLastMessage(reason)));

    // Once an interval at most, and only when there is something new to ask about.
    private void AskIfRead()
    {
        long nowUs = _ring.UptimeUs;
        bool hasUnasked = !_connection.Writer.Receipts.Unasked.IsEmpty;
        if (hasUnasked && nowUs < _askAtUs)
            return;

        _askAtUs = nowUs + AskingIntervalUs;
        if (hasUnasked)
            Session.SendTestRequest(Encoding.ASCII.GetBytes($"READ-{Context.Numbers.NextOutgoing}-{nowUs}"));
    }

    private void LogOnInCore(VenueCore core, AcceptedLogon logon, byte[] reply)
    {
        core.Sessions.BeginLogon(Context.Index, logon, core.Now);
        core.Log.Cue(_connection.OnLoggedOn);
        CueReplay(core, core.Sessions.AnswerLogon(Context.Index, logon, reply));
        core.Market.SetConnected(Context.Index, isConnected: true);
    }

    private void CueReplay(VenueCore core, ReplayPlan? plan)
    {
        if (plan is not null)
            core.Log.Cue(() => _connection.Writer.Add(plan));
    }
}
