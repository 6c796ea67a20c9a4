using System.Net.Sockets;
using HiMtf.Fix.Wire;

namespace HiMtf.Gateway.Bench;

/// <summary>
/// The least that any acceptor must do: poll one socket, find each order's id, and send it back in ready-made replies
/// of the usual size. With a disk, it first stores what it has read.
/// </summary>
internal sealed class FloorServer(BareDisk? disk)
{
    private const int InboxLength = 1 << 17;
    private const int MaxIdLength = 64;

    private static readonly byte[] _logon = Reply("35=A|58=", 60);
    private static readonly byte[] _accepted = Reply("35=8|150=0|11=", 220);
    private static readonly byte[] _fill = Reply("35=8|150=F|11=none|58=", 250);
    private static readonly int _idStart = _accepted.IndexOf("\u000111="u8) + 4;

    private readonly byte[] _inbox = new byte[InboxLength];
    private readonly byte[] _outbox = new byte[16 * InboxLength];
    private int _held;
    private int _outboxLength;
    private long _seen;

    /// <summary>Serves one connection, until its Logout or its end.</summary>
    public void Serve(TcpListener listener)
    {
        using var link = new PlainLink(listener.AcceptSocket());
        try
        {
            while (Poll(link)) { }
        }
        catch (IOException)
        {
            // The client says how its run ended.
        }
    }

    private static byte[] Reply(string start, int bodyLength) =>
        Frames.BytesOf($"8=FIX.4.4|9={bodyLength}|{start.PadRight(bodyLength - 1, '-')}|10=000|");

    private bool Poll(PlainLink link)
    {
        int count = link.Receive(_inbox.AsSpan(_held));
        if (count == 0)
            return true;

        var rest = _inbox.AsSpan(0, _held + count);
        _outboxLength = 0;
        while (Frames.TryTake(ref rest, out var fields))
        {
            if (fields.StartsWith("\u000135=5\u0001"u8))
                return false;
            Answer(fields);
        }

        disk?.Store(_inbox.AsSpan(0, _held + count - rest.Length));
        for (int sent = 0; sent < _outboxLength; )
            sent += link.Send(_outbox.AsSpan(sent.._outboxLength));
        rest.CopyTo(_inbox);
        _held = rest.Length;
        return true;
    }

    // Every second order trades.
    private void Answer(ReadOnlySpan<byte> fields)
    {
        if (_seen++ == 0)
        {
            Add(_logon);
            return;
        }

        var id = Glance.ValueAfter("\u000111="u8, fields);
        id = id[..Math.Min(id.Length, MaxIdLength)];
        var reply = Add(_accepted)[_idStart..];
        id.CopyTo(reply);
        "\u000158="u8.CopyTo(reply[id.Length..]);
        if (_seen % 2 == 1)
        {
            Add(_fill);
            Add(_fill);
        }
    }

    private Span<byte> Add(byte[] reply)
    {
        var place = _outbox.AsSpan(_outboxLength, reply.Length);
        reply.CopyTo(place);
        _outboxLength += reply.Length;
        return place;
    }
}
