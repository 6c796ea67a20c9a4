using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace HiMtf.Journal;

/// <summary>The stream no longer holds what comes next, so only a snapshot can bridge the gap.</summary>
internal sealed class FellBehindException() : Exception("the stream no longer reaches back to this journal's end");

/// <summary>Reads the history from the stream, from a little before a position on.</summary>
internal sealed class StreamFollower(JetStream nats, long from)
{
    private const int MaxMessagesPerFetch = 64;

    private readonly BatchJoiner _joiner = new();
    private INatsJSConsumer? _consumer;
    private ulong? _next;

    /// <summary>The last message read.</summary>
    public ulong Sequence => _next - 1 ?? 0;

    /// <summary>The end of the last whole batch read; null if the stream has none.</summary>
    public long? Position => _joiner.Position;

    /// <summary>Reads as far as the stream reaches now. After an outage, the next call goes on where this one stopped.</summary>
    public async Task ReadAsync(Action<Memory<byte>> takeFrame, CancellationToken stop)
    {
        var (first, last) = await nats.RangeOfAsync(nats.Journal, stop);
        _next ??= await SeekAsync(first, last, stop);
        if (_next < first)
            throw new FellBehindException();

        while (_next <= last)
        {
            // The consumer is kept only after a fetch that went well: it lives on one server, which may have gone.
            var consumer = _consumer ?? await NewConsumerAsync(stop);
            int wanted = (int)Math.Min(MaxMessagesPerFetch, last - _next.Value + 1);
            _consumer = null;
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(stop);
            timeout.CancelAfter(2 * JetStream.Timeout);
            await foreach (var message in consumer.FetchAsync<byte[]>(new NatsJSFetchOpts { MaxMsgs = wanted, Expires = JetStream.Timeout }, cancellationToken: timeout.Token))
            {
                if (message.Metadata?.Sequence.Stream != _next)
                    break;
                var entry = Entry.Of(message.Headers, message.Data);
                foreach (var frame in BatchJoiner.FramesOf(_joiner.Add(entry), entry.BatchStart))
                    takeFrame(frame);
                (_next, wanted) = (_next + 1, wanted - 1);
            }

            _consumer = wanted == 0 ? consumer : throw new NatsJSException($"message {_next} of the stream did not arrive");
        }
    }

    private async Task<INatsJSConsumer> NewConsumerAsync(CancellationToken stop) => await nats.Journal.CreateOrUpdateConsumerAsync(
        new ConsumerConfig
        {
            Name = $"standby-{Guid.NewGuid():N}",
            DeliverPolicy = ConsumerConfigDeliverPolicy.ByStartSequence,
            OptStartSeq = _next!.Value,
            AckPolicy = ConsumerConfigAckPolicy.None,
            InactiveThreshold = TimeSpan.FromMinutes(1),
            MemStorage = true,
            NumReplicas = 1,
        },
        stop);

    // The start of the last batch before the position, so that there is one to compare; or else the stream's first message.
    private async Task<ulong> SeekAsync(ulong first, ulong last, CancellationToken stop)
    {
        ulong found = first;
        while (found < last)
        {
            ulong middle = last - ((last - found) / 2);
            (found, last) = (await ReadAsync(middle)).Position < from ? (middle, last) : (found, middle - 1);
        }

        while (found > first && !(await ReadAsync(found)).StartsBatch)
            found--;
        return found;

        async Task<Entry> ReadAsync(ulong sequence) => Entry.Of(await JetStream.GetAsync(nats.Journal, sequence, stop));
    }
}
