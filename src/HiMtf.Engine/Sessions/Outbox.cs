using HiMtf.Engine.Platform;
using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix.Wire;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine.Sessions;

/// <summary>
/// What one connection has yet to send, in order: buffers of new messages, and replays from the journal. It never waits
/// for the socket, and holds a few buffers at most, however far behind the member is.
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
    public const int MaxBuffers = 4;
    public const int MaxItems = 4096;

    // With this many, the session's next request is not read yet.
    private const int ManyResends = 4;

    // A send takes time in proportion to its length, and other members wait meanwhile.
    private const int MaxReplayBytesPerFlush = 32 * 1024;

    private readonly Queue<Item> _items = [];
    private Item? _last;
    private int _buffers;
    private int _resends;

    public ReadReceipts Receipts { get; } = new();

    /// <summary>Set once nothing more can be sent, with the reason.</summary>
    public string? Failure { get; private set; }

    public bool IsEmpty =>
        _items.Count == 0 || (_items.Count == 1 && _last is { Replay: null, SendBuffer.IsEmpty: true });

    /// <summary>The socket took less than it was offered, the last time.</summary>
    public bool IsBlocked { get; private set; }

    public bool IsResending => _resends > 0;

    public bool HasManyResendsWaiting => _resends >= ManyResends;

    /// <summary>Sends nothing more.</summary>
    public void Fail(string reason) => Failure ??= reason;

    /// <summary>Likewise, for a fault that is the venue's own.</summary>
    public void FailWithAlert(string reason)
    {
        Fail(reason);
        Alert($"was disconnected: {reason}");
    }

    /// <summary>
    /// Adds a new message. <paramref name="report"/> is the number of the latest report, this one included.
    /// </summary>
    public void Add(in Outgoing message, RecordPlace place, long report)
    {
        if (message.Sent.IsReport)
            Receipts.Unasked.Add(report);
        else if (message.Subject.Kind == RecordKind.Message)
            Receipts.OnQueued(message.Subject.As<MsgType>(), message.Subject.Body[sizeof(MsgType)..]);

        if (_last is { Replay: CatchUpReplay deferred, SendBuffer: null })
            deferred.Count++;
        else if (FindRoom(message.MaxEncodedLength) is { } buffer)
            Encode(message, buffer);
        else
            Enqueue(new Item { Replay = new CatchUpReplay(context, place) });
    }

    public void Add(ReplayPlan plan)
    {
        _resends++;
        Enqueue(new Item { Replay = new ReportReplay(context, plan), Receipt = Receipts.Unasked });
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
            if (item.SendBuffer is { IsEmpty: false } buffer && Failure is null)
            {
                hasSent |= Send(buffer, item.Replay);
                if (!buffer.IsEmpty)
                    break;
            }

            if (item.Replay is { IsFinished: false } && Failure is null)
                Refill(item);
            else if (item.Replay is null && item == _last)
                break; // The last buffer stays, ready for the next message.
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
    private void Encode(in Outgoing message, SendBuffer buffer)
    {
        int length = encoder.TryEncode(buffer.Free, context.Identity, message.Header, message, out var fault);
        buffer.Advance(length);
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
        if (_last is { Replay: null, SendBuffer: { } buffer })
        {
            if (buffer.Free.Length < length && !IsBlocked)
                Flush();
            if (buffer.Free.Length >= length)
                return buffer;
        }

        if (_buffers == MaxBuffers)
            return null;
        _buffers++;
        var added = new SendBuffer();
        Enqueue(new Item { SendBuffer = added });
        return added;
    }

    private bool Send(SendBuffer buffer, Replay? replay)
    {
        int offered = replay is null ? buffer.Unsent.Length : Math.Min(buffer.Unsent.Length, MaxReplayBytesPerFlush);
        int count = link.Send(buffer.Unsent[..offered]);
        if (count == ILink.Closed)
            Failure = "the connection was lost";
        else
            buffer.Consume(count);

        IsBlocked = count < offered;
        return count > 0;
    }

    private void Refill(Item item)
    {
        item.SendBuffer ??= new SendBuffer();
        var buffer = item.SendBuffer;
        item.IsFilling = true;
        runInBackground(() =>
        {
            try
            {
                item.Replay!.Step(buffer);
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                item.Error = $"its messages could not be read back: {e.Message}";
            }

            item.IsFilling = false;
        });
    }

    private void Enqueue(Item item)
    {
        if (_items.Count >= MaxItems)
            Failure = $"more than {MaxItems} resends are waiting";
        _items.Enqueue(item);
        _last = item;
    }

    private void Dequeue()
    {
        using var item = _items.Dequeue();
        if (item.Replay is null)
            _buffers--;
        if (item.Replay is ReportReplay resend)
            OnResent(resend, item.Receipt!);
        if (_items.Count == 0)
            _last = null;

        if (item.Replay?.EncodingFault is { } fault)
            Alert($"was not sent a report, which could not be written: {fault.Message}");
    }

    private void OnResent(ReportReplay resend, ReportSet receipt)
    {
        _resends--;
        receipt.UnionWith(resend.Sent.Ranges);
        if (resend.MissedArchived)
            log.ArchivedReportsSkipped(context.Identity.MemberCompId);
        if (resend.UnreadMissed > 0)
            Alert(
                $"could not be sent unread reports, as their segments are not in the data folder: {resend.UnreadMissed}"
            );
    }

    /// <summary>A buffer of new messages; or a replay, with the buffer that another thread fills for it.</summary>
    private sealed class Item : IDisposable
    {
        public volatile bool IsFilling;

        public SendBuffer? SendBuffer { get; set; }

        public Replay? Replay { get; init; }

        /// <summary>For a resend: where its reports go, among those that an answer will show to be read.</summary>
        public ReportSet? Receipt { get; init; }

        public string? Error { get; set; }

        public void Dispose()
        {
            SendBuffer?.Dispose();
            Replay?.Dispose();
        }
    }
}
