using HiMtf.Engine.Platform;
using HiMtf.Engine.Sessions;

namespace HiMtf.Engine.Connections;

/// <summary>How far a connection has got with its Logon.</summary>
internal sealed class LogonAttempt(ILink link, long connectedUs)
{
    public ILink Link => link;

    public long ConnectedUs => connectedUs;

    /// <summary>When its credentials were found good; 0 until then.</summary>
    public long ProvedUs { get; set; }

    /// <summary>The SenderCompID(49) that it gave.</summary>
    public string CompId { get; set; } = "";

    /// <summary>The hashes that its password is being held against.</summary>
    public PasswordHash[]? CheckedHashes { get; set; }

    /// <summary>The one that it has matched.</summary>
    public PasswordHash? MatchedHash { get; set; }

    /// <summary>Null until the answer is known.</summary>
    public bool? IsPasswordRight { get; set; }

    /// <summary>The turn that its password is waiting for, if any.</summary>
    public PasswordTurn? AwaitedTurn { get; set; }

    /// <summary>
    /// When many members log on at once, the wait for their hashes is the venue's doing and not theirs.
    /// </summary>
    public bool IsWaitingForVenue => CheckedHashes is not null && ProvedUs == 0;

    /// <summary>Why it is to be closed, once that is decided.</summary>
    public string? Refusal { get; set; }

    /// <summary>What its sender is told of the refusal, where that must say less than the log does.</summary>
    public string? Answer { get; set; }

    /// <summary>While it does, there is no point in reading its Logon again.</summary>
    public bool WaitsForPassword(long uptimeUs) => AwaitedTurn is { } turn && uptimeUs < turn.NotBeforeUs;
}
