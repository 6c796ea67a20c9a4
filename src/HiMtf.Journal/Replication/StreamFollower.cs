using NATS.Client.JetStream;
using NATS.Client.JetStream.Models;

namespace HiMtf.Journal.Replication;

/// <summary>The stream no longer holds what comes next, so only a snapshot can bridge the gap.</summary>
internal sealed class FellBehindException() : Exception("the stream no longer reaches back to this journal's end");

/// <summary>Reads the history from the stream. If the stream turns out to have changed, it starts again.</summary>
/// <param name="nats">The servers.</param>
/// <param name="takeFrame">Given each frame. After a new start, it is given some of them again.</param>
internal sealed class StreamFollower(JetStream nats, Action<Memory<byte>> takeFrame)
{
    private const int MaxMessagesPerFetch = 64;
    private const ulong HeadStartFactor = 4;

    private BatchJoiner _joiner = new();
    private INatsJSConsumer? _consumer;
    private Entry? _lastRead;

    // 0 until a start has been found.
    private ulong _next;

    /// <summary>The end of the last whole batch read; null if the stream has none.</summary>
    public long? Position => _joiner.Position;

    /// <summary>The furthest position in what is left of a history that the stream has dropped.</summary>
    public long SkippedEnd { get; private set; }

    /// <summary>Whether retention or an operator has removed the stream's first messages.</summary>
    public bool HasDroppedMessages { get; private set; }

    /// <summary>Reads as far as the stream reaches now. After an outage, the next call goes on from there.</summary>
    /// <param name="from">Reading starts a little before this position, if it has to start.</param>
    /// <param name="stop">Cancels it.</param>
    public async Task ReadAsync(long from, CancellationToken stop)
    {
        // A full stream drops its oldest message for each new one. A reader that loses that race starts further on.
        var (first, last) = await nats.RangeOfAsync(nats.Journal, stop);
        for (ulong headStart = 0; ; headStart = HeadStartFactor * (headStart + 1))
        {
            try
            {
                await ReadAsync(from, first, last, headStart, stop);
                return;
            }
            catch (NatsJSException) when (first + headStart < last)
            {
                ulong firstBefore = first;
                (first, last) = await nats.RangeOfAsync(nats.Journal, stop);
                if (first <= firstBefore)
                    throw;
            }
        }
    }

    /// <summary>Reads on through a claim, from the stream's leader, which is the copy that numbered it.</summary>
    public async Task ReadThroughAsync(Entry claim, ulong claimSequence, CancellationToken stop)
    {
        _consumer = null;
        if (_next == 0 || claimSequence < _next)
            throw Changed();
        if (_lastRead is not null)
        {
            // Retention may have dropped it, but it must not have become another.
            if (await JetStream.FindAsync(nats.Journal, new() { Seq = _next - 1 }, stop) is { } again)
                Take(Entry.Of(again), _next - 1);
        }

        while (_next <= claimSequence)
            Take(Entry.Of(await JetStream.GetAsync(nats.Journal, _next, stop)), _next);
        if (_joiner.Epoch != claim.Epoch || _joiner.ClaimSequence != claimSequence)
            throw Changed();
    }

    private async Task ReadAsync(long from, ulong first, ulong last, ulong headStart, CancellationToken stop)
    {
        // The consumer is kept only while all goes well: it lives on one server, which may have gone.
        var consumer = _consumer;
        _consumer = null;

        HasDroppedMessages = first > 1;
        bool isOutOfRange = _next < first || _next > last + 1;
        bool mayHaveStartNow = Position is null && _next <= last;
        if (isOutOfRange || mayHaveStartNow)
        {
            ulong oldest = first + Math.Min(headStart, (last + 1 - first) / 2);
            StartAt(await new StreamSearch(nats, oldest, last, stop).FindAsync(from));
            consumer = null;
        }

        while (_next <= last)
        {
            // A new consumer may be on another copy of the stream, so it must show the last message again.
            bool repeatsLast = consumer is null && _lastRead is not null && _next > first;
            ulong start = repeatsLast ? _next - 1 : _next;
            consumer ??= await NewConsumerAsync(start, stop);
            await FetchAsync(consumer, start, (int)Math.Min(MaxMessagesPerFetch, last - start + 1), stop);
        }

        _consumer = consumer;
    }

    private void StartAt(StreamStart start)
    {
        _joiner = new BatchJoiner();
        if (start.After is { } after)
            _joiner.StartAfter(after);
        _lastRead = start.After;
        _next = start.Next;
        SkippedEnd = start.SkippedEnd;
    }

    private async Task FetchAsync(INatsJSConsumer consumer, ulong start, int count, CancellationToken stop)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(stop);
        timeout.CancelAfter(2 * JetStream.Timeout);
        var options = new NatsJSFetchOpts { MaxMsgs = count, Expires = JetStream.Timeout };
        ulong due = start;
        await foreach (var message in consumer.FetchAsync<byte[]>(options, cancellationToken: timeout.Token))
        {
            if (message.Metadata?.Sequence.Stream != due)
                break;
            Take(Entry.Of(message.Headers, message.Data), due);
            due++;
        }

        if (due != start + (ulong)count)
            throw new NatsJSException($"message {due} of the stream did not arrive");
    }

    private void Take(Entry entry, ulong sequence)
    {
        if (sequence < _next)
        {
            if (!entry.Matches(_lastRead!.Value))
                throw Changed();
            return;
        }

        foreach (var frame in BatchJoiner.FramesOf(_joiner.Add(entry, sequence), entry.BatchStart))
            takeFrame(frame);
        _lastRead = entry;
        _next++;
    }

    private NatsJSException Changed()
    {
        _next = 0;
        return new NatsJSException("the journal's stream has changed since it was read");
    }

    private async Task<INatsJSConsumer> NewConsumerAsync(ulong start, CancellationToken stop)
    {
        var config = JetStream.NewReaderConfig("standby");
        config.DeliverPolicy = ConsumerConfigDeliverPolicy.ByStartSequence;
        config.OptStartSeq = start;
        return await nats.Journal.CreateOrUpdateConsumerAsync(config, stop);
    }
}
