using System.Runtime.ExceptionServices;
using System.Threading.Channels;

namespace HiMtf.Journal;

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
    private readonly Channel<Memory<byte>> _frames = Channel.CreateUnbounded<Memory<byte>>(new() { SingleReader = true, SingleWriter = true });
    private readonly Queue<Piece> _unconfirmed = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _pump;
    private volatile ExceptionDispatchInfo? _failure;
    private long _batchStart;

    public ClusterJournal(StreamAppender stream, IFolder folder, SegmentWriter local, long streamPosition)
    {
        (_stream, _folder, _local, _batchStart) = (stream, folder, local, streamPosition);
        _pump = Task.Run(PumpAsync);
    }

    /// <summary>Raised on another thread, when more is committed or the journal has failed.</summary>
    public event Action? Progressed;

    public long CommittedPosition => _local.CommittedPosition;

    /// <summary>Why appends are not getting through; null if they are.</summary>
    public string? Outage { get; private set; }

    public void Append(Memory<byte> frame) => _frames.Writer.TryWrite(frame);

    /// <summary>Waits for nothing: frames are on their way as soon as they are appended.</summary>
    public void Commit() => _failure?.Throw();

    public void Dispose()
    {
        _stop.Cancel();
        _pump.Wait();
    }

    private async Task PumpAsync()
    {
        try
        {
            await BackfillAsync();
            for (Task? arrival = null; ;)
            {
                while (_frames.Reader.TryRead(out var frame))
                    await SendAsync(frame);
                arrival = arrival is { IsCompleted: false } ? arrival : _frames.Reader.WaitToReadAsync(_stop.Token).AsTask();
                await (_unconfirmed.TryPeek(out var oldest) ? Task.WhenAny(arrival, oldest.Stored) : arrival);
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

    // The folder is ahead of a stream that is new, or that lost its tail when all its servers lost power.
    private async Task BackfillAsync()
    {
        using var reader = new JournalReader(_folder);
        for (long position = _batchStart; position < _local.CommittedPosition;)
        {
            byte[] frame = reader.Read(position).Bytes.ToArray();
            position += frame.Length;
            await SendAsync(frame);
        }
    }

    private async Task SendAsync(Memory<byte> frame)
    {
        Frame.Seal(frame.Span, followsCommit: true);
        var (position, endsBatch) = (new Frame(frame.Span).Position, new Frame(frame.Span).EndsBatch);
        for (int offset = 0, end; offset < frame.Length; offset = end)
        {
            end = Math.Min(frame.Length, offset + _stream.MaxEntryBytes);
            var entry = new Entry(_stream.Epoch, _batchStart, position + offset, endsBatch && end == frame.Length, frame[offset..end]);
            _unconfirmed.Enqueue(new Piece(entry, end == frame.Length ? frame : default, await StartAsync(entry)));
            while (_unconfirmed.Count >= MaxUnconfirmed)
                await ConfirmOldestAsync();
        }

        _batchStart = endsBatch ? position + frame.Length : _batchStart;
    }

    // A failure to send is dealt with in its turn, like a failure to confirm. Nothing is sent behind one.
    private async Task<Task> StartAsync(Entry entry)
    {
        try
        {
            return _unconfirmed.LastOrDefault()?.Stored is { IsFaulted: true } failed ? failed : await _stream.SendAsync(entry, _stop.Token);
        }
        catch (Exception e) when (JetStream.IsOutage(e))
        {
            return Task.FromException(e);
        }
    }

    private async Task ConfirmOldestAsync()
    {
        try
        {
            await _unconfirmed.Peek().Stored;
            Keep(_unconfirmed.Dequeue());
            Outage = null;
        }
        catch (Exception e) when (JetStream.IsOutage(e) && !_stop.IsCancellationRequested)
        {
            Outage = e.Message;
            await ResendAsync(await ResolveAsync());
        }
    }

    private async Task<long> ResolveAsync()
    {
        while (true)
        {
            try
            {
                return await _stream.ResolveAsync(_stop.Token);
            }
            catch (Exception e) when (JetStream.IsOutage(e))
            {
                await Task.Delay(JetStream.RetryDelay, _stop.Token);
            }
        }
    }

    private async Task ResendAsync(long storedPosition)
    {
        // The stream has lost what it confirmed. Standing down and taking over again puts it back from the folder.
        if (storedPosition < _unconfirmed.Peek().Entry.Position)
            throw new DeposedException();

        var pieces = _unconfirmed.ToArray();
        _unconfirmed.Clear();
        foreach (var piece in pieces)
            _unconfirmed.Enqueue(piece with { Stored = piece.Entry.End <= storedPosition ? Task.CompletedTask : await StartAsync(piece.Entry) });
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
    private sealed record Piece(Entry Entry, Memory<byte> Completes, Task Stored);
}
