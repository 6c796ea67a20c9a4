using System.Net.Sockets;
using HiMtf.Engine.Platform;

namespace HiMtf.Gateway.Bench;

/// <summary>A connection that is polled, and never waited for.</summary>
internal interface ILoadLink : IDisposable
{
    /// <returns>How many of the bytes were taken.</returns>
    int Send(ReadOnlySpan<byte> bytes);

    /// <returns>How many bytes had arrived.</returns>
    int Receive(Span<byte> buffer);
}

/// <summary>Its calls throw <see cref="IOException"/> once the connection has ended.</summary>
internal sealed class PlainLink : ILoadLink
{
    private readonly Socket _socket;
    private readonly SocketCalls _calls;

    public PlainLink(Socket socket)
    {
        _socket = socket;
        socket.NoDelay = true;
        socket.Blocking = false;
        _calls = new SocketCalls(socket);
    }

    public int Send(ReadOnlySpan<byte> bytes) => UnlessClosed(_calls.Send(bytes));

    public int Receive(Span<byte> buffer)
    {
        bool hasFailed = false;
        return UnlessClosed(_calls.Receive(buffer, ref hasFailed));
    }

    public void Dispose() => _socket.Dispose();

    private static int UnlessClosed(int count) =>
        count == ILink.Closed ? throw new IOException("the other end closed the connection") : count;
}
