namespace HiMtf.Engine;

internal enum ConnectionState
{
    /// <summary>No session is known yet.</summary>
    AwaitingLogon,
    Open,

    /// <summary>Its last message has been queued.</summary>
    Draining,

    /// <summary>All has been written. It waits a moment for the member's host to confirm it.</summary>
    Lingering,
    Closed,
}

/// <summary>One TCP connection, from accept to close.</summary>
internal sealed class Connection : IFrameHandler, IDisposable
{
    private const long LingerUs = 500 * RomeTime.UsPerMs;
    private const long RetrySendUs = RomeTime.UsPerMs;
    private const long SettleUs = 5 * RomeTime.UsPerSecond;

    private readonly ILink _link;
    private readonly Surroundings _surroundings;
    private readonly Doorman _doorman;
    private readonly Inbox _inbox;
    private Outbox? _outbox;
    private string _closeReason = "";
    private long _stateSinceUs;
    private long _lastProgressUs;
    private long _retrySendAtUs;
    private int _quota;
    private bool _takesReports;
    private bool _isSending;
    private bool _hasLoggedGarbage;

    public Connection(ILink link, Surroundings surroundings, Doorman doorman)
    {
        (_link, _surroundings, _doorman, _inbox) = (link, surroundings, doorman, new Inbox(link, surroundings.Scratch));
        Applicant = new Applicant(link, NowUs);
        link.Watch(this);
    }

    public ConnectionState State { get; private set; }

    public Applicant Applicant { get; }

    /// <summary>Null until a Logon has been let in.</summary>
    public Conversation? Conversation { get; private set; }

    /// <summary>It has input that found no room, and needs another turn although its socket may be quiet.</summary>
    public bool HasBacklog { get; private set; }

    public bool IsListedAsReady { get; set; }

    private long NowUs => _surroundings.Ring.Now.RealUs;

    /// <summary>Reads and handles at most <paramref name="quota"/> messages, so that no member starves another.</summary>
    /// <returns>Whether it got anywhere.</returns>
    public bool Read(int quota)
    {
        if (State == ConnectionState.Closed)
            return false;

        // A Logon that is waiting must not outlive its sender, or it could reset the session under a later connection.
        if (State == ConnectionState.AwaitingLogon && _inbox.HasBacklog && _inbox.HasSenderGone())
        {
            Dispose();
            return false;
        }

        _quota = quota;
        HasBacklog = Conversation?.ReleaseHeld() == false;
        if (_inbox.HasBacklog && !HasBacklog)
            _inbox.Drain(this);
        bool mayHaveMore = true;
        while (mayHaveMore && !HasBacklog && !_inbox.HasBacklog && _quota > 0 && _inbox.Fill(out mayHaveMore) > 0)
            _inbox.Drain(this);

        HasBacklog |= _inbox.HasBacklog;
        if (Applicant.Refusal is not null || _inbox.HasEnded)
            Tend();
        HasBacklog |= State != ConnectionState.Closed && !_inbox.HasEnded && _link.HasBuffered;
        return _quota < quota;
    }

    bool IFrameHandler.OnFrame(FrameStatus status, ReadOnlySpan<byte> frame)
    {
        if (_quota == 0 || HasBacklog || !_surroundings.Ring.HasRoom())
            return false;

        FixMessage message = default;
        bool isMessage = status == FrameStatus.Complete && _surroundings.Parser.TryParse(frame, out message);
        if (Conversation is null && Applicant.Refusal is null)
        {
            if (!isMessage)
                Applicant.Refusal = status == FrameStatus.Oversized ? OversizedText : "it sent something that is not a FIX message";
            else if (_doorman.Admit(message, Applicant) is { } port)
                Open(port);
            else if (Applicant.Refusal is null)
                return false;
        }

        _quota--;
        if (Conversation is not { Session.State: not SessionState.Closed } conversation)
            return true;

        if (isMessage)
        {
            if (message.Type == MsgType.TestRequest)
                conversation.GiveFeedItsTurn(hasSentAll: _outbox!.IsEmpty);
            conversation.Receive(message);

            // A member that goes on for a while, or logs out, without asking for a resend has missed nothing.
            if (_takesReports && !conversation.HasAskedForResend && (NowUs - _stateSinceUs >= SettleUs || message.Type == MsgType.Logout))
                _outbox!.Delivery.Settle();
            HasBacklog = !conversation.ReleaseHeld();
        }
        else if (status == FrameStatus.Oversized)
        {
            conversation.Session.Abort(OversizedText);
            _surroundings.Ring.Publish();
        }
        else if (!_hasLoggedGarbage)
        {
            // FIX says to ignore it. The gap that it leaves brings the message again.
            _hasLoggedGarbage = true;
            _surroundings.Log.Garbled(conversation.Port.Identity.MemberCompId);
        }

        return true;
    }

    private static string OversizedText => $"BodyLength(9) is over the limit of {FixFramer.MaxBodyLength}";

    public void OnLoggedOn(in SessionNumbers numbers, bool hasAllReports)
    {
        (_takesReports, _stateSinceUs) = (true, NowUs);
        _outbox!.Delivery.Start(numbers, hasAllReports);
        _surroundings.Log.LoggedOn(Conversation!.Port.Identity.MemberCompId, _link.Peer);
    }

    public void OnOutgoing(in Outgoing message, RecordPlace place)
    {
        if (State != ConnectionState.Open || (message.Sent.IsReport && !_takesReports))
            return;
        StartSending();
        _outbox!.Add(message, place, Conversation!.Port.Numbers.Reports);
    }

    public void OnReplay(ReplayPlan plan)
    {
        if (State != ConnectionState.Open)
            return;
        StartSending();
        _outbox!.Add(plan);
    }

    public void OnLastMessage(string reason)
    {
        if (State != ConnectionState.Open)
            return;
        (State, _closeReason) = (ConnectionState.Draining, reason);
        StartSending();
    }

    /// <summary>Sends what the socket will take.</summary>
    /// <returns>Whether it should be called again.</returns>
    public bool Flush(ref bool hasSent)
    {
        if (State == ConnectionState.Closed)
            return _isSending = false;
        if (NowUs >= _retrySendAtUs && _outbox!.Flush())
        {
            (hasSent, _lastProgressUs) = (true, NowUs);
            Conversation!.Session.OnSent(NowUs);
        }

        _retrySendAtUs = !_outbox!.IsBlocked ? 0 : NowUs >= _retrySendAtUs ? NowUs + RetrySendUs : _retrySendAtUs;
        if (_outbox.IsEmpty && State == ConnectionState.Draining)
        {
            _link.EndSending();
            (State, _stateSinceUs) = (ConnectionState.Lingering, NowUs);
            Tend();
        }

        return _isSending = State != ConnectionState.Closed && !_outbox.IsEmpty && _outbox.Failure is null;
    }

    /// <summary>Does whatever time or the socket's end calls for.</summary>
    public void Tend()
    {
        if (State == ConnectionState.AwaitingLogon)
            TendApplicant();
        else if (State != ConnectionState.Closed && _surroundings.Ring.HasRoom())
            TendSession(Conversation!.Session, _outbox!);
    }

    /// <summary>Starts the logout handshake, or refuses a connection that has no session.</summary>
    public void LogOut(string text)
    {
        if (Conversation is null)
            Applicant.Refusal ??= text;
        else if (_surroundings.Ring.HasRoom())
            Conversation.Session.LogOut(text, NowUs);
        _surroundings.Ring.Publish();
    }

    public void Dispose()
    {
        if (State == ConnectionState.Closed)
            return;
        (State, HasBacklog) = (ConnectionState.Closed, false);
        _link.Dispose();
        _inbox.Dispose();
        _outbox?.Dispose();
    }

    private void Open(Port port)
    {
        (State, port.Connection) = (ConnectionState.Open, this);
        Conversation = new Conversation(this, port, _surroundings);
        _outbox = new Outbox(_link, new ReplayContext(_surroundings.Folder, _surroundings.Options.Clock, _surroundings.Options.IdPrefix, port.Identity, port.Index), _surroundings);
    }

    private void StartSending()
    {
        if (_isSending)
            return;
        (_isSending, _lastProgressUs) = (true, NowUs);
        _surroundings.Sending.Add(this);
    }

    private void TendApplicant()
    {
        Applicant.Refusal ??= _link.Fault;
        if (!Applicant.HasDoneItsPart && NowUs - Math.Max(Applicant.ConnectedUs, Applicant.ProvedUs) >= _surroundings.Options.LogonTimeoutMs * RomeTime.UsPerMs)
            Applicant.Refusal ??= $"it did not log on within {_surroundings.Options.LogonTimeoutMs} ms";
        if (Applicant.Refusal is not null)
            _doorman.Refuse(Applicant);
        if (Applicant.Refusal is not null || _inbox.HasEnded)
            Dispose();
    }

    private void TendSession(FixSession session, Outbox outbox)
    {
        var delivery = outbox.Delivery;
        if (delivery.HasUnconfirmed && delivery.Confirm(_link.UnconfirmedBytes))
            _surroundings.Ring.Claim(EventKind.Delivered, Conversation!.Port.Index).Number = delivery.Delivered;

        if (outbox.Failure is { } failure)
            Close(failure);
        else if (outbox.IsBlocked && NowUs - _lastProgressUs >= _surroundings.Options.SlowReaderTimeoutMs * RomeTime.UsPerMs)
            Close($"it has read nothing for {_surroundings.Options.SlowReaderTimeoutMs} ms");
        else if (State == ConnectionState.Lingering && (!delivery.HasUnconfirmed || _inbox.HasEnded || NowUs - _stateSinceUs >= LingerUs))
            Close(_closeReason);
        else if (_inbox.HasEnded && !HasBacklog)
            session.Close(_link.Fault ?? "the member closed the connection");
        else
            Conversation!.OnTimer(hasSentAll: outbox.IsEmpty);
        _surroundings.Ring.Publish();
    }

    private void Close(string reason)
    {
        var (port, delivery) = (Conversation!.Port, _outbox!.Delivery);
        var (delivered, maybeSent) = (delivery.Delivered, delivery.MaybeSent);
        Dispose();
        _surroundings.Log.Disconnected(port.Identity.MemberCompId, reason);
        _surroundings.Ring.Claim(core =>
        {
            core.LogOff(port.Index, delivered, maybeSent);
            core.Log.Cue(() => port.Connection = null);
        });
    }
}
