using System.Net.Sockets;
using System.Runtime.InteropServices;
using HiMtf.Engine.Platform;

namespace HiMtf.Engine.Transport;

/// <summary>
/// Reads and writes a non-blocking socket. On Linux it calls libc itself, as the layers of <see cref="Socket"/> show in
/// a round trip. One thread uses and closes the socket, so its descriptor cannot go stale.
/// </summary>
internal readonly struct SocketCalls(Socket socket)
{
    private const int Interrupted = 4;
    private const int WouldBlock = 11;
    private const int NoSignal = 0x4000;

    private readonly int _descriptor = (int)socket.Handle;

    /// <returns>The count of bytes, which may be 0; or <see cref="ILink.Closed"/>.</returns>
    public int Receive(Span<byte> buffer)
    {
        if (OperatingSystem.IsLinux())
        {
            nint result = Libc.Receive(_descriptor, buffer, buffer.Length, 0);
            return result == 0 ? ILink.Closed : CountOf(result);
        }

        int count = socket.Receive(buffer, SocketFlags.None, out var error);
        return count > 0 || error == SocketError.WouldBlock ? count : ILink.Closed;
    }

    /// <inheritdoc cref="Receive"/>
    public int Send(ReadOnlySpan<byte> bytes)
    {
        if (OperatingSystem.IsLinux())
            return CountOf(Libc.Send(_descriptor, bytes, bytes.Length, NoSignal));
        int count = socket.Send(bytes, SocketFlags.None, out var error);
        return error is SocketError.Success or SocketError.WouldBlock ? count : ILink.Closed;
    }

    private static int CountOf(nint result)
    {
        if (result >= 0)
            return (int)result;
        return Marshal.GetLastPInvokeError() is WouldBlock or Interrupted ? 0 : ILink.Closed;
    }
}
