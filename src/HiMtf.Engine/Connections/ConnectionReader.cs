using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine.Connections;

/// <summary>Gives a session its member's messages, a turn at a time. It pauses while the session has to wait.</summary>
internal sealed class ConnectionReader(
    SessionConnection connection,
    Inbox inbox,
    MemberParser parser,
    EventRing ring,
    ConnectionScheduler scheduler,
    ILogger log
) : IFrameHandler
{
    private readonly SessionHost _host = connection.Host;
    private int _quota;
    private bool _hasLoggedGarbage;

    /// <summary>There is input that an earlier turn left.</summary>
    public bool HasBacklog { get; private set; }

    public bool IsPaused { get; private set; }

    public bool WantsTurn => HasBacklog && !IsPaused;

    public SessionConnection Connection => connection;

    /// <summary>The scheduler looks at it in every poll.</summary>
    public bool IsBeingChecked { get; set; }

    private bool IsAwaitingAnswer => _host.Pacer.IsAwaitingAnswer || (IsActive && _host.Feed?.IsCatchingUp == true);

    private bool IsActive => _host.Session.State == SessionState.Active;

    private bool CanTakeMore => !HasBacklog && !inbox.HasBacklog && _quota > 0;

    /// <inheritdoc cref="Connection.Read"/>
    public bool Read(int fullQuota)
    {
        if (!MayRead())
            return false;

        int quota = _host.Pacer.QuotaOf(fullQuota);
        _quota = quota;
        HasBacklog = !ReleaseHeld();
        if (inbox.HasBacklog && !HasBacklog)
            inbox.Drain(this);
        bool mayHaveMore = true;
        while (mayHaveMore && CanTakeMore && inbox.Fill(out mayHaveMore) > 0)
            inbox.Drain(this);

        HasBacklog |= inbox.HasBacklog;
        if (inbox.HasEnded)
            connection.OnTimer();
        else if (connection.Link.HasBuffered)
            HasBacklog = true;
        if (connection.State == ConnectionState.Open && IsAwaitingAnswer)
            Pause();
        return _quota < quota;
    }

    /// <summary>Looks at what it is waiting for: the end of a pause, or a turn for its market data.</summary>
    /// <returns>Whether it did anything.</returns>
    public bool Check()
    {
        var feed = connection.IsLoggedOn ? _host.Feed : null;
        bool hasResumed = IsPaused && !MustWait();
        if (hasResumed)
        {
            IsPaused = false;
            _host.Pacer.OnResumed();
            connection.Link.SetPaused(false);
        }

        bool mayServeFeed = feed is not null && connection.Writer.HasSentAll && !_host.Pacer.IsOverspent;
        bool hasServedFeed = mayServeFeed && feed!.GiveNextTurn();
        IsBeingChecked = !connection.IsFinished && (IsPaused || feed?.IsBusy == true);
        return hasResumed || hasServedFeed;
    }

    bool IFrameHandler.OnFrame(FrameStatus status, ReadOnlySpan<byte> frame)
    {
        if (_quota <= 0 || HasBacklog || _host.Pacer.IsAwaitingAnswer || !ring.HasRoom())
            return false;

        if (_host.Session.State == SessionState.Closed)
            _quota -= InputPacer.QuotaUsedBy(frame.Length, slots: 0);
        else if (status == FrameStatus.Complete && parser.TryParse(frame, _host.Context, out var message))
            return TryReceive(message);
        else
            OnBadFrame(status, frame.Length);
        return true;
    }

    private bool MayRead()
    {
        // Most pauses are over before more input comes, so the poller is told only if it does.
        if (IsPaused)
            connection.Link.SetPaused(true);
        else if (MustWait())
            Pause();
        return !IsPaused;
    }

    private bool MustWait()
    {
        bool mustWait = _host.Pacer.MustWait() || IsAwaitingAnswer || connection.Writer.HasManyResendsWaiting;
        bool hasLoggedOn = _host.Session.State != SessionState.AwaitingLogon;
        return mustWait && hasLoggedOn && connection.State == ConnectionState.Open;
    }

    private void Pause()
    {
        IsPaused = true;
        _host.Pacer.OnPaused();
        scheduler.KeepChecking(this);
    }

    /// <returns>False if the message has to wait.</returns>
    private bool TryReceive(in FixMessage message)
    {
        // The Heartbeat that answers a TestRequest follows the market data that was due before it.
        bool isTest = message.Type == MsgType.TestRequest && IsActive;
        if (isTest && _host.Feed?.CatchUp(connection.Writer.HasSentAll) == false)
            return false;

        Receive(message, wasHeld: false);
        HasBacklog = !ReleaseHeld();
        return true;
    }

    private void Receive(in FixMessage message, bool wasHeld)
    {
        long lastEvent = ring.LastClaimed;
        _host.Receive(message, wasHeld);
        _quota -= InputPacer.QuotaUsedBy(message.Bytes.Length, ring.LastClaimed - lastEvent);
    }

    /// <summary>Handles the messages that were waiting behind a gap, as far as the turn and the ring allow.</summary>
    /// <returns>False if some may be left.</returns>
    private bool ReleaseHeld()
    {
        while (_host.Session.HasGap)
        {
            if (_quota <= 0 || _host.Pacer.IsAwaitingAnswer || !ring.HasRoom())
                return false;
            if (_host.TakeHeld() is not { } frame || !parser.TryParse(frame, _host.Context, out var message))
                break;
            Receive(message, wasHeld: true);
        }

        return true;
    }

    private void OnBadFrame(FrameStatus status, int length)
    {
        _quota -= InputPacer.QuotaUsedBy(length, slots: 0);
        _host.Pacer.ChargeMessage(length, isRequest: false);
        if (status == FrameStatus.Oversized)
        {
            connection.OnOversizedFrame();
        }
        else if (!_hasLoggedGarbage)
        {
            // FIX says to ignore it. The gap that it leaves brings the message again.
            _hasLoggedGarbage = true;
            log.Garbled(_host.Context.Identity.MemberCompId);
        }
    }
}
