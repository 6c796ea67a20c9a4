using System.Net;
using System.Net.Sockets;
using System.Text;
using HiMtf.Engine.Platform;

namespace HiMtf.Benchmarks;

/// <summary>
/// The least that any acceptor must do: poll one socket, find each frame's end, and send ready-made replies of the
/// usual size.
/// </summary>
internal static class FloorServer
{
    private static readonly byte[] _logon = Reply("35=A", 60);
    private static readonly byte[] _accepted = Reply("35=8|150=0", 220);
    private static readonly byte[] _fill = Reply("35=8|150=F", 250);
    private static readonly byte[] _acceptedAndFilled = [.. _accepted, .. _fill, .. _fill];

    public static void Run(int port)
    {
        using var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        Console.WriteLine("ready");
        using var socket = listener.AcceptSocket();
        socket.NoDelay = true;
        socket.Blocking = false;

        using var pinned = new Affinity(Server.Core);
        byte[] inbox = new byte[1 << 16];
        byte[] outbox = new byte[1 << 20];
        int held = 0;
        int seen = 0;
        while (true)
        {
            int count = socket.Receive(inbox.AsSpan(held), SocketFlags.None, out var error);
            int length = 0;
            if (count == 0 && error != SocketError.WouldBlock)
                return;

            var rest = inbox.AsSpan(0, held + count);
            while (true)
            {
                int frameLength = LoadSession.FrameLength(rest, out _);
                if (frameLength <= 0)
                    break;
                byte[] reply = ReplyTo(seen);
                reply.CopyTo(outbox, length);
                length += reply.Length;
                rest = rest[frameLength..];
                seen++;
            }

            rest.CopyTo(inbox);
            held = rest.Length;
            int sent = 0;
            while (sent < length && error is SocketError.Success or SocketError.WouldBlock)
                sent += socket.Send(outbox.AsSpan(sent..length), SocketFlags.None, out error);
        }
    }

    private static byte[] ReplyTo(int messageIndex)
    {
        if (messageIndex == 0)
            return _logon;
        return messageIndex % 2 == 0 ? _acceptedAndFilled : _accepted;
    }

    private static byte[] Reply(string start, int bodyLength)
    {
        string body = $"{start}|58=".PadRight(bodyLength - 1, '-');
        return Encoding.ASCII.GetBytes($"8=FIX.4.4|9={bodyLength}|{body}|10=000|".Replace('|', '\u0001'));
    }
}
