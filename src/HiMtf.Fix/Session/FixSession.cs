using System.Text;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Session;

/// <summary>
/// The acceptor's side of the FIX 4.4 session protocol, for one connection. It has no thread, socket or clock of its
/// own: the caller gives it messages and the time, and it answers through its host.
/// </summary>
/// <param name="identity">The two ends.</param>
/// <param name="host">Sends for it, and takes its application messages.</param>
/// <param name="nextIncoming">The MsgSeqNum(34) expected, from the last connection.</param>
/// <param name="resetOnLogon">The session is set to number from 1 at every Logon.</param>
/// <param name="isResetDue">It is to do so at this one, because a scheduled reset has passed.</param>
internal sealed class FixSession(
    SessionIdentity identity,
    ISessionHost host,
    long nextIncoming,
    bool resetOnLogon,
    bool isResetDue
)
{
    public const long MaxClockSkewUs = 120 * FixTime.UsPerSecond;
    public const long LogoutTimeoutUs = 2 * FixTime.UsPerSecond;
    public const long MaxSeqNum = int.MaxValue;
    public const long MaxHeartBtInt = 86_400;

    private const int MaxLogoutTextLength = 200;

    private readonly SessionReplies _replies = new(host);
    private IncomingSequence _incoming = new(nextIncoming);
    private Liveness _liveness;
    private LastSecond _lastSent;
    private long _logoutDeadlineUs;
    private long _lastMessageUs;

    public SessionState State { get; private set; }

    /// <summary>The Logon's HeartBtInt(108); 0 for none.</summary>
    public long HeartbeatIntervalUs => _liveness.IntervalUs;

    public long NextIncoming => _incoming.Next;

    /// <summary>The Text(58) of the member's last Logout, fit for a log; or null.</summary>
    public string? MemberLogoutText { get; private set; }

    /// <summary>How long the host may have left the member's messages unread. They can be that much older.</summary>
    public long UnreadForUs { get; set; }

    /// <summary>Whether <see cref="TakeHeld"/> has anything to look at.</summary>
    public bool HasGap => _incoming.HasGap && State is SessionState.Active or SessionState.LoggingOut;

    /// <summary>Handles one message.</summary>
    /// <param name="message">The message.</param>
    /// <param name="nowUs">The real time, by which its SendingTime(52) is judged.</param>
    /// <param name="uptimeUs">A time that never steps. Every other member of this class takes this one.</param>
    /// <returns>False if it was only set aside, to come back through <see cref="TakeHeld"/> or a resend.</returns>
    public bool OnMessage(in FixMessage message, long nowUs, long uptimeUs)
    {
        _liveness.Received(uptimeUs);
        _lastMessageUs = uptimeUs;

        // Before any check, as an engine that has lost its place may send a faulty Logout, and still say why.
        if (message.Type == MsgType.Logout)
            MemberLogoutText = Printable(message[Tag.Text]);
        if (State == SessionState.AwaitingLogon || IsLogonWithReset(message))
        {
            OnLogon(message, nowUs, uptimeUs);
            return true;
        }

        long seqNum = message.Number(Tag.MsgSeqNum);
        if (seqNum is < 0 or > MaxSeqNum)
        {
            Abort("MsgSeqNum(34) is missing or out of range");
            return true;
        }

        var rejectReason = HeaderChecks.FindRejectReason(message, identity, nowUs, UnreadForUs, ref _lastSent);
        if (rejectReason is not null || !HeaderChecks.IsFix44(message))
        {
            OnWrongHeader(message, seqNum, rejectReason, uptimeUs);
            return true;
        }

        if (seqNum == NextIncoming && !IsHardReset(message))
        {
            Process(message);
            return true;
        }

        return OnOutOfSequence(message, seqNum);
    }

    /// <summary>The held message whose turn has come, for <see cref="OnHeldMessage"/>; or null.</summary>
    public byte[]? TakeHeld() => _incoming.TakeHeld(_lastMessageUs);

    public void OnHeldMessage(in FixMessage message) => Process(message);

    /// <summary>Notes that something was sent, which puts off the next Heartbeat.</summary>
    public void OnSent(long uptimeUs) => _liveness.Sent(uptimeUs);

    /// <summary>Notes that the host is not reading, so that the member's silence is not held against it.</summary>
    public void OnNotReading(long uptimeUs) => _liveness.Received(uptimeUs);

    public void OnTimer(long uptimeUs)
    {
        if (State == SessionState.LoggingOut && uptimeUs >= _logoutDeadlineUs)
            Close("no answer to our Logout");
        if (State != SessionState.Active)
            return;

        switch (_liveness.Check(uptimeUs))
        {
            case LivenessAction.SendHeartbeat:
                _replies.Heartbeat(testReqId: default);
                _liveness.Sent(uptimeUs);
                break;
            case LivenessAction.SendTestRequest:
                _replies.TestRequest("TEST"u8);
                _liveness.Sent(uptimeUs);
                break;
            case LivenessAction.Disconnect:
                Close("no answer to a TestRequest");
                break;
        }
    }

    /// <summary>Sends a TestRequest that has no deadline.</summary>
    public void SendTestRequest(ReadOnlySpan<byte> testReqId) => _replies.TestRequest(testReqId);

    /// <summary>Starts the logout handshake.</summary>
    public void LogOut(string text, long uptimeUs)
    {
        if (State != SessionState.Active)
            return;
        _replies.Logout(text);
        State = SessionState.LoggingOut;
        _logoutDeadlineUs = uptimeUs + LogoutTimeoutUs;
    }

    /// <summary>Says why and closes, without waiting for an answer.</summary>
    public void Abort(string text)
    {
        if (State is SessionState.AwaitingLogon or SessionState.Active)
            _replies.Logout(text);
        Close(text);
    }

    public void Close(string reason)
    {
        if (State == SessionState.Closed)
            return;
        State = SessionState.Closed;
        host.Disconnect(reason);
    }

    /// <summary>Rejects a delivered message for a fault that only the application can see.</summary>
    public void Reject(in FixMessage message, FixFault fault, string text) => _replies.Reject(message, fault, text);

    // What a member sent must not be able to forge a line of the log.
    private static string? Printable(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty)
            return null;
        string kept = Encoding.Latin1.GetString(text[..Math.Min(text.Length, MaxLogoutTextLength)]);
        return string.Concat(kept.Select(c => char.IsControl(c) ? '?' : c));
    }

    private static bool IsLogonWithReset(in FixMessage message) =>
        message.Type == MsgType.Logon && message.IsSet(Tag.ResetSeqNumFlag);

    // A SequenceReset that is no gap fill applies whatever its own number.
    private static bool IsHardReset(in FixMessage message) =>
        message.Type == MsgType.SequenceReset && !message.IsSet(Tag.GapFillFlag);

    private void OnLogon(in FixMessage message, long nowUs, long uptimeUs)
    {
        var logon = new LogonNegotiation(message, NextIncoming, host.NextOutgoing, resetOnLogon || isResetDue);
        if (FindLogonFault(message, logon, nowUs) is { } fault)
        {
            Abort(fault);
            return;
        }

        State = SessionState.Active;
        _incoming = new IncomingSequence(logon.NextIncoming);
        _liveness = new Liveness(logon.HeartBtInt * FixTime.UsPerSecond, uptimeUs);
        _replies.Logon(logon);
        if (!logon.FollowsGap)
            return;

        // The NextExpectedMsgSeqNum in our reply has asked for the gap already.
        if (logon.UsesNextExpected)
            _incoming.OnResendRequested(logon.SeqNum);
        HoldAfterGap(logon.SeqNum, frame: default);
    }

    private string? FindLogonFault(in FixMessage message, in LogonNegotiation logon, long nowUs)
    {
        if (LogonFaults.FindUnanswerable(message, identity, nowUs) is { } unanswerable)
            return unanswerable;
        if (LogonFaults.FindInvalidField(message) is { } invalidField)
            return invalidField;
        if (State == SessionState.LoggingOut)
            return "Logon during a logout";
        return logon.FindFault();
    }

    private void OnWrongHeader(in FixMessage message, long seqNum, SessionRejectReason? reason, long uptimeUs)
    {
        if (seqNum == NextIncoming)
            _incoming.Advance();

        if (State == SessionState.LoggingOut)
        {
            Close("a faulty message during the logout");
        }
        else if (!HeaderChecks.IsFix44(message))
        {
            string beginString = Encoding.Latin1.GetString(HeaderChecks.BeginStringOf(message));
            LogOut($"Incorrect BeginString ({beginString})", uptimeUs);
        }
        else
        {
            _replies.Reject(message, new FixFault(reason!.Value));
            LogOut("", uptimeUs);
        }
    }

    /// <returns>False if the message was only set aside.</returns>
    private bool OnOutOfSequence(in FixMessage message, long seqNum)
    {
        bool isValid = !message.Fault.Exists;
        bool isResent = message.IsSet(Tag.PossDupFlag) && seqNum < NextIncoming;
        if (IsHardReset(message))
        {
            if (isValid)
                OnSequenceReset(message);
            else
                _replies.Reject(message, message.Fault);
        }
        else if (isValid && message.Type == MsgType.Logout)
        {
            OnLogout();
        }
        else if (isResent)
        {
            OnDuplicate(message, seqNum);
        }
        else if (isValid && message.Type == MsgType.ResendRequest)
        {
            // Served at once, or two engines that each have a gap would wait for each other.
            OnResendRequest(message);
            if (seqNum > NextIncoming)
                HoldAfterGap(seqNum, frame: default);
        }
        else if (seqNum > NextIncoming)
        {
            HoldAfterGap(seqNum, message.Bytes);
            return false;
        }
        else
        {
            Abort(SessionReplies.SeqNumTooLow(NextIncoming, seqNum));
        }

        return true;
    }

    private void OnDuplicate(in FixMessage message, long seqNum)
    {
        if (message.Type == MsgType.SequenceReset)
        {
            // A resend can end in a gap fill that starts at a number which we had held, and reaches past it.
            bool startsAtHeld = seqNum <= _incoming.HighestAhead;
            bool reachesFurther = message.Number(Tag.NewSeqNo) > NextIncoming;
            if (!message.Fault.Exists && startsAtHeld && reachesFurther)
                OnSequenceReset(message);
        }
        else if (!message.Has(Tag.OrigSendingTime))
        {
            _replies.Reject(message, new FixFault(SessionRejectReason.RequiredTagMissing, Tag.OrigSendingTime));
        }
    }

    private void HoldAfterGap(long seqNum, ReadOnlySpan<byte> frame)
    {
        _incoming.Hold(seqNum, frame, _lastMessageUs);
        if (_incoming.IsAwaitingResend)
            return;
        _incoming.OnResendRequested(seqNum);
        _replies.ResendRequest(NextIncoming);
    }

    private void Process(in FixMessage message)
    {
        _incoming.Advance();
        if (message.Fault.Exists)
        {
            _replies.Reject(message, message.Fault);
            return;
        }

        switch (message.Type)
        {
            case MsgType.Heartbeat when message.Has(Tag.TestReqID) && !message.IsSet(Tag.PossDupFlag):
                host.OnTestAnswered(message[Tag.TestReqID]);
                break;
            case MsgType.Heartbeat or MsgType.Reject:
                break;
            case MsgType.TestRequest:
                OnTestRequest(message);
                break;
            case MsgType.ResendRequest:
                OnResendRequest(message);
                break;
            case MsgType.SequenceReset:
                OnSequenceReset(message);
                break;
            case MsgType.Logout:
                host.OnLogout(followsOurs: State == SessionState.LoggingOut);
                OnLogout();
                break;
            case MsgType.Logon:
                Abort("Logon on a session that is logged on");
                break;
            default:
                host.Deliver(message);
                break;
        }
    }

    private void OnTestRequest(in FixMessage message)
    {
        var testReqId = message[Tag.TestReqID];
        if (testReqId.Length > SessionReplies.MaxEchoLength)
            RejectValue(message, Tag.TestReqID, "TestReqID(112) is over 256 bytes");
        else
            _replies.Heartbeat(testReqId);
    }

    private void OnResendRequest(in FixMessage message)
    {
        long first = message.Number(Tag.BeginSeqNo);
        long last = message.Number(Tag.EndSeqNo);
        bool endsBeforeStart = last != 0 && last < first;
        if (first < 1 || endsBeforeStart)
            RejectValue(message, Tag.BeginSeqNo, "BeginSeqNo(7) must be from 1 to EndSeqNo(16)");
        else
            host.Resend(first, last);
    }

    private void OnSequenceReset(in FixMessage message)
    {
        long newSeqNo = message.Number(Tag.NewSeqNo);
        if (newSeqNo < NextIncoming || newSeqNo > MaxSeqNum)
            RejectValue(message, tag: null, $"NewSeqNo(36) must be from {NextIncoming} to {MaxSeqNum}");
        else
            _incoming.MoveTo(newSeqNo);
    }

    private void OnLogout()
    {
        if (State == SessionState.Active)
            _replies.Logout("");
        Close("logged out");
    }

    private void RejectValue(in FixMessage message, int? tag, string text) =>
        _replies.Reject(message, new FixFault(SessionRejectReason.ValueIsIncorrect, tag), text);
}
