using System.Net;
using System.Net.Sockets;

namespace HiMtf.Loopback;

internal static class FreePort
{
    private const int First = 12_000;
    private const int Count = 20_000;

    // Ports are given in turn, since one that has been given out may not be bound yet.
    private static int _turn = Random.Shared.Next(Count);

    /// <summary>
    /// A port below those that the system hands out by itself, so that nothing takes it between two runs.
    /// </summary>
    public static int Find()
    {
        while (true)
        {
            int port = First + (Interlocked.Increment(ref _turn) % Count);
            using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException) { }
        }
    }
}
