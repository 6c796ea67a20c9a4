namespace HiMtf.Engine;

/// <summary>Runs one connection's <see cref="FixSession"/>, and puts all that it asks for on the ring, in order.</summary>
internal sealed class Conversation : ISessionHost
{
    // A Logon costs a connection and a line of the log. A resend costs by its length, but is read at a pace of its own.
    private const int UnitsPerLogon = 256;
    private const int MinUnitsPerResend = 64;
    private const int MaxUnitsPerResend = 10_000;

    private readonly Connection _connection;
    private readonly Surroundings _surroundings;
    private readonly EventRing _ring;
    private int _messageStart;
    private int _messageLength;
    private bool _hasSubmitted;

    public Conversation(Connection connection, Port port, Surroundings surroundings)
    {
        (_connection, Port, _surroundings, _ring) = (connection, port, surroundings, surroundings.Ring);
        Session = new FixSession(port.Identity, this, port.Numbers.NextIncoming, port.Profile!.ResetOnLogon, port.Numbers.AwaitsReset);
        Pacer = new InputPacer(port.Budget, _ring);
    }

    public Port Port { get; }

    public FixSession Session { get; }

    public InputPacer Pacer { get; }

    /// <summary>Null until it asks for market data.</summary>
    public FeedTap? Feed { get; private set; }

    public bool HasAskedForResend { get; private set; }

    public Stamp Now => _ring.Now;

    long ISessionHost.NextOutgoing => Port.Numbers.NextOutgoing;

    /// <summary>Hands a message to the session. The ring must have room.</summary>
    public void Receive(in FixMessage message, bool wasHeld = false)
    {
        ref var received = ref _ring.Claim(EventKind.Received, Port.Index);
        Secrets.CopyWithout(message, _ring, ref received);
        (_messageStart, _messageLength, _hasSubmitted) = (received.TextStart, received.TextLength, false);
        Session.UnreadForUs = Pacer.UnreadForUs;

        // A message that is only set aside is journalled when its turn comes, so its slot here becomes an empty tick.
        if (wasHeld)
            Session.OnHeldMessage(message);
        else if (!Session.OnMessage(message, Now.RealUs, _ring.UptimeUs))
            received.Kind = EventKind.Tick;
        (received.Number, received.IsBusiness) = (Session.NextIncoming, _hasSubmitted);
        _ring.Publish();
        Pacer.ChargeMessage(_messageLength, _hasSubmitted);
    }

    /// <summary>Handles the messages that were waiting behind a gap, as far as the turn and the ring allow.</summary>
    /// <returns>False if some may be left.</returns>
    public bool ReleaseHeld(ref int quota)
    {
        while (Session.HasGap)
        {
            if (quota <= 0 || Pacer.IsAwaitingAnswer || !_ring.HasRoom())
                return false;
            long before = Session.NextIncoming;
            if (Session.TakeHeld() is { } frame && _surroundings.Parser.TryParse(frame, Port, out var message))
            {
                long lastEvent = _ring.LastClaimed;
                Receive(message, wasHeld: true);
                quota -= InputPacer.QuotaUsedBy(frame.Length, _ring.LastClaimed - lastEvent);
                continue;
            }

            // Numbers that were passed over without a message must be journalled too.
            if (Session.NextIncoming != before)
                _ring.Claim(EventKind.Received, Port.Index).Number = Session.NextIncoming;
            _ring.Publish();
            break;
        }

        return true;
    }

    public void OnTimer(bool hasSentAll)
    {
        Session.OnTimer(_ring.UptimeUs);
        if (hasSentAll && Session.State == SessionState.Active)
            Feed?.GiveFreeTurn();
    }

    public void Ask(FeedRequest request)
    {
        Feed ??= new FeedTap(_ring, Port, _connection.Fail);
        Feed.Take(request);
        Pacer.AwaitAnswer();
    }

    /// <summary>Passes on the requests of the message in hand.</summary>
    public void Submit(ReadOnlySpan<Request> requests, ReadOnlySpan<byte> appendix)
    {
        _hasSubmitted = true;
        for (int i = 0; i < requests.Length; i++)
        {
            // The message is the last thing on the tape, so the appendix lands right behind it.
            ref var e = ref _ring.Claim(EventKind.Request, Port.Index, i == 0 ? appendix : default);
            (e.TextStart, e.TextLength) = (_messageStart, _messageLength + appendix.Length);
            e.Request = requests[i];
        }

        if (requests[0].IsMassRequest)
            Pacer.AwaitAnswer();
    }

    /// <summary>Sends an application message, which is kept for resending.</summary>
    public void SendReport(MsgType type, ReadOnlySpan<byte> fields)
    {
        ref var e = ref _ring.Claim(EventKind.Send, Port.Index, fields);
        (e.Type, e.IsBusiness) = (type, true);
    }

    void ISessionHost.Send(MsgType type, ReadOnlySpan<byte> fields) => _ring.Claim(EventKind.Send, Port.Index, fields).Type = type;

    void ISessionHost.Deliver(in FixMessage message) => _surroundings.Application.Deliver(message, this);

    void ISessionHost.LogOn(AcceptedLogon logon, ReadOnlySpan<byte> fields)
    {
        HasAskedForResend |= logon.ResendFrom > 0;
        byte[] reply = fields.ToArray();
        _ring.Claim(core => core.LogOn(_connection, Port.Index, logon, reply));

        // A long answer that its last connection asked for may still be under way.
        Pacer.AwaitAnswer();
        Pacer.Charge(UnitsPerLogon);
    }

    void ISessionHost.Resend(long first, long last)
    {
        HasAskedForResend = true;
        _ring.Claim(core => core.Sessions.Replay(_connection, Port.Index, first, last, isResend: true));
        long lastSent = Port.Numbers.NextOutgoing - 1;
        long count = (last == 0 ? lastSent : Math.Min(last, lastSent)) - first + 1;
        Pacer.Charge(Math.Clamp(count, MinUnitsPerResend, MaxUnitsPerResend));
        Pacer.AwaitAnswer();
    }

    void ISessionHost.Disconnect(string reason) => _ring.Claim(core => core.Log.Cue(() => _connection.OnLastMessage(reason)));
}
