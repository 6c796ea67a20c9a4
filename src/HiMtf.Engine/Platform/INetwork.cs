using System.Net;

namespace HiMtf.Engine.Platform;

/// <summary>The listening socket and its connections. Nothing here blocks but <see cref="Poll"/>.</summary>
internal interface INetwork : IDisposable
{
    /// <summary>Tells the watcher of each link that may have bytes to read.</summary>
    /// <returns>Whether <see cref="Accept"/> may have a link.</returns>
    bool Poll(int timeoutMs);

    ILink? Accept();

    /// <summary>Ends a <see cref="Poll"/> early. Any thread may call it.</summary>
    void Wake();
}

/// <summary>One member's byte stream.</summary>
internal interface ILink : IDisposable
{
    /// <summary>What <see cref="Receive"/> and <see cref="Send"/> return once the peer has gone.</summary>
    const int Closed = -1;

    IPEndPoint Peer { get; }

    /// <summary>It has failed, as it does when the peer closes it with something unread.</summary>
    bool WasReset { get; }

    /// <summary><see cref="EndSending"/> gives the peer something more to read.</summary>
    bool EndsWithBytes => false;

    /// <summary>
    /// The SHA-256 fingerprint of the certificate that the peer has proved to be its own, if it is valid today.
    /// </summary>
    string? ClientCertificate => null;

    /// <summary>Why it closed, if the peer did not simply go.</summary>
    string? Fault => null;

    /// <summary>It needs <see cref="Receive"/> called although its socket may be quiet.</summary>
    bool HasBuffered => false;

    /// <summary>
    /// Has each poll that finds this link readable say so. A later watcher takes the place of an earlier one.
    /// </summary>
    void Watch(Action onReadable);

    /// <summary>Stops or resumes that. A link that is left unread would otherwise keep the poller awake.</summary>
    void SetPaused(bool isPaused);

    /// <returns>The count received, which is 0 if nothing is waiting; or <see cref="Closed"/>.</returns>
    int Receive(Span<byte> buffer);

    /// <returns>The count taken, which is 0 if there is no room; or <see cref="Closed"/>.</returns>
    int Send(ReadOnlySpan<byte> bytes);

    /// <summary>Tells the peer that nothing more will come.</summary>
    void EndSending();
}
