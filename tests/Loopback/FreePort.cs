using System.Net;
using System.Net.Sockets;

namespace HiMtf.Loopback;

internal static class FreePort
{
    /// <summary>
    /// A port below those that the system hands out by itself, so that nothing takes it between two runs.
    /// </summary>
    public static int Find()
    {
        while (true)
        {
            int port = Random.Shared.Next(12_000, 32_000);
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
