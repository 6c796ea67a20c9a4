using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Session;

/// <summary>Checks who a message is from and when it was sent, whatever its place in the sequence.</summary>
internal static class HeaderChecks
{
    public static ReadOnlySpan<byte> BeginStringOf(in FixMessage message) => message.ValueAt(0);

    public static bool IsFix44(in FixMessage message) => BeginStringOf(message).SequenceEqual("FIX.4.4"u8);

    /// <param name="unreadForUs">How long the message may have waited for us, which is not held against it.</param>
    public static bool IsTimely(in FixMessage message, long nowUs, long unreadForUs = 0)
    {
        long ageUs = nowUs - FixTime.ParseTimestampUs(message[Tag.SendingTime]);
        return ageUs >= -FixSession.MaxClockSkewUs && ageUs <= FixSession.MaxClockSkewUs + unreadForUs;
    }

    /// <summary>Why the CompIDs or the times call for a Reject and a Logout; or null.</summary>
    public static SessionRejectReason? FindRejectReason(
        in FixMessage message,
        SessionIdentity identity,
        long nowUs,
        long unreadForUs,
        ref LastSecond lastSent
    )
    {
        // A message with a fault is rejected in its turn, and its other fields cannot be trusted until then.
        if (message.Fault.Exists)
            return null;
        if (!identity.Matches(message))
            return SessionRejectReason.CompIdProblem;

        // The fraction matters only near the limit.
        long roughAgeUs = nowUs - lastSent.SecondUsOf(message[Tag.SendingTime]);
        bool isTimely = Math.Abs(roughAgeUs) < FixSession.MaxClockSkewUs / 2 || IsTimely(message, nowUs, unreadForUs);
        if (!isTimely || PredatesItsOriginal(message))
            return SessionRejectReason.SendingTimeAccuracy;
        return null;
    }

    private static bool PredatesItsOriginal(in FixMessage message)
    {
        if (!message.IsSet(Tag.PossDupFlag) || !message.Has(Tag.OrigSendingTime))
            return false;
        long firstSentUs = FixTime.ParseTimestampUs(message[Tag.OrigSendingTime]);
        return firstSentUs > FixTime.ParseTimestampUs(message[Tag.SendingTime]);
    }
}
