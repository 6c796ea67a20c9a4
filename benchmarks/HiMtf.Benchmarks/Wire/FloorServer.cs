using System.Net;
using System.Net.Sockets;
using System.Text;
using HiMtf.Engine.Platform;

namespace HiMtf.Benchmarks;

/// <summary>The least that any acceptor must do: poll one socket, find each frame's end, and send ready-made replies of the usual size.</summary>
internal static class FloorServer
{
    public static void Run(int port)
    {
        byte[] logon = Reply("35=A", 60),
            accepted = Reply("35=8|150=0", 220),
            acceptedAndFilled = [.. accepted, .. Reply("35=8|150=F", 250), .. Reply("35=8|150=F", 250)];
        using var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        Console.WriteLine("ready");
        using var socket = listener.AcceptSocket();
        (socket.NoDelay, socket.Blocking) = (true, false);

        using var pinned = new Affinity(Server.Core);
        byte[] inbox = new byte[1 << 16],
            outbox = new byte[1 << 20];
        for (int held = 0, seen = 0; ; )
        {
            int count = socket.Receive(inbox.AsSpan(held), SocketFlags.None, out var error),
                length = 0;
            if (count == 0 && error != SocketError.WouldBlock)
                return;

            var rest = inbox.AsSpan(0, held + count);
            for (; LoadSession.FrameLength(rest, out _) is > 0 and var frame; rest = rest[frame..], seen++)
            {
                byte[] reply =
                    seen == 0 ? logon
                    : seen % 2 == 0 ? acceptedAndFilled
                    : accepted;
                reply.CopyTo(outbox, length);
                length += reply.Length;
            }

            rest.CopyTo(inbox);
            held = rest.Length;
            for (int sent = 0; sent < length && error is SocketError.Success or SocketError.WouldBlock; )
                sent += socket.Send(outbox.AsSpan(sent..length), SocketFlags.None, out error);
        }
    }

    private static byte[] Reply(string start, int bodyLength) =>
        Encoding.ASCII.GetBytes(
            $"8=FIX.4.4|9={bodyLength}|{$"{start}|58=".PadRight(bodyLength - 1, '-')}|10=000|".Replace('|', '\u0001')
        );
}
