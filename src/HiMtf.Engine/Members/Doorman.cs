using System.Text;

namespace HiMtf.Engine;

/// <summary>A connection that has not logged on yet.</summary>
internal sealed class Applicant(ILink link, long connectedUs)
{
    public ILink Link => link;

    public long ConnectedUs => connectedUs;

    /// <summary>When its Logon was first looked at.</summary>
    public long AskedUs { get; set; }

    public string CompId { get; set; } = "";

    /// <summary>Why it is to be closed, once that is decided.</summary>
    public string? Refusal { get; set; }
}

/// <summary>Decides whether a first message opens a session. A refusal touches no session and uses no number.</summary>
internal sealed class Doorman(Surroundings venue)
{
    // A member that reconnects at once can be quicker than the news that its old connection has ended.
    private const long DuplicateGraceUs = 200 * RomeTime.UsPerMs;
    private const int MaxLoggedCompIdLength = 40;

    /// <returns>The session to open. Null if the applicant has been refused, or is to ask again shortly.</returns>
    public Port? Admit(in FixMessage logon, Applicant applicant)
    {
        var now = venue.Ring.Now;
        applicant.AskedUs = applicant.AskedUs == 0 ? now.RealUs : applicant.AskedUs;
        applicant.CompId = Encoding.Latin1.GetString(logon[Tag.SenderCompID]);
        var port = venue.Ports.Find(applicant.CompId);
        applicant.Refusal = port is null ? "SenderCompID(49) names no session" : FixSession.FindLogonFault(logon, port.Identity, now.RealUs);
        if (applicant.Refusal is not null)
            return null;

        if (port!.Connection is { State: ConnectionState.Open, Conversation.Session.State: SessionState.Active } && now.RealUs - applicant.AskedUs >= DuplicateGraceUs)
            applicant.Refusal = "the session is logged on from another connection";
        return port.Connection is null && !port.IsChanging && now.MarketUs < port.NextResetUs ? port : null;
    }

    public void Refuse(Applicant applicant)
    {
        // What a stranger sent must not be able to forge a line of the log.
        string compId = string.Concat(applicant.CompId.Take(MaxLoggedCompIdLength).Select(c => char.IsControl(c) ? '?' : c));
        venue.Log.Refused(applicant.Link.Peer, compId, applicant.Refusal!);
    }
}
