using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Session;

/// <summary>A Logon that was accepted, for the host to answer.</summary>
/// <param name="Reset">Both sides number from 1 again.</param>
/// <param name="ResendFrom">NextExpectedMsgSeqNum(789) if the member sent it, or else 0.</param>
internal readonly record struct AcceptedLogon(bool Reset, long ResendFrom);

/// <summary>
/// What a <see cref="FixSession"/> asks of its surroundings. The host numbers and stores outgoing messages, because
/// they share a sequence with reports that the session never sees. It carries out requests in the order given.
/// </summary>
internal interface ISessionHost
{
    /// <summary>The MsgSeqNum(34) after the last one that the member can have seen.</summary>
    long NextOutgoing { get; }

    /// <summary>Sends the Logon reply with these fields, and then whatever the member has missed.</summary>
    void LogOn(AcceptedLogon logon, ReadOnlySpan<byte> fields);

    /// <summary>Sends a session-level message: the fields that follow the standard header.</summary>
    void Send(MsgType type, ReadOnlySpan<byte> fields);

    /// <summary>Sends a range again. <paramref name="last"/> is 0 for everything.</summary>
    void Resend(long first, long last);

    /// <summary>Takes a valid application message, once and in sequence.</summary>
    void Deliver(in FixMessage message);

    /// <summary>The member has answered the TestRequest with this id.</summary>
    void OnTestAnswered(ReadOnlySpan<byte> testReqId);

    /// <summary>The member has sent its Logout, in sequence. Any other comes from an engine that is lost.</summary>
    /// <param name="followsOurs">We had begun to log it out.</param>
    void OnLogout(bool followsOurs);

    /// <summary>Closes the connection once all that was sent before has left.</summary>
    void Disconnect(string reason);
}
