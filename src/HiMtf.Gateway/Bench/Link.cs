using System.Net.Sockets;

namespace HiMtf.Gateway.Bench;

/// <summary>A connection that is polled, and never waited for.</summary>
internal interface ILink : IDisposable
{
    /// <returns>How many of the bytes were taken.</returns>
    int Send(ReadOnlySpan<byte> bytes);

    /// <returns>How many bytes had arrived.</returns>
    int Receive(Span<byte> buffer);
}

/// <summary>Its calls throw <see cref="IOException"/> once the connection has ended.</summary>
internal sealed class SocketLink : ILink
{
    private readonly Socket _socket;

    public SocketLink(Socket socket)
    {
        _socket = socket;
        socket.NoDelay = true;
        socket.Blocking = false;
    }

    public int Send(ReadOnlySpan<byte> bytes)
    {
        int count = _socket.Send(bytes, SocketFlags.None, out var error);
        return error is SocketError.Success or SocketError.WouldBlock ? count : throw Ended();
    }

    public int Receive(Span<byte> buffer)
    {
        int count = _socket.Receive(buffer, SocketFlags.None, out var error);
        return count > 0 || error == SocketError.WouldBlock ? count : throw Ended();
    }

    public void Dispose() => _socket.Dispose();

    private static IOException Ended() => new("the other end closed the connection");
}
