using System.Text;

namespace HiMtf.Engine;

/// <summary>A connection that has not logged on yet.</summary>
internal sealed class Applicant(ILink link, long connectedUs)
{
    public ILink Link => link;

    public long ConnectedUs => connectedUs;

    /// <summary>When its credentials were found good.</summary>
    public long ProvedUs { get; set; }

    public string CompId { get; set; } = "";

    /// <summary>The hash that its password is being held against, and then the answer.</summary>
    public PasswordHash? CheckedHash { get; set; }

    public bool? IsPasswordRight { get; set; }

    /// <summary>The turn that its password is waiting for, if any.</summary>
    public PasswordTurn? AwaitedTurn { get; set; }

    /// <summary>When many members log on at once, the wait for their hashes is the venue's doing and not theirs.</summary>
    public bool HasDoneItsPart => CheckedHash is not null && ProvedUs == 0;

    /// <summary>Why it is to be closed, once that is decided.</summary>
    public string? Refusal { get; set; }

    /// <summary>While it does, there is no point in reading its Logon again.</summary>
    public bool WaitsForPassword(long uptimeUs) => AwaitedTurn is { } turn && uptimeUs < turn.NotBeforeUs;
}

/// <summary>Decides whether a first message opens a session. A refusal touches no session and uses no number.</summary>
internal sealed class Doorman(Surroundings surroundings)
{
    // A member that reconnects at once can be quicker than the news that its old connection has ended.
    private const long DuplicateGraceUs = 200 * RomeTime.UsPerMs;
    private const int MaxLoggedCompIdLength = 40;

    private readonly PasswordChecks _passwords = new(surroundings);
    private readonly TimestampFormat _times = new();

    /// <returns>The session to open. Null if the applicant has been refused, or is to ask again shortly.</returns>
    public Port? Admit(in FixMessage logon, Applicant applicant)
    {
        var now = surroundings.Ring.Now;
        long uptimeUs = surroundings.Ring.UptimeUs;
        applicant.CompId = Encoding.Latin1.GetString(logon[Tag.SenderCompID]);
        var port = surroundings.Ports.Find(applicant.CompId);
        applicant.Refusal = port is null ? "SenderCompID(49) names no session" : LogonFaults.FindUnanswerable(logon, port.Identity, now.RealUs);
        if (applicant.Refusal is not null || !IsProved(logon, port!, applicant))
            return null;

        applicant.ProvedUs = applicant.ProvedUs == 0 ? uptimeUs : applicant.ProvedUs;
        if (port!.Numbers.IsDisabled)
            applicant.Refusal = "the session has been disabled";
        else if (port.Connection is { State: ConnectionState.Open, Conversation.Session.State: SessionState.Active } && uptimeUs - applicant.ProvedUs >= DuplicateGraceUs)
            applicant.Refusal = "the session is logged on from another connection";
        return applicant.Refusal is null && port.Connection is null && port.ChangesUnderWay == 0 && now.MarketUs < port.NextResetUs ? port : null;
    }

    public void Refuse(Applicant applicant)
    {
        // What a stranger sent must not be able to forge a line of the log.
        string compId = string.Concat(applicant.CompId.Take(MaxLoggedCompIdLength).Select(c => char.IsControl(c) ? '?' : c));
        surroundings.Log.Refused(applicant.Link.Peer, compId, applicant.Refusal!);
    }

    private bool IsProved(in FixMessage logon, Port port, Applicant applicant)
    {
        var credentials = port.Profile!.Credentials;
        applicant.Refusal = credentials.FindFault(applicant.Link);
        bool? isRight = applicant.Refusal is not null ? false : credentials.Password is not { } hash ? true : _passwords.Check(logon[Tag.Password], hash, port.Index, applicant);
        if (isRight != false)
            return isRight == true;

        // A Logout uses up a number in the member's engine, which is harmless only if it resets at every Logon.
        applicant.Refusal ??= "Password(554) is missing or wrong";
        if (logon.IsSet(Tag.ResetSeqNumFlag))
            SayNo(port.Identity, applicant.Link);
        return false;
    }

    private void SayNo(SessionIdentity identity, ILink link)
    {
        var logout = new FixWriter(stackalloc byte[512]);
        identity.Begin(ref logout, MsgType.Logout, new Header(1, surroundings.Ring.Now.RealUs), _times);
        logout.Add(Tag.Text, "The password, client certificate or address is not accepted");
        logout.End();
        link.Send(logout.Written);
    }
}
