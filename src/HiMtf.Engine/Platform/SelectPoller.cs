using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace HiMtf.Engine.Platform;

/// <summary>
/// For systems without epoll. It costs more with many sockets, and in place of waking it never sleeps long.
/// </summary>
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
        int timeoutUs = Math.Min(timeoutMs, 1) * 1000;
        Socket.Select(_sockets, null, null, timeoutUs);
        foreach (var socket in _sockets)
            _ready.Add(_tokens[socket]);
        return CollectionsMarshal.AsSpan(_ready);
    }

    public void Wake() { }

    public void Dispose() => _tokens.Clear();
}
