using System.Text;
using HiMtf.Fix.Values;

namespace HiMtf.Fix.Session;

internal enum SessionState
{
    AwaitingLogon,
    Active,

    /// <summary>We have sent a Logout and wait for the member's.</summary>
    LoggingOut,
    Closed,
}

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

    private readonly SessionReplies _replies = new(host);
    private HeldMessages _held = new();
    private Liveness _liveness;
    private long _nowUs;
    private long _uptimeUs;
    private long _logoutDeadlineUs;

    // The gap that our last ResendRequest is to fill, and the highest number that the member has used.
    private long _gapEnd;
    private long _highestSeen;

    public SessionState State { get; private set; }

    public long NextIncoming { get; private set; } = nextIncoming;

    /// <summary>How long the host may have left the member's messages unread. They can be that much older.</summary>
    public long UnreadForUs { get; set; }

    /// <summary>Whether <see cref="TakeHeld"/> has anything to look at.</summary>
    public bool HasGap => _highestSeen >= NextIncoming && State is SessionState.Active or SessionState.LoggingOut;

    public static bool IsFix44(in FixMessage message) => message.ValueAt(0).SequenceEqual("FIX.4.4"u8);

    public static bool IsTimely(in FixMessage message, long nowUs, long unreadForUs = 0)
    {
        long ageUs = nowUs - FixTime.ParseTimestampUs(message[Tag.SendingTime]);
        return ageUs >= -MaxClockSkewUs && ageUs <= MaxClockSkewUs + unreadForUs;
    }

    /// <summary>Handles one message.</summary>
    /// <param name="message">The message.</param>
    /// <param name="nowUs">The real time, by which its SendingTime(52) is judged.</param>
    /// <param name="uptimeUs">A time that never steps. Every other member of this class takes this one.</param>
    /// <returns>False if it was only set aside, to come back through <see cref="TakeHeld"/> or a resend.</returns>
    public bool OnMessage(in FixMessage message, long nowUs, long uptimeUs)
    {
        _nowUs = nowUs;
        _uptimeUs = uptimeUs;
        _liveness.Received(uptimeUs);
        if (
            State == SessionState.AwaitingLogon
            || (message.Type == MsgType.Logon && message.IsSet(Tag.ResetSeqNumFlag))
        )
        {
            OnLogon(message);
            return true;
        }

        long seqNum = message.Number(Tag.MsgSeqNum);
        if (!PassesHeaderChecks(message, seqNum))
            return true;
        if (seqNum == NextIncoming && !IsHardReset(message))
        {
            Process(message);
            return true;
        }

        return OnOutOfSequence(message, seqNum);
    }

    /// <summary>The held message whose turn has come, for <see cref="OnHeldMessage"/>; or null.</summary>
    public byte[]? TakeHeld()
    {
        while (_held.Take(NextIncoming) is { } frame)
        {
            if (frame.Length > 0)
                return frame;
            NextIncoming++;
        }

        return null;
    }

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

        var action = _liveness.Check(uptimeUs);
        if (action == LivenessAction.Disconnect)
        {
            Close("no answer to a TestRequest");
        }
        else if (action != LivenessAction.None)
        {
            bool isTest = action == LivenessAction.SendTestRequest;
            _replies.Probe(isTest ? MsgType.TestRequest : MsgType.Heartbeat, isTest ? "TEST"u8 : default);
            _liveness.Sent(uptimeUs);
        }
    }

    /// <summary>Starts the logout handshake.</summary>
    public void LogOut(string text, long uptimeUs)
    {
        if (State != SessionState.Active)
            return;
        _replies.Logout(text);
        (State, _logoutDeadlineUs) = (SessionState.LoggingOut, uptimeUs + LogoutTimeoutUs);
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

    private static bool IsHardReset(in FixMessage message) =>
        message.Type == MsgType.SequenceReset && !message.IsSet(Tag.GapFillFlag);

    private static bool PredatesItsOriginal(in FixMessage message) =>
        message.IsSet(Tag.PossDupFlag)
        && message.Has(Tag.OrigSendingTime)
        && FixTime.ParseTimestampUs(message[Tag.OrigSendingTime]) > FixTime.ParseTimestampUs(message[Tag.SendingTime]);

    private void OnLogon(in FixMessage message)
    {
        bool asksReset = message.IsSet(Tag.ResetSeqNumFlag),
            reset = asksReset || resetOnLogon || isResetDue;
        long seqNum = message.Number(Tag.MsgSeqNum),
            resendFrom = message.Number(Tag.NextExpectedMsgSeqNum, 0);
        long expected = reset ? 1 : NextIncoming,
            nextOutgoing = reset ? 1 : host.NextOutgoing;
        string? fault = LogonFaults.FindUnanswerable(message, identity, _nowUs)
            ?? LogonFaults.FindInvalidField(message)
            ?? (
                State == SessionState.LoggingOut ? "Logon during a logout"
                : asksReset && seqNum != 1 ? "MsgSeqNum(34) must be 1 with ResetSeqNumFlag(141)"
                : seqNum < expected ? TooLow(seqNum)
                : resendFrom > nextOutgoing
                    ? $"NextExpectedMsgSeqNum too high, next to send is {nextOutgoing} but received {resendFrom}"
                : null
            );
        if (fault is not null)
        {
            Abort(fault);
            return;
        }

        long heartBtInt = message.Number(Tag.HeartBtInt);
        (State, _held, _gapEnd, _highestSeen) = (SessionState.Active, new HeldMessages(), 0, 0);
        _liveness = new Liveness(heartBtInt * FixTime.UsPerSecond, _uptimeUs);
        NextIncoming = seqNum == expected ? expected + 1 : expected;
        _replies.Logon(
            new AcceptedLogon(reset, reset ? 0 : resendFrom),
            heartBtInt,
            asksReset,
            resendFrom > 0 ? NextIncoming : 0
        );
        if (seqNum > expected)
        {
            // Our own NextExpectedMsgSeqNum has asked for the gap already.
            _gapEnd = resendFrom > 0 ? seqNum : 0;
            HoldAfterGap(seqNum, default);
        }
    }

    private bool PassesHeaderChecks(in FixMessage message, long seqNum)
    {
        if (seqNum is < 0 or > MaxSeqNum)
        {
            Abort("MsgSeqNum(34) is missing or out of range");
            return false;
        }

        // A message with a fault is rejected in its turn, and its other fields cannot be trusted until then.
        SessionRejectReason? reason =
            message.Fault.Exists ? null
            : !identity.Matches(message) ? SessionRejectReason.CompIdProblem
            : !IsTimely(message, _nowUs, UnreadForUs) || PredatesItsOriginal(message)
                ? SessionRejectReason.SendingTimeAccuracy
            : null;
        if (reason is null && IsFix44(message))
            return true;

        if (seqNum == NextIncoming)
            NextIncoming++;
        if (State == SessionState.LoggingOut)
        {
            Close("a faulty message during the logout");
        }
        else if (!IsFix44(message))
        {
            LogOut($"Incorrect BeginString ({Encoding.Latin1.GetString(message.ValueAt(0))})", _uptimeUs);
        }
        else
        {
            _replies.Reject(message, new FixFault(reason!.Value));
            LogOut("", _uptimeUs);
        }

        return false;
    }

    private bool OnOutOfSequence(in FixMessage message, long seqNum)
    {
        bool isValid = !message.Fault.Exists,
            isDuplicate = message.IsSet(Tag.PossDupFlag);
        if (IsHardReset(message))
        {
            if (isValid)
                MoveTo(message);
            else
                _replies.Reject(message, message.Fault);
        }
        else if (isValid && message.Type == MsgType.Logout)
        {
            OnLogout();
        }
        else if (isValid && message.Type == MsgType.ResendRequest && !(isDuplicate && seqNum < NextIncoming))
        {
            // Served at once, or two engines that each have a gap would wait for each other.
            OnResendRequest(message);
            if (seqNum > NextIncoming)
                HoldAfterGap(seqNum, default);
        }
        else if (seqNum > NextIncoming)
        {
            HoldAfterGap(seqNum, message.Bytes);
            return false;
        }
        else if (!isDuplicate)
        {
            Abort(TooLow(seqNum));
        }
        else if (message.Type == MsgType.SequenceReset)
        {
            // A resend can end in a gap fill that starts at a number which we had held, and reaches past it.
            if (isValid && seqNum <= _highestSeen && message.Number(Tag.NewSeqNo) > NextIncoming)
                MoveTo(message);
        }
        else if (!message.Has(Tag.OrigSendingTime))
        {
            _replies.Reject(message, new FixFault(SessionRejectReason.RequiredTagMissing, Tag.OrigSendingTime));
        }

        return true;
    }

    private void HoldAfterGap(long seqNum, ReadOnlySpan<byte> frame)
    {
        _held.Hold(seqNum, frame);
        _highestSeen = Math.Max(_highestSeen, seqNum);
        if (NextIncoming < _gapEnd)
            return;
        _gapEnd = seqNum;
        _replies.ResendRequest(NextIncoming);
    }

    private void Process(in FixMessage message)
    {
        NextIncoming++;
        if (message.Fault.Exists)
        {
            _replies.Reject(message, message.Fault);
            return;
        }

        switch (message.Type)
        {
            case MsgType.Heartbeat or MsgType.Reject:
                break;
            case MsgType.TestRequest when message[Tag.TestReqID].Length > SessionReplies.MaxEchoLength:
                Reject(
                    message,
                    new FixFault(SessionRejectReason.ValueIsIncorrect, Tag.TestReqID),
                    "TestReqID(112) is over 256 bytes"
                );
                break;
            case MsgType.TestRequest:
                _replies.Probe(MsgType.Heartbeat, message[Tag.TestReqID]);
                break;
            case MsgType.ResendRequest:
                OnResendRequest(message);
                break;
            case MsgType.SequenceReset:
                MoveTo(message);
                break;
            case MsgType.Logout:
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

    private void OnResendRequest(in FixMessage message)
    {
        long first = message.Number(Tag.BeginSeqNo),
            last = message.Number(Tag.EndSeqNo);
        if (first < 1 || (last != 0 && last < first))
            Reject(
                message,
                new FixFault(SessionRejectReason.ValueIsIncorrect, Tag.BeginSeqNo),
                "BeginSeqNo(7) must be from 1 to EndSeqNo(16)"
            );
        else
            host.Resend(first, last);
    }

    private void MoveTo(in FixMessage sequenceReset)
    {
        long newSeqNo = sequenceReset.Number(Tag.NewSeqNo);
        if (newSeqNo < NextIncoming || newSeqNo > MaxSeqNum)
            Reject(
                sequenceReset,
                new FixFault(SessionRejectReason.ValueIsIncorrect),
                $"NewSeqNo(36) must be from {NextIncoming} to {MaxSeqNum}"
            );
        else
            NextIncoming = newSeqNo;
    }

    private void OnLogout()
    {
        if (State == SessionState.Active)
            _replies.Logout("");
        Close("logged out");
    }

    private string TooLow(long seqNum) => $"MsgSeqNum too low, expecting {NextIncoming} but received {seqNum}";
}
