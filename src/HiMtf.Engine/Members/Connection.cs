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
    private bool _hasBacklog;
    private bool _isPaused;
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
    public bool WantsTurn => _hasBacklog && !_isPaused && !IsLogonWaiting;

    /// <summary>Its Logon was put off, and whatever it waited for may now be over.</summary>
    public bool ShouldRetryLogon => IsLogonWaiting && !Applicant.WaitsForPassword(NowUs);

    public bool IsListedAsReady { get; set; }

    /// <summary>It is in <see cref="Surroundings.Waiting"/>.</summary>
    public bool IsListedAsWaiting { get; private set; }

    private bool IsLogonWaiting { get; set; }

    private long NowUs => _surroundings.Ring.UptimeUs;

    /// <summary>Reads and handles at most <paramref name="quota"/> messages, so that no member starves another.</summary>
    /// <returns>Whether it got anywhere.</returns>
    public bool Read(int quota)
    {
        if (!MayRead())
            return false;

        _quota = quota = Conversation?.Pacer.QuotaOf(quota) ?? quota;
        _hasBacklog = Conversation?.ReleaseHeld(ref _quota) == false;
        if (_inbox.HasBacklog && !_hasBacklog)
            _inbox.Drain(this);
        bool mayHaveMore = true;
        while (mayHaveMore && !_hasBacklog && !_inbox.HasBacklog && _quota > 0 && _inbox.Fill(out mayHaveMore) > 0)
            _inbox.Drain(this);

        _hasBacklog |= _inbox.HasBacklog;
        if (Applicant.Refusal is not null || _inbox.HasEnded)
            Tend();
        _hasBacklog |= State != ConnectionState.Closed && !_inbox.HasEnded && _link.HasBuffered;
        if (State == ConnectionState.Open && IsAwaitingAnswer(Conversation!))
            Pause();
        return _quota < quota;
    }

    /// <summary>Looks at what it is waiting for: a turn for its market data, or the end of a pause.</summary>
    /// <returns>Whether it did anything.</returns>
    public bool Attend()
    {
        var conversation = Conversation!;
        bool isActive = State == ConnectionState.Open && conversation.Session.State == SessionState.Active;
        var feed = isActive ? conversation.Feed : null;
        bool hasResumed = _isPaused && !MustWait(conversation);
        if (hasResumed)
        {
            _isPaused = false;
            conversation.Pacer.OnResumed();
            _link.SetPaused(false);
        }

        bool hasGivenTurn = feed is not null && _outbox!.IsEmpty && !conversation.Pacer.IsOverspent && feed.GiveNextTurn();
        IsListedAsWaiting = State != ConnectionState.Closed && (_isPaused || feed?.IsBusy == true);
        return hasResumed || hasGivenTurn;
    }

    bool IFrameHandler.OnFrame(FrameStatus status, ReadOnlySpan<byte> frame)
    {
        if (_quota <= 0 || _hasBacklog || Conversation?.Pacer.IsAwaitingAnswer == true || !_surroundings.Ring.HasRoom())
            return false;

        FixMessage message = default;
        bool isMessage = status == FrameStatus.Complete && _surroundings.Parser.TryParse(frame, Conversation?.Port, out message);
        if (Conversation is null && Applicant.Refusal is null)
        {
            if (!isMessage)
                Applicant.Refusal = status == FrameStatus.Oversized ? OversizedText : "it sent something that is not a FIX message";
            else if (_doorman.Admit(message, Applicant) is { } port)
                Open(port);
            IsLogonWaiting = Conversation is null && Applicant.Refusal is null;
            if (IsLogonWaiting)
                return false;
        }

        if (Conversation is not { Session.State: not SessionState.Closed } conversation)
            _quota -= InputPacer.QuotaUsedBy(frame.Length, slots: 0);
        else if (isMessage)
            return TryReceive(message, conversation);
        else
            OnBadFrame(status, frame.Length, conversation);
        return true;
    }

    /// <summary>Closes the connection, because the venue cannot go on serving it, and tells the operator.</summary>
    public void Fail(string reason)
    {
        if (State != ConnectionState.Closed)
            _outbox!.FailWithAlert(reason);
    }

    /// <summary>Closes the connection without sending what it has queued, if it has queued anything.</summary>
    public void CloseIfBehind(string reason)
    {
        if (State != ConnectionState.Closed && !_outbox!.IsEmpty)
            _outbox.Fail(reason);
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
        State = ConnectionState.Closed;
        _hasBacklog = false;
        IsLogonWaiting = false;
        _link.Dispose();
        _inbox.Dispose();
        _outbox?.Dispose();
    }

    private bool MayRead()
    {
        if (State == ConnectionState.Closed)
            return false;
        if (Conversation is null)
            return !IsLogonWaiting || MayRetryLogon();

        // Most pauses are over before more input comes, so the poller is told only if it does.
        if (_isPaused)
            _link.SetPaused(true);
        else if (MustWait(Conversation))
            Pause();
        return !_isPaused;
    }

    private bool MayRetryLogon()
    {
        // A Logon that is waiting must not outlive its sender, or it could reset the session under a later connection.
        if (_inbox.HasSenderGone())
            Dispose();
        else
            _link.SetPaused(_inbox.HasReadAheadInFull);
        return ShouldRetryLogon;
    }

    private static bool IsAwaitingAnswer(Conversation conversation) =>
        conversation.Pacer.IsAwaitingAnswer || (conversation.Session.State == SessionState.Active && conversation.Feed?.IsCatchingUp == true);

    private bool MustWait(Conversation conversation)
    {
        bool isClosing = State != ConnectionState.Open;
        bool mustWait = conversation.Pacer.MustWait() || IsAwaitingAnswer(conversation) || _outbox!.HasManyResendsWaiting;
        return mustWait && !isClosing;
    }

    private void Pause()
    {
        _isPaused = true;
        Conversation!.Pacer.OnPaused();
        ListAsWaiting();
    }

    private void ListAsWaiting()
    {
        if (!IsListedAsWaiting)
            _surroundings.Waiting.Add(this);
        IsListedAsWaiting = true;
    }

    /// <returns>False if the message has to wait.</returns>
    private bool TryReceive(in FixMessage message, Conversation conversation)
    {
        // The Heartbeat that answers a TestRequest follows the market data that was due before it.
        bool isTest = message.Type == MsgType.TestRequest && conversation.Session.State == SessionState.Active;
        if (isTest && conversation.Feed?.CatchUp(hasSentAll: _outbox!.IsEmpty) == false)
            return false;

        long lastEvent = _surroundings.Ring.LastClaimed;
        conversation.Receive(message);
        _quota -= InputPacer.QuotaUsedBy(message.Bytes.Length, _surroundings.Ring.LastClaimed - lastEvent);

        // A member that goes on for a while, or logs out, without asking for a resend has missed nothing.
        bool hasHadItsChance = NowUs - _stateSinceUs >= SettleUs || message.Type == MsgType.Logout;
        if (_takesReports && !conversation.HasAskedForResend && hasHadItsChance)
            _outbox!.Delivery.Settle();
        _hasBacklog = !conversation.ReleaseHeld(ref _quota);
        return true;
    }

    private void OnBadFrame(FrameStatus status, int length, Conversation conversation)
    {
        _quota -= InputPacer.QuotaUsedBy(length, slots: 0);
        conversation.Pacer.ChargeMessage(length, isRequest: false);
        if (status == FrameStatus.Oversized)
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
    }

    private void Open(Port port)
    {
        (State, port.Connection) = (ConnectionState.Open, this);
        _link.SetPaused(false);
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

        if (_isPaused)
            session.OnNotReading(NowUs);
        if (outbox.Failure is { } failure)
            Close(failure);
        else if (outbox.IsBlocked && NowUs - _lastProgressUs >= _surroundings.Options.SlowReaderTimeoutMs * RomeTime.UsPerMs)
            Close($"it has read nothing for {_surroundings.Options.SlowReaderTimeoutMs} ms");
        else if (State == ConnectionState.Lingering && (!delivery.HasUnconfirmed || _inbox.HasEnded || NowUs - _stateSinceUs >= LingerUs))
            Close(_closeReason);
        else if (_inbox.HasEnded && !_hasBacklog)
            session.Close(_link.Fault ?? "the member closed the connection");
        else
            Conversation!.OnTimer(hasSentAll: outbox.IsEmpty);
        _surroundings.Ring.Publish();
        if (State == ConnectionState.Open && Conversation!.Feed?.IsBusy == true)
            ListAsWaiting();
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
            core.Log.Cue(() => Release(port));
        });
    }

    // A new connection's Logon may be waiting for this.
    private void Release(Port port)
    {
        port.Connection = null;
        _surroundings.NextTendUs = 0;
    }
}
