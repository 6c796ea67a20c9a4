using System.Net.Sockets;

namespace HiMtf.Gateway.Input;

internal static class NoConnection
{
    /// <summary>Why there is none to the venue that --host and --port name, and what to do.</summary>
    /// <param name="fault">A socket's error, or a timeout.</param>
    public static string Describe(Exception fault) =>
        (fault as SocketException)?.SocketErrorCode switch
        {
            SocketError.ConnectionRefused =>
                "the connection was refused, as nothing listens on that port. Start the venue, or check --host and --port",
            SocketError.HostNotFound or SocketError.TryAgain => "there is no such host. Check --host",
            null => "the host does not answer. Check --host, and any firewall between",
            _ => fault.Message,
        };
}
