using System.Net.Sockets;

namespace HiMtf.Engine.Platform;

/// <summary>
/// Waits for any of many sockets to be readable. Each is known by a small number of the caller's choosing.
/// </summary>
internal interface IPoller : IDisposable
{
    void Add(Socket socket, int token);

    void Remove(Socket socket);

    ReadOnlySpan<int> Wait(int timeoutMs);

    void Wake();
}
