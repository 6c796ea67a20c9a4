using HiMtf.Engine.Sessions;
using HiMtf.Fix.Session;

namespace HiMtf.Engine.Connections;

/// <summary>How a session's connection ended.</summary>
/// <param name="Firm">Whose session it was when it connected.</param>
internal sealed record Disconnect(long MarketUs, string Firm, string Reason);

/// <summary>
/// The socket thread's view of one session: its numbers as far as they have been published, and its connection.
/// </summary>
internal sealed class SessionContext(SessionIdentity identity, SessionNumbers numbers, SessionBudget budget)
{
    public SessionNumbers Numbers = numbers;

    public ushort Index { get; } = numbers.Session;

    public SessionIdentity Identity => identity;

    public SessionBudget Budget => budget;

    /// <summary>Null once the session has been taken out of the configuration.</summary>
    public SessionProfile? Profile { get; set; }

    public string Firm { get; set; } = "";

    /// <summary>Null until it has logged on.</summary>
    public SlowRequests? SlowRequests { get; set; }

    public long NextResetUs { get; set; } = long.MaxValue;

    /// <summary>The changes to its numbers that are on their way through the ring. A Logon waits for them.</summary>
    public int ChangesUnderWay { get; set; }

    /// <summary>How many of its stale requests the operator has been alerted to.</summary>
    public long StaleRequestsTold { get; set; }

    /// <summary>Null until a connection has ended. It is not journalled.</summary>
    public Disconnect? LastDisconnect { get; set; }

    /// <summary>Held from a Logon until its end is in the journal, so that two connections never overlap.</summary>
    public SessionConnection? Connection { get; set; }
}
