using HiMtf.Engine.Core;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.Connections;

/// <summary>
/// Gives a session its member's messages, a turn at a time. A turn takes the oldest first: those that were held behind
/// a gap, then those left in the inbox, and then what the socket has.
/// </summary>
internal sealed class ConnectionReader(SessionConnection connection, Inbox inbox, MemberParser parser, EventRing ring)
    : IFrameHandler
{
    private readonly SessionHost _host = connection.Host;
    private int _quota;
    private Backlog _backlog;

    /// <summary>Where input is waiting that the poller will not announce.</summary>
    private enum Backlog
    {
        None,

        /// <summary>The session may still hold messages that came ahead of a gap. No frame may overtake them.</summary>
        InSession,

        /// <summary>A whole frame had to wait.</summary>
        InInbox,

        /// <summary>TLS may have taken more from the socket than it has handed over.</summary>
        InLink,
    }

    /// <summary>The last turn left input, so another is needed although the socket may be quiet.</summary>
    public bool HasBacklog => _backlog != Backlog.None;

    private bool MustEndTurn => _quota <= 0 || _host.Pacer.IsAwaitingAnswer || !ring.HasRoom();

    /// <inheritdoc cref="Connection.Read"/>
    public bool TakeTurn(int fullQuota)
    {
        int quota = _host.Pacer.QuotaOf(fullQuota);
        _quota = quota;
        _backlog = ReceiveHeld();
        if (!HasBacklog && inbox.HasBacklog)
            DrainInbox();
        ReadSocket();
        return _quota < quota;
    }

    bool IFrameHandler.OnFrame(FrameStatus status, ReadOnlySpan<byte> frame)
    {
        if (_backlog == Backlog.InSession || MustEndTurn)
            return false;

        if (_host.Session.State == SessionState.Closed)
            Discard(frame.Length);
        else if (status == FrameStatus.Complete && parser.TryParse(frame, _host.Context, out var message))
            return TryReceive(message);
        else
            OnBadFrame(status, frame.Length);
        return true;
    }

    private void ReadSocket()
    {
        bool mayHaveMore = true;
        while (mayHaveMore && !HasBacklog && _quota > 0)
        {
            if (inbox.Fill(out mayHaveMore) == 0)
                break;
            DrainInbox();
        }

        if (!HasBacklog && !inbox.HasEnded && connection.Link.HasBuffered)
            _backlog = Backlog.InLink;
    }

    private void DrainInbox()
    {
        inbox.Drain(this);
        if (!HasBacklog && inbox.HasBacklog)
            _backlog = Backlog.InInbox;
    }

    /// <returns>False if the message has to wait.</returns>
    private bool TryReceive(in FixMessage message)
    {
        // The Heartbeat that answers a TestRequest follows the market data that was due before it.
        bool isTest = message.Type == MsgType.TestRequest && _host.Session.State == SessionState.Active;
        if (isTest && _host.Feed?.CatchUp(connection.Writer.HasSentAll) == false)
            return false;

        Receive(message, wasHeld: false);
        _backlog = ReceiveHeld();
        return true;
    }

    /// <summary>Handles the messages whose gap has been filled, as far as the turn goes.</summary>
    private Backlog ReceiveHeld()
    {
        while (_host.Session.HasGap)
        {
            if (MustEndTurn)
                return Backlog.InSession;
            if (_host.TakeHeld() is not { } frame || !parser.TryParse(frame, _host.Context, out var message))
                break;
            Receive(message, wasHeld: true);
        }

        return Backlog.None;
    }

    private void Receive(in FixMessage message, bool wasHeld)
    {
        long lastEvent = ring.LastClaimed;
        _host.Receive(message, wasHeld);
        _quota -= InputPacer.QuotaUsedBy(message.Bytes.Length, ring.LastClaimed - lastEvent);
    }

    private void Discard(int length) => _quota -= InputPacer.QuotaUsedBy(length, slots: 0);

    private void OnBadFrame(FrameStatus status, int length)
    {
        Discard(length);
        _host.Pacer.ChargeMessage(length, isRequest: false);
        if (status == FrameStatus.Oversized)
            connection.OnOversizedFrame();
        else
            connection.OnGarbledFrame();
    }
}
