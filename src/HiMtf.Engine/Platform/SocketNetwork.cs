using System.Net;
using System.Net.Security;
using System.Net.Sockets;

namespace HiMtf.Engine.Platform;

/// <summary>TCP, with non-blocking sockets that one thread polls.</summary>
internal sealed class SocketNetwork : INetwork
{
    private const int ListenerToken = 0;
    private const int ListenBacklog = 1024;

    // A link is hot after this many reads in a row, and is then tried this many times between two polls of them all.
    private const int StreakToBeHot = 8;
    private const int HotTries = 16;

    private readonly Socket _listener;
    private readonly IPoller _poller;
    private readonly List<SocketLink?> _byToken = [null];
    private SocketLink? _lastHeard;
    private int _streak;
    private int _hotTries;

    public SocketNetwork(IPEndPoint endPoint, IPoller? poller = null)
    {
        _listener = new Socket(endPoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { Blocking = false };
        try
        {
            _listener.Bind(endPoint);
            _listener.Listen(ListenBacklog);
        }
        catch (SocketException e)
        {
            _listener.Dispose();
            throw new IOException($"Cannot listen on {endPoint}: {e.Message}.", e);
        }

        EndPoint = (IPEndPoint)_listener.LocalEndPoint!;
        _poller = poller ?? (OperatingSystem.IsLinux() ? new EpollPoller() : new SelectPoller());
        _poller.Add(_listener, ListenerToken);
    }

    public IPEndPoint EndPoint { get; }

    /// <summary>With one, every connection is TLS. A new one serves later connections.</summary>
    public SslStreamCertificateContext? Certificate { get; set; }

    public bool Poll(int timeoutMs)
    {
        // While one member does all the talking, reading its socket on the off chance saves a system call per order.
        if (timeoutMs == 0 && TryHotLink())
            return false;

        _hotTries = 0;
        bool canAccept = false;
        foreach (int token in _poller.Wait(timeoutMs))
        {
            if (token == ListenerToken)
                canAccept = true;
            else
                _byToken[token]!.OnReadable!();
        }

        return canAccept;
    }

    public ILink? Accept()
    {
        Socket? socket = null;
        try
        {
            if (!_listener.Poll(0, SelectMode.SelectRead))
                return null;
            socket = _listener.Accept();
            var link = new SocketLink(socket, this);
            return Certificate is { } certificate ? new TlsLink(link, certificate) : link;
        }
        catch (SocketException)
        {
            // The peer gave up first, or the process is out of descriptors. Neither concerns the other members.
            socket?.Dispose();
            return null;
        }
    }

    public void Wake() => _poller.Wake();

    public void Dispose()
    {
        _listener.Dispose();
        _poller.Dispose();
    }

    private bool TryHotLink()
    {
        if (_streak < StreakToBeHot || _hotTries >= HotTries || _lastHeard?.OnReadable is not { } onReadable)
            return false;
        _hotTries++;
        onReadable();
        return true;
    }

    private int Watch(SocketLink link, Socket socket)
    {
        int token = _byToken.IndexOf(null, 1);
        if (token < 0)
        {
            token = _byToken.Count;
            _byToken.Add(null);
        }

        _byToken[token] = link;
        _poller.Add(socket, token);
        return token;
    }

    private void Forget(int token, Socket socket)
    {
        _byToken[token] = null;
        _poller.Remove(socket);
    }

    private void Pause(Socket socket)
    {
        _poller.Remove(socket);
        _streak = 0;
    }

    private void Heard(SocketLink link)
    {
        _streak = link == _lastHeard ? Math.Min(_streak + 1, StreakToBeHot) : 0;
        _lastHeard = link;

        // The next poll looks at every socket, so that a hot link starves no other.
        _hotTries = HotTries;
    }

    private sealed class SocketLink : ILink
    {
        private readonly Socket _socket;
        private readonly SocketCalls _calls;
        private readonly SocketNetwork _network;
        private int _token;
        private bool _isPaused;
        private bool _isDisposed;
        private bool _hasFailed;

        public SocketLink(Socket socket, SocketNetwork network)
        {
            _socket = socket;
            _calls = new SocketCalls(socket);
            _network = network;
            Peer = (IPEndPoint)socket.RemoteEndPoint!;
            socket.Blocking = false;
            socket.NoDelay = true;
        }

        public Action? OnReadable { get; private set; }

        public IPEndPoint Peer { get; }

        public bool WasReset =>
            _hasFailed || _socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is not 0;

        public void Watch(Action onReadable)
        {
            if (OnReadable is null)
                _token = _network.Watch(this, _socket);
            OnReadable = onReadable;
        }

        public void SetPaused(bool isPaused)
        {
            if (isPaused == _isPaused || OnReadable is null)
                return;
            _isPaused = isPaused;
            if (isPaused)
                _network.Pause(_socket);
            else
                _network._poller.Add(_socket, _token);
        }

        public int Receive(Span<byte> buffer)
        {
            int count = _isDisposed ? ILink.Closed : _calls.Receive(buffer, ref _hasFailed);
            if (count > 0)
                _network.Heard(this);

            // An ended stream is readable for ever, and would keep the poller awake.
            if (count == ILink.Closed)
                Unwatch();
            return count;
        }

        public int Send(ReadOnlySpan<byte> bytes) => _isDisposed ? ILink.Closed : _calls.Send(bytes);

        public void EndSending()
        {
            try
            {
                _socket.Shutdown(SocketShutdown.Send);
            }
            catch (SocketException)
            {
                // The peer has gone already.
            }
        }

        public void Dispose()
        {
            Unwatch();
            _isDisposed = true;
            _socket.Dispose();
        }

        private void Unwatch()
        {
            SetPaused(false);
            if (OnReadable is not null)
                _network.Forget(_token, _socket);
            OnReadable = null;
        }
    }
}
