using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Session;

/// <summary>What can be wrong with a Logon, apart from its credentials and its place in the sequence.</summary>
internal static class LogonFaults
{
    /// <summary>Why a first message is not taken as this session's at all; or null. It then gets no answer.</summary>
    public static string? FindUnanswerable(in FixMessage message, SessionIdentity identity, long nowUs)
    {
        if (message.Type != MsgType.Logon)
            return "the first message is not a Logon";
        if (!HeaderChecks.IsFix44(message))
            return "BeginString(8) is not FIX.4.4";
        if (IsNeededToAnswer(message.Fault.Tag))
            return InWords(message.Fault);
        if (!identity.Matches(message))
            return "TargetCompID(56) is not the venue's";
        if (!FixTime.IsTimestamp(message[Tag.SendingTime]))
            return "SendingTime(52) is missing or malformed";
        if (!HeaderChecks.IsTimely(message, nowUs))
            return "SendingTime(52) is more than 120 seconds off";
        return null;
    }

    /// <summary>The field for which a Logon gets a Logout, in words; or null.</summary>
    public static string? FindInvalidField(in FixMessage logon)
    {
        if (logon.Fault.Exists)
            return InWords(logon.Fault);
        if (logon.Number(Tag.EncryptMethod) != 0)
            return "EncryptMethod(98) is not 0";
        if (logon.Number(Tag.HeartBtInt) is < 0 or > FixSession.MaxHeartBtInt)
            return "HeartBtInt(108) is not from 0 to 86400";
        if (logon.Number(Tag.MsgSeqNum) is < 1 or > FixSession.MaxSeqNum)
            return "MsgSeqNum(34) is out of range";
        return null;
    }

    private static bool IsNeededToAnswer(int? tag) =>
        tag is Tag.BeginString or Tag.BodyLength or Tag.SenderCompID or Tag.TargetCompID or Tag.SendingTime;

    private static string InWords(FixFault fault) => $"{fault.Text} ({fault.Tag})";
}
