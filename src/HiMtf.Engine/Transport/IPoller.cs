using System.Net.Sockets;

namespace HiMtf.Engine.Transport;

/// <summary>Waits for any of many sockets to be readable. Each is known by a small number of the caller's choosing.</summary>
internal interface IPoller : IDisposable
{
    void Add(Socket socket, int token);

    void Remove(Socket socket);

    ReadOnlySpan<int> Wait(int timeoutMs);

    void Wake();
}

/// <summary>For systems without epoll. It costs more with many sockets, and in place of waking it never sleeps long.</summary>
internal sealed class SelectPoller : IPoller
{
    private readonly Dictionary<Socket, int> _tokens = [];
    private readonly List<Socket> _sockets = [];
    private readonly List<int> _ready = [];

    public void Add(Socket socket, int token) => _tokens[socket] = token;

    public void Remove(Socket socket) => _tokens.Remove(socket);

    public ReadOnlySpan<int> Wait(int timeoutMs)
    {
        _sockets.Clear();
        _ready.Clear();
        _sockets.AddRange(_tokens.Keys);
        Socket.Select(_sockets, null, null, Math.Min(timeoutMs, 1) * 1000);
        foreach (var socket in _sockets)
            _ready.Add(_tokens[socket]);
        return System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_ready);
    }

    public void Wake() { }

    public void Dispose() => _tokens.Clear();
}
