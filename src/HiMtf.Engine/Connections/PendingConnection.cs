using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Fix;

namespace HiMtf.Engine.Connections;

/// <summary>
/// A connection that has not logged on. It ends when it is refused, or becomes a <see cref="SessionConnection"/>.
/// </summary>
internal sealed class PendingConnection : Connection, IFrameHandler
{
    private readonly Inbox _inbox;
    private readonly LogonGate _gate;
    private readonly EventRing _ring;
    private readonly ConnectionScheduler _scheduler;
    private readonly LogonAttempt _attempt;
    private SessionContext? _admitted;
    private bool _isLogonWaiting;
    private bool _isFinished;

    public PendingConnection(ILink link, Inbox inbox, LogonGate gate, EventRing ring, ConnectionScheduler scheduler)
        : base(link)
    {
        _inbox = inbox;
        _gate = gate;
        _ring = ring;
        _scheduler = scheduler;
        _attempt = new LogonAttempt(link, ring.UptimeUs);
    }

    public override bool IsFinished => _isFinished;

    public override bool WantsTurn => !_isFinished && !_isLogonWaiting && (_inbox.HasBacklog || Link.HasBuffered);

    // Its Logon was put off, and whatever it waited for may now be over.
    private bool ShouldRetryLogon => !_isFinished && _isLogonWaiting && !_attempt.WaitsForPassword(_ring.UptimeUs);

    private bool HasFirstMessage => _inbox.HasBacklog || _attempt.Refusal is not null;

    public override bool Read(int quota)
    {
        if (_isFinished || (_isLogonWaiting && !MayRetryLogon()))
            return false;

        if (_inbox.HasBacklog)
            _inbox.Drain(this);
        bool mayHaveMore = true;
        while (mayHaveMore && !HasFirstMessage && _inbox.Fill(out mayHaveMore) > 0)
            _inbox.Drain(this);

        if (_admitted is not null)
        {
            // The Logon is still in the inbox, and is the session's first message.
            _isFinished = true;
            return _scheduler.Serve(_gate.Open(_admitted, _attempt, _inbox), quota);
        }

        if (_attempt.Refusal is not null || _inbox.HasEnded)
            OnTimer();
        return _attempt.Refusal is not null;
    }

    bool IFrameHandler.OnFrame(FrameStatus status, ReadOnlySpan<byte> frame)
    {
        if (_attempt.Refusal is not null)
            return true;
        if (!_ring.HasRoom())
            return false;

        if (status == FrameStatus.Oversized)
            _attempt.Refusal = OversizedText;
        else
            _admitted = _gate.Admit(status, frame, _attempt);
        _isLogonWaiting = _admitted is null && _attempt.Refusal is null;
        return _attempt.Refusal is not null;
    }

    public override void OnTimer()
    {
        if (_isFinished)
            return;

        _attempt.Refusal ??= Link.Fault ?? _gate.FindTimeout(_attempt);
        if (_attempt.Refusal is not null)
            _gate.LogRefusal(_attempt);
        if (_attempt.Refusal is not null || _inbox.HasEnded)
            Dispose();
        if (ShouldRetryLogon)
            _scheduler.QueueToRead(this);
    }

    public override void LogOut(string text) => _attempt.Refusal ??= text;

    public override void Dispose()
    {
        if (_isFinished)
            return;
        _isFinished = true;
        Link.Dispose();
        _inbox.Dispose();
    }

    private bool MayRetryLogon()
    {
        // A Logon that is waiting must not outlive its sender, or it could reset the session under a later connection.
        if (_inbox.HasSenderGone())
            Dispose();
        else
            Link.SetPaused(_inbox.HasReadAheadInFull);
        return ShouldRetryLogon;
    }
}
