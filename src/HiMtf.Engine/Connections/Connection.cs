using HiMtf.Engine.Platform;
using HiMtf.Fix;

namespace HiMtf.Engine.Connections;

/// <summary>One TCP connection, as the socket thread serves it: before its Logon, or after.</summary>
internal abstract class Connection(ILink link) : IDisposable
{
    protected static readonly string OversizedText = $"BodyLength(9) is over the limit of {FixFramer.MaxBodyLength}";

    public ILink Link => link;

    /// <summary>It needs no more turns.</summary>
    public abstract bool IsFinished { get; }

    /// <summary>It has input that found no room, and needs another turn although its socket may be quiet.</summary>
    public abstract bool WantsTurn { get; }

    /// <summary>It is in the scheduler's queue for reading.</summary>
    public bool IsQueuedToRead { get; set; }

    /// <summary>
    /// Reads and handles at most <paramref name="quota"/> messages, so that no member starves another.
    /// </summary>
    /// <returns>Whether it got anywhere.</returns>
    public abstract bool Read(int quota);

    /// <summary>Does whatever time or the socket's end calls for.</summary>
    public abstract void OnTimer();

    /// <summary>Starts the logout handshake, or refuses a connection that has no session.</summary>
    public abstract void LogOut(string text);

    public abstract void Dispose();
}
