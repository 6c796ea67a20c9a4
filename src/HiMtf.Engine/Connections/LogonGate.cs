using System.Text;
using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Fix;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

/// <summary>Decides whether a first message opens a session, and when. A refusal touches no session.</summary>
internal sealed class LogonGate(
    VenueOptions options,
    EventRing ring,
    SessionContexts sessions,
    MemberParser parser,
    Authenticator authenticator,
    SessionConnectionFactory connections
)
{
    // A member that reconnects at once can be quicker than the news that its old connection has ended.
    private const long DuplicateGraceUs = 200 * RomeTime.UsPerMs;
    private const int MaxLoggedCompIdLength = 40;

    /// <returns>The session to open. Null if the attempt has been refused, or is to ask again shortly.</returns>
    public SessionContext? Admit(FrameStatus status, ReadOnlySpan<byte> frame, LogonAttempt attempt)
    {
        if (status != FrameStatus.Complete || !parser.TryParse(frame, session: null, out var logon))
            return Refuse(attempt, "it sent something that is not a FIX message");

        var session = Admit(logon, attempt);
        if (attempt.Answer is { } answer)
            RefusalNotice.Send(logon, answer, attempt.Link, ring.Now.RealUs);
        else if (attempt.Refusal is { } refusal && RefusalNotice.IsAskedFor(logon))
            RefusalNotice.Send(logon, refusal, attempt.Link, ring.Now.RealUs);
        return session;
    }

    public SessionConnection Open(SessionContext session, LogonAttempt attempt, Inbox inbox)
    {
        session.Connection = connections.Create(session, attempt.Link, inbox);
        session.Connection.Password = attempt.MatchedHash;
        return session.Connection;
    }

    /// <summary>Null while the attempt still has time.</summary>
    public string? FindTimeout(LogonAttempt attempt)
    {
        long waitedUs = ring.UptimeUs - Math.Max(attempt.ConnectedUs, attempt.ProvedUs);
        bool isLate = !attempt.IsWaitingForVenue && waitedUs >= options.LogonTimeoutMs * RomeTime.UsPerMs;
        return isLate ? $"it did not log on within {options.LogonTimeoutMs} ms" : null;
    }

    public void LogRefusal(LogonAttempt attempt) => LogRefusal(attempt.Link, attempt.Refusal!, attempt.CompId);

    public void LogRefusal(ILink link, string refusal, string sentCompId = "")
    {
        // What a stranger sent must not be able to forge a line of the log.
        var printable = sentCompId.Take(MaxLoggedCompIdLength).Select(c => char.IsControl(c) ? '?' : c);
        string compId = string.Concat(printable);
        options.Log.Refused(link.Peer, compId, refusal);
        string? firm = sessions.Find(sentCompId)?.Firm;
        options.RefusedLogons.Add(ring.Now.MarketUs, compId, firm, link.Peer.Address, refusal);
    }

    private SessionContext? Admit(in FixMessage logon, LogonAttempt attempt)
    {
        attempt.CompId = Encoding.Latin1.GetString(logon[Tag.SenderCompID]);
        if (sessions.Find(attempt.CompId) is not { Profile: { } profile } session)
            return Refuse(attempt, "SenderCompID(49) names no session");
        if (!authenticator.Accepts(logon, attempt, session.Identity, profile.Credentials, session.Index))
            return null;

        if (attempt.ProvedUs == 0)
            attempt.ProvedUs = ring.UptimeUs;
        if (sessions.IsOnHold)
            return Refuse(attempt, "the venue is on hold until its operator opens it");
        if (session.Numbers.IsDisabled)
            return Refuse(attempt, "the session has been disabled");
        if (session.Connection is { IsLoggedOn: true } && ring.UptimeUs - attempt.ProvedUs >= DuplicateGraceUs)
            return Refuse(attempt, "the session is logged on from another connection");

        bool isResetDue = ring.Now.MarketUs >= session.NextResetUs;
        bool isFree = session.Connection is null && session.ChangesUnderWay == 0 && !isResetDue;
        return isFree ? session : null;
    }

    private static SessionContext? Refuse(LogonAttempt attempt, string reason)
    {
        attempt.Refusal = reason;
        return null;
    }
}
