using HiMtf.Engine.Monitoring;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Sessions;
using HiMtf.Engine.Translation;
using HiMtf.Engine.Transport;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine.Outbound;

/// <summary>
/// What one connection has yet to send, in order: chunks of new messages, and replays from the journal. It never waits for
/// the socket, and holds a few chunks at most, however far behind the member is.
/// </summary>
/// <param name="link">The member's byte stream.</param>
/// <param name="context">The session, and where its journal is.</param>
/// <param name="encoder">The socket thread's.</param>
/// <param name="runInBackground">Runs a job on another thread, and then wakes the socket thread.</param>
/// <param name="alerts">For faults that are the venue's own.</param>
/// <param name="log">The venue's.</param>
internal sealed class Outbox(
    ILink link,
    ReplayContext context,
    MessageEncoder encoder,
    Action<Action> runInBackground,
    AlertRaiser alerts,
    ILogger log
) : IDisposable
{
    public const int MaxChunks = 4;
    public const int MaxItems = 4096;

    // With this many, the session's next request is not read yet.
    private const int ManyResends = 4;

    // A send takes time in proportion to its length, and other members wait meanwhile.
    private const int MaxReplayBytesPerFlush = 32 * 1024;

    private readonly Queue<Item> _items = [];
    private Item? _last;
    private int _chunks;
    private int _resends;

    public DeliveryTracker Delivery { get; } = new();

    /// <summary>Set once nothing more can be sent, with the reason.</summary>
    public string? Failure { get; private set; }

    public bool IsEmpty =>
        _items.Count == 0 || (_items.Count == 1 && _last is { Replay: null, SendBuffer.IsEmpty: true });

    /// <summary>The socket took less than it was offered, the last time.</summary>
    public bool IsBlocked { get; private set; }

    public bool HasManyResendsWaiting => _resends >= ManyResends;

    /// <summary>Sends nothing more.</summary>
    public void Fail(string reason) => Failure ??= reason;

    /// <summary>Likewise, for a fault that is the venue's own.</summary>
    public void FailWithAlert(string reason)
    {
        Fail(reason);
        Alert($"was disconnected: {reason}");
    }

    /// <summary>Adds a new message. <paramref name="report"/> is the number of the latest report, this one included.</summary>
    public void Add(in Outgoing message, RecordPlace place, long report)
    {
        if (_last is { Replay: CatchUpReplay deferred, SendBuffer: null })
        {
            deferred.Count++;
        }
        else if (FindRoom(message.MaxEncodedLength) is { } chunk)
        {
            Encode(message, chunk);
            chunk.ThroughReport = message.Sent.IsReport ? report : chunk.ThroughReport;
        }
        else
        {
            Enqueue(
                new Item { Replay = new CatchUpReplay(context, place, message.Sent.IsReport ? report - 1 : report) }
            );
        }
    }

    public void Add(ReplayPlan plan)
    {
        _resends++;
        Enqueue(new Item { Replay = new ReportReplay(context, plan) });
    }

    /// <summary>Sends what the socket will take now.</summary>
    /// <returns>Whether it took anything.</returns>
    public bool Flush()
    {
        bool hasSent = false;
        while (Failure is null && _items.TryPeek(out var item) && !item.IsFilling)
        {
            if (item.Error is { } error)
                FailWithAlert(error);
            if (item.SendBuffer is { IsEmpty: false } chunk && Failure is null)
            {
                hasSent |= Send(chunk, item.Replay);
                if (!chunk.IsEmpty)
                    break;
            }

            if (item.Replay is { IsFinished: false } && Failure is null)
                Refill(item);
            else if (item.Replay is null && item == _last)
                break; // The last chunk stays, ready for the next message.
            else
                Dequeue();
        }

        return hasSent;
    }

    public void Dispose()
    {
        // One that another thread is still filling is left to the garbage collector.
        while (_items.TryDequeue(out var item))
        {
            if (!item.IsFilling)
                item.Dispose();
        }
    }

    // The member sees a gap, asks for it, and gets a gap fill. So one bad record costs one message.
    private void Encode(in Outgoing message, SendBuffer chunk)
    {
        int length = encoder.TryEncode(chunk.Free, context.Identity, message.Header, message, out var fault);
        chunk.Advance(length);
        if (fault is not null)
            Alert($"was not sent message {message.Sent.SeqNum}, which could not be written: {fault.Message}");
    }

    private void Alert(string what)
    {
        string compId = context.Identity.MemberCompId;
        alerts.Raise($"session-{compId}", $"{compId} {what}");
    }

    private SendBuffer? FindRoom(int length)
    {
        if (_last is { Replay: null, SendBuffer: { } chunk })
        {
            if (chunk.Free.Length < length && !IsBlocked)
                Flush();
            if (chunk.Free.Length >= length)
                return chunk;
        }

        if (_chunks == MaxChunks)
            return null;
        _chunks++;
        return Enqueue(new Item { SendBuffer = new SendBuffer() }).SendBuffer;
    }

    private bool Send(SendBuffer chunk, Replay? replay)
    {
        int offered = replay is null ? chunk.Unsent.Length : Math.Min(chunk.Unsent.Length, MaxReplayBytesPerFlush);
        int count = link.Send(chunk.Unsent[..offered]);
        if (count == ILink.Closed)
        {
            Failure = "the connection was lost";
        }
        else if (count > 0)
        {
            chunk.Consume(count);
            Delivery.OnSent(count, chunk, isReplay: replay is ReportReplay);
        }

        IsBlocked = count < offered;
        return count > 0;
    }

    private void Refill(Item item)
    {
        var chunk = item.SendBuffer ??= new SendBuffer();
        item.IsFilling = true;
        runInBackground(() =>
        {
            try
            {
                item.Replay!.Step(chunk);
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                item.Error = $"its messages could not be read back: {e.Message}";
            }

            item.IsFilling = false;
        });
    }

    private Item Enqueue(Item item)
    {
        if (_items.Count >= MaxItems)
            Failure = $"more than {MaxItems} resends are waiting";
        _items.Enqueue(item);
        return _last = item;
    }

    private void Dequeue()
    {
        using var item = _items.Dequeue();
        _chunks -= item.Replay is null ? 1 : 0;
        _resends -= item.Replay is ReportReplay ? 1 : 0;
        _last = _items.Count == 0 ? null : _last;
        if (item.Replay is { MissedArchived: true })
            log.ArchivedReportsSkipped(context.Identity.MemberCompId);
        if (item.Replay?.EncodingFault is { } fault)
            Alert($"was not sent a report, which could not be written: {fault.Message}");
    }

    private sealed class Item : IDisposable
    {
        public volatile bool IsFilling;

        public SendBuffer? SendBuffer { get; set; }

        public Replay? Replay { get; init; }

        public string? Error { get; set; }

        public void Dispose()
        {
            SendBuffer?.Dispose();
            Replay?.Dispose();
        }
    }
}
