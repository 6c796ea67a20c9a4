using System.Runtime.ExceptionServices;
using System.Threading.Channels;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Replication;

/// <summary>
/// The primary's journal. A frame reaches the local files, and counts as committed, only once the stream has it, so the
/// files never hold what a successor lacks. The NATS client runs on the thread pool, off the order path.
/// </summary>
internal sealed class ClusterJournal : IJournal
{
    private const int MaxUnconfirmed = 32;

    private readonly StreamAppender _stream;
    private readonly IFolder _folder;
    private readonly SegmentWriter _local;

    // The core stops taking input while a few batches wait, which is what bounds this.
    // An empty frame asks for a check of the stream's end.
    private readonly Channel<Memory<byte>> _frames = Channel.CreateUnbounded<Memory<byte>>(
        new() { SingleReader = true }
    );

    private readonly Queue<Piece> _unconfirmed = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _running;
    private volatile ExceptionDispatchInfo? _failure;
    private volatile Exception? _outage;
    private Task<ulong>? _lastSent;
    private long _batchStart;

    public ClusterJournal(StreamAppender stream, IFolder folder, SegmentWriter local)
    {
        _stream = stream;
        _folder = folder;
        _local = local;
        _batchStart = stream.StoredPosition;
        _running = Task.WhenAll(Task.Run(PumpAsync), Task.Run(WatchEndAsync));
    }

    /// <summary>Raised on another thread, when more is committed or the journal has failed.</summary>
    public event Action? Progressed;

    public long CommittedPosition => _local.CommittedPosition;

    /// <summary>Why appends are not getting through; null if they are.</summary>
    public Exception? Outage => _outage;

    public void Append(Memory<byte> frame) => _frames.Writer.TryWrite(frame);

    /// <summary>Waits for nothing: frames are on their way as soon as they are appended.</summary>
    public void Commit() => _failure?.Throw();

    public void Dispose()
    {
        _stop.Cancel();
        _running.Wait();
    }

    private async Task PumpAsync()
    {
        try
        {
            await BackfillAsync();
            Task arrival = Task.CompletedTask;
            while (true)
            {
                while (_frames.Reader.TryRead(out var frame))
                {
                    if (frame.IsEmpty)
                        await CheckEndAsync();
                    else
                        await SendAsync(frame);
                }

                if (arrival.IsCompleted)
                    arrival = _frames.Reader.WaitToReadAsync(_stop.Token).AsTask();
                if (_unconfirmed.TryPeek(out var oldest))
                    await Task.WhenAny(arrival, oldest.Stored);
                else
                    await arrival;

                while (_unconfirmed.TryPeek(out oldest) && oldest.Stored.IsCompleted)
                    await ConfirmOldestAsync();
                _stop.Token.ThrowIfCancellationRequested();
            }
        }
        catch (Exception e)
        {
            _failure = ExceptionDispatchInfo.Capture(e);
            Progressed?.Invoke();
        }
    }

    // An idle primary gets no acknowledgements, so it would not notice a lost end or another's claim.
    private async Task WatchEndAsync()
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                ulong before = _stream.Sequence;
                await Task.Delay(JetStream.Timeout, _stop.Token);
                bool isIdle = _stream.Sequence == before && _outage is null;
                if (isIdle && await _stream.LastSequenceAsync(_stop.Token) != before)
                    _frames.Writer.TryWrite(default);
            }
            catch (Exception e) when (JetStream.IsOutage(e))
            {
                // The lease's renewals report an outage.
            }
        }
    }

    private Task CheckEndAsync() => _unconfirmed.Count == 0 ? RecoverAsync() : Task.CompletedTask;

    // The folder is ahead of a stream that is new, or that has lost its end.
    private async Task BackfillAsync()
    {
        using var reader = new JournalReader(_folder);
        long position = _batchStart;
        while (position < _local.CommittedPosition)
        {
            byte[] frame = reader.Read(position).Bytes.ToArray();
            position += frame.Length;
            await SendAsync(frame);
        }
    }

    private async Task SendAsync(Memory<byte> frame)
    {
        Frame.Seal(frame.Span, followsCommit: true);
        long position = new Frame(frame.Span).Position;
        bool endsBatch = new Frame(frame.Span).EndsBatch;
        int offset = 0;
        while (offset < frame.Length)
        {
            int end = Math.Min(frame.Length, offset + _stream.MaxEntryBytes);
            bool endsFrame = end == frame.Length;
            var bytes = frame[offset..end];
            var entry = new Entry(_stream.Epoch, _batchStart, position + offset, endsBatch && endsFrame, bytes);
            var stored = await StartAsync(entry);
            _unconfirmed.Enqueue(new Piece(entry, endsFrame ? frame : default, stored));
            while (_unconfirmed.Count >= MaxUnconfirmed)
                await ConfirmOldestAsync();
            offset = end;
        }

        if (endsBatch)
            _batchStart = position + frame.Length;
    }

    // A failure to send is dealt with in its turn, like a failure to confirm. Nothing is sent behind one.
    private async Task<Task<ulong>> StartAsync(Entry entry)
    {
        if (_lastSent is { IsFaulted: true })
            return _lastSent;
        try
        {
            _lastSent = await _stream.SendAsync(entry, _stop.Token);
        }
        catch (Exception e) when (JetStream.IsOutage(e))
        {
            _lastSent = Task.FromException<ulong>(e);
        }

        return _lastSent;
    }

    private async Task ConfirmOldestAsync()
    {
        var oldest = _unconfirmed.Peek();
        try
        {
            await _stream.ConfirmAsync(oldest.Entry, await oldest.Stored, _stop.Token);
        }
        catch (Exception e) when (JetStream.IsOutage(e) && !_stop.IsCancellationRequested)
        {
            // Servers that take an empty entry and refuse a full one must not be asked in a tight loop.
            if (_outage is not null)
                await Task.Delay(JetStream.RetryDelay, _stop.Token);
            _outage = e;
            await RecoverAsync();
            return;
        }

        // All before it count, and it was stored after them with no claim in between, so it counts too.
        Keep(_unconfirmed.Dequeue());
        _outage = null;
    }

    // Keeps what turns out to be stored, and sends the rest again. Readers ignore a copy that arrives late.
    private async Task RecoverAsync()
    {
        await ResolveAsync();
        while (_unconfirmed.TryPeek(out var oldest) && oldest.Entry.End <= _stream.StoredPosition)
            Keep(_unconfirmed.Dequeue());
        if (_unconfirmed.Count == 0)
            _outage = null;

        var pieces = _unconfirmed.ToArray();
        _unconfirmed.Clear();
        _lastSent = null;
        foreach (var piece in pieces)
            _unconfirmed.Enqueue(piece with { Stored = await StartAsync(piece.Entry) });
    }

    private async Task ResolveAsync()
    {
        while (true)
        {
            try
            {
                await _stream.ResolveAsync(_stop.Token);
                return;
            }
            catch (Exception e) when (JetStream.IsOutage(e))
            {
                _outage = e;
                await Task.Delay(JetStream.RetryDelay, _stop.Token);
            }
        }
    }

    private void Keep(Piece piece)
    {
        if (piece.Completes.IsEmpty || piece.Entry.End <= _local.Position)
            return;
        _local.Append(piece.Completes);
        _local.Commit();
        Progressed?.Invoke();
    }

    /// <summary>An entry on its way, with the frame of which it is the last part, if any.</summary>
    private sealed record Piece(Entry Entry, Memory<byte> Completes, Task<ulong> Stored);
}
