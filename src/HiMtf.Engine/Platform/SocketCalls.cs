using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace HiMtf.Engine.Platform;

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

    /// <param name="hasFailed">Set if the stream has ended in an error, and not because the peer closed it.</param>
    /// <returns>The count of bytes, which may be 0; or <see cref="ILink.Closed"/>.</returns>
    public int Receive(Span<byte> buffer, ref bool hasFailed)
    {
        if (OperatingSystem.IsLinux())
        {
            nint result = Libc.Receive(_descriptor, buffer, buffer.Length, 0);
            int received = CountOf(result);
            hasFailed |= received == ILink.Closed;
            return result == 0 ? ILink.Closed : received;
        }

        int count = socket.Receive(buffer, SocketFlags.None, out var error);
        hasFailed |= error is not (SocketError.Success or SocketError.WouldBlock);
        return count > 0 || error == SocketError.WouldBlock ? count : ILink.Closed;
    }

    /// <returns>The count of bytes, which may be 0; or <see cref="ILink.Closed"/>.</returns>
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
