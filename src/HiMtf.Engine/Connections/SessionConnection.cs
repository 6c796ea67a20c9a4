using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

internal enum ConnectionState
{
    Open,

    /// <summary>Its last message has been queued.</summary>
    Draining,

    /// <summary>All has been written. It waits a moment for the member to close its end.</summary>
    Lingering,
    Closed,
}

/// <summary>
/// A session's connection, from its Logon to its close. It has a reader and a writer, and decides when both end.
/// </summary>
internal sealed class SessionConnection : Connection
{
    private const long LingerUs = 500 * RomeTime.UsPerMs;

    // For a member that reads slowly. What it has not been sent by then waits for its next connection.
    private const int MaxDrainMs = 5_000;

    // A member may end its sending with its Logout, and read on. The pause keeps that from passing for a reply to ours.
    private const long LogoutPauseUs = 20 * RomeTime.UsPerMs;

    // An engine that closes on our Logout would leave TLS's last record unread, and so seem not to have read all.
    private const long QuietLingerUs = 100 * RomeTime.UsPerMs;

    private readonly SessionContext _session;
    private readonly Inbox _inbox;
    private readonly VenueOptions _options;
    private readonly EventRing _ring;
    private readonly ConnectionScheduler _scheduler;
    private readonly LogoutExchange _logout;

    // A reload may give the session to another firm before this connection has closed.
    private readonly string _firm;
    private string _closeReason = "";
    private string? _expulsion;
    private bool _hasEndedSending;
    private long _drainingSinceUs;
    private long _lingeringSinceUs;
    private bool _hasLoggedOn;
    private bool _hasLoggedGarbage;

    public SessionConnection(
        SessionContext session,
        ILink link,
        Inbox inbox,
        Outbox outbox,
        MemberParser parser,
        IApplication application,
        VenueOptions options,
        EventRing ring,
        ConnectionScheduler scheduler
    )
        : base(link)
    {
        _session = session;
        _firm = session.Firm;
        _inbox = inbox;
        _options = options;
        _ring = ring;
        _scheduler = scheduler;
        _logout = new LogoutExchange(link, inbox);
        Host = new SessionHost(this, session, application, ring);
        Writer = new ConnectionWriter(this, outbox, ring, scheduler);
        Reader = new ConnectionReader(this, inbox, parser, ring);
        Pause = new ReadPause(this);
        Watch = new ConnectionWatch(this, scheduler);
    }

    public ConnectionState State { get; private set; }

    /// <summary>The hash that its password matched; null if it needed none.</summary>
    public PasswordHash? Password { get; set; }

    public SessionHost Host { get; }

    public ConnectionReader Reader { get; }

    public ReadPause Pause { get; }

    public ConnectionWatch Watch { get; }

    public ConnectionWriter Writer { get; }

    public bool IsLoggedOn => State == ConnectionState.Open && Host.Session.State == SessionState.Active;

    public override bool IsFinished => State == ConnectionState.Closed;

    public override bool WantsTurn => !IsFinished && Reader.HasBacklog && !Pause.IsOn;

    private string CompId => _session.Identity.MemberCompId;

    private bool AwaitsMembersClose => _logout.AwaitsClose && Writer.Receipts.DependsOnLogout;

    public override bool Read(int quota)
    {
        if (_expulsion is not null)
            OnTimer();
        if (IsFinished || !Pause.AllowsTurn())
            return false;

        bool hasRead = Reader.TakeTurn(quota);
        if (_inbox.HasEnded)
            OnTimer();
        Pause.OnTurnEnded();
        return hasRead;
    }

    /// <summary>Why the session's credentials would not let this connection in; or null.</summary>
    public string? FindFault(Credentials credentials) => credentials.FindFault(Link, Password);

    /// <summary>Logs the member out, and reads no more of its requests.</summary>
    public void Expel(string text)
    {
        _expulsion = text;
        _scheduler.RunTimersSoon();
    }

    public void OnMemberLogout(bool followsOurs)
    {
        _logout.OnMemberLogout(followsOurs && Writer.HasSentAll);
        if (!followsOurs)
            Writer.AnswerLogoutAt(_ring.UptimeUs + LogoutPauseUs);
    }

    public void OnLoggedOn()
    {
        _hasLoggedOn = true;
        _session.SlowRequests ??= new SlowRequests();
        Writer.StartReports();
        _options.Log.LoggedOn(CompId, Link.Peer);
    }

    /// <summary>The session has queued its last message.</summary>
    public void OnLastMessage(string reason)
    {
        if (State != ConnectionState.Open)
            return;
        State = ConnectionState.Draining;
        _closeReason = reason;
        _drainingSinceUs = _ring.UptimeUs;
        Writer.QueueToSend();
    }

    /// <summary>The socket has taken all that was queued.</summary>
    public void OnAllSent()
    {
        if (State != ConnectionState.Draining)
            return;
        _logout.OnAllSent();
        State = ConnectionState.Lingering;
        _lingeringSinceUs = _ring.UptimeUs;
        OnTimer();
    }

    public override void OnTimer()
    {
        if (IsFinished || !_ring.HasRoom())
            return;

        if (_expulsion is { } expulsion)
            Host.Session.Abort(expulsion);
        _expulsion = null;
        if (State == ConnectionState.Lingering)
            EndSendingIfDue();
        if (Pause.IsOn)
            Host.Session.OnNotReading(_ring.UptimeUs);

        if (FindReasonToClose() is { } reason)
            Close(reason);
        else if (_inbox.HasEnded && !Reader.HasBacklog)
            Host.Session.Close(Link.Fault ?? "the member closed the connection");
        else
            Host.OnTimer(Writer.HasSentAll);

        _ring.Publish();
        if (State == ConnectionState.Open && Host.Feed?.IsBusy == true)
            Watch.Start();
    }

    public override void LogOut(string text)
    {
        if (_ring.HasRoom())
            Host.Session.LogOut(text, _ring.UptimeUs);
        _ring.Publish();
    }

    public void OnOversizedFrame()
    {
        Host.Session.Abort(OversizedText);
        _ring.Publish();
    }

    /// <summary>FIX says to ignore it. The gap that it leaves brings the message again.</summary>
    public void OnGarbledFrame()
    {
        if (!_hasLoggedGarbage)
            _options.Log.Garbled(CompId);
        _hasLoggedGarbage = true;
    }

    public override void Dispose()
    {
        if (IsFinished)
            return;
        State = ConnectionState.Closed;
        Link.Dispose();
        _inbox.Dispose();
        Writer.Dispose();
    }

    private void EndSendingIfDue()
    {
        bool isEarly = Link.EndsWithBytes && _ring.UptimeUs - _lingeringSinceUs < QuietLingerUs;
        if (_hasEndedSending || _inbox.HasEnded || (isEarly && AwaitsMembersClose))
            return;
        _hasEndedSending = true;
        Link.EndSending();
    }

    private string? FindReasonToClose()
    {
        if (Writer.Failure is { } failure)
            return failure;
        if (Writer.HasBeenBlockedFor(_options.SlowReaderTimeoutMs * RomeTime.UsPerMs))
            return $"it has read nothing for {_options.SlowReaderTimeoutMs} ms";
        if (State == ConnectionState.Draining && _ring.UptimeUs - _drainingSinceUs >= MaxDrainMs * RomeTime.UsPerMs)
            return $"{_closeReason}; it had not read its last messages after {MaxDrainMs} ms";
        if (State != ConnectionState.Lingering)
            return null;

        bool hasWaitedEnough = _ring.UptimeUs - _lingeringSinceUs >= LingerUs;
        return AwaitsMembersClose && !hasWaitedEnough ? null : _closeReason;
    }

    private void Close(string reason)
    {
        if (State == ConnectionState.Lingering && _logout.IsComplete)
            Host.MarkRead(Writer.Receipts.OnLogoutCompleted());
        Dispose();
        if (Host.Session.MemberLogoutText is { } text)
            reason = $"{reason}; the member's Logout said: {text}";
        _options.Log.Disconnected(CompId, reason);
        _session.LastDisconnect = new Disconnect(_ring.Now.MarketUs, _firm, reason);
        if (!_hasLoggedOn)
            _options.RefusedLogons.Add(_ring.Now.MarketUs, CompId, _firm, Link.Peer.Address, reason);
        _ring.Claim(core =>
        {
            core.LogOff(_session.Index);
            core.Log.Cue(ReleaseSession);
        });
    }

    // A new connection's Logon may be waiting for this.
    private void ReleaseSession()
    {
        _session.Connection = null;
        _scheduler.RunTimersSoon();
    }
}
