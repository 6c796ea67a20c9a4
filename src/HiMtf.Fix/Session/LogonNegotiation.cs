namespace HiMtf.Fix.Session;

/// <summary>Works out from a Logon where each side's numbers go on from, and what the reply must say.</summary>
internal readonly struct LogonNegotiation
{
    private readonly bool _isReset;
    private readonly long _expectedSeqNum;
    private readonly long _nextOutgoing;

    // NextExpectedMsgSeqNum(789); or 0 if the member does not use it.
    private readonly long _resendFrom;

    /// <param name="mustReset">Both sides are to number from 1, whether or not the member asks for it.</param>
    public LogonNegotiation(in FixMessage logon, long nextIncoming, long nextOutgoing, bool mustReset)
    {
        SeqNum = logon.Number(Tag.MsgSeqNum);
        HeartBtInt = logon.Number(Tag.HeartBtInt);
        AsksReset = logon.IsSet(Tag.ResetSeqNumFlag);
        _resendFrom = logon.Number(Tag.NextExpectedMsgSeqNum, 0);
        _isReset = AsksReset || mustReset;
        _expectedSeqNum = _isReset ? 1 : nextIncoming;
        _nextOutgoing = _isReset ? 1 : nextOutgoing;
    }

    /// <summary>The Logon's own MsgSeqNum(34).</summary>
    public long SeqNum { get; }

    /// <summary>HeartBtInt(108), in seconds.</summary>
    public long HeartBtInt { get; }

    /// <summary>The Logon has ResetSeqNumFlag(141), which the reply repeats.</summary>
    public bool AsksReset { get; }

    /// <summary>
    /// The Logon has NextExpectedMsgSeqNum(789). The reply then has it too, in place of a ResendRequest.
    /// </summary>
    public bool UsesNextExpected => _resendFrom > 0;

    /// <summary>The member has sent messages before this Logon that we have not had.</summary>
    public bool FollowsGap => SeqNum > _expectedSeqNum;

    /// <summary>The member's number that is due once the Logon is accepted.</summary>
    public long NextIncoming => FollowsGap ? _expectedSeqNum : _expectedSeqNum + 1;

    public AcceptedLogon Accepted => new(_isReset, _isReset ? 0 : _resendFrom);

    /// <summary>Why the Logon's numbers cannot be agreed to; or null.</summary>
    public string? FindFault()
    {
        if (AsksReset && SeqNum != 1)
            return "MsgSeqNum(34) must be 1 with ResetSeqNumFlag(141)";
        if (SeqNum < _expectedSeqNum)
            return SessionReplies.SeqNumTooLow(_expectedSeqNum, SeqNum);
        if (_resendFrom > _nextOutgoing)
            return $"NextExpectedMsgSeqNum too high, next to send is {_nextOutgoing} but received {_resendFrom}";
        return null;
    }
}
