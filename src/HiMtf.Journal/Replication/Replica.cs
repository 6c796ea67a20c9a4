using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Replication;

/// <summary>Keeps a standby's journal level with the stream, and makes it the primary's when the time comes.</summary>
internal sealed class Replica : IDisposable
{
    private readonly JetStream _nats;
    private readonly IFolder _folder;
    private readonly SegmentWriter _local;
    private readonly Action<Frame> _apply;
    private readonly StreamFollower _follower;
    private JournalReader? _reader;

    /// <param name="nats">The servers.</param>
    /// <param name="folder">The data folder.</param>
    /// <param name="local">Its journal.</param>
    /// <param name="apply">Given each new frame.</param>
    public Replica(JetStream nats, IFolder folder, SegmentWriter local, Action<Frame> apply)
    {
        _nats = nats;
        _folder = folder;
        _local = local;
        _apply = apply;
        _follower = new StreamFollower(nats, Take);
    }

    /// <summary>The end of the history in the stream, as last read.</summary>
    public long StreamPosition => _follower.Position ?? 0;

    /// <summary>Whether the folder holds history that the stream lacks.</summary>
    public bool IsAhead => _local.CommittedPosition > StreamPosition;

    /// <exception cref="FellBehindException">A snapshot is needed.</exception>
    public async Task CatchUpAsync(CancellationToken stop)
    {
        await _follower.ReadAsync(_local.CommittedPosition, stop);
        CloseReader();
        ThrowIfBehind();
    }

    /// <summary>Appends a claim, which fences out every earlier primary, and reads all that came before it.</summary>
    public async Task<ClusterJournal> TakeOverAsync(CancellationToken stop)
    {
        var claim = StreamAppender.NewClaim(StreamPosition);
        var stored = await _nats.AppendAsync(_nats.Journal, default, claim.ToHeaders(), condition: null, stop);
        ulong sequence = await stored;
        await _follower.ReadThroughAsync(claim, sequence, stop);
        CloseReader();
        ThrowIfBehind();
        var appender = new StreamAppender(_nats, claim, new Anchor(sequence, FirstPositionToWrite()));
        return new ClusterJournal(appender, _folder, _local);
    }

    public void Dispose() => CloseReader();

    // A stream that is empty, or ends before the folder's oldest segment, is filled from the latest snapshot on.
    private long FirstPositionToWrite()
    {
        long oldest = NumberedFiles.Segments.PositionsIn(_folder).FirstOrDefault();
        return _follower.Position is { } position && position >= oldest
            ? position
            : NumberedFiles.Snapshots.PositionsIn(_folder).LastOrDefault();
    }

    private void ThrowIfBehind()
    {
        long own = _local.CommittedPosition;
        bool lacksHistory = (_follower.Position ?? _follower.SkippedEnd) > own;

        // A stream that was emptied must not be taken for a new venue's.
        bool wouldStartAfresh = own == 0 && _follower.Position is null && _follower.HasDroppedMessages;
        if (lacksHistory || wouldStartAfresh)
            throw new FellBehindException();
    }

    private void Take(Memory<byte> bytes)
    {
        var frame = new Frame(bytes.Span);
        if (frame.Position < _local.CommittedPosition)
        {
            if (IsInFolder(frame))
                return;
            throw new JournalException(
                $"The journal in {_folder.PathOf("")} differs from the cluster's at position {frame.Position}. "
                    + "Move the folder away, and this gateway will catch up by itself. "
                    + "Keep it: it may hold orders that the cluster has lost."
            );
        }

        if (frame.Position != _local.Position)
            throw new FellBehindException();
        _local.Append(bytes);
        _local.Commit();
        _apply(frame);
    }

    private bool IsInFolder(Frame frame)
    {
        try
        {
            _reader ??= new JournalReader(_folder);
            return !_reader.TryRead(frame.Position, out var own) || own.Payload.SequenceEqual(frame.Payload);
        }
        catch (JournalException)
        {
            return false;
        }
    }

    private void CloseReader()
    {
        _reader?.Dispose();
        _reader = null;
    }
}
