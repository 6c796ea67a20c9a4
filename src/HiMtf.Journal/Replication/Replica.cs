namespace HiMtf.Journal;

/// <summary>Keeps a standby's journal level with the stream, and makes it the primary's when the time comes.</summary>
/// <param name="nats">The servers.</param>
/// <param name="folder">The data folder.</param>
/// <param name="local">Its journal.</param>
/// <param name="apply">Given each new frame.</param>
internal sealed class Replica(JetStream nats, IFolder folder, SegmentWriter local, Action<Frame> apply)
{
    private readonly StreamFollower _follower = new(nats, local.CommittedPosition);

    /// <exception cref="FellBehindException">A snapshot is needed.</exception>
    public async Task CatchUpAsync(CancellationToken stop)
    {
        await _follower.ReadAsync(Take, stop);
        if (_follower.Position > local.CommittedPosition || (_follower.Position is null && _follower.Sequence > 0))
            throw new FellBehindException();
    }

    /// <summary>Appends an epoch record right after the last message read, which fences out every earlier primary. It fails if there is more to read.</summary>
    public async Task<ClusterJournal> TakeOverAsync(CancellationToken stop)
    {
        // An empty stream is filled from this folder, as when a single process becomes a cluster.
        long position = _follower.Position ?? NumberedFiles.Snapshots.PositionsIn(folder).LastOrDefault();
        var appender = new StreamAppender(nats, epoch: _follower.Sequence + 1);
        await appender.FenceAsync(_follower.Sequence, position, position, stop);
        return new ClusterJournal(appender, folder, local, position);
    }

    private void Take(Memory<byte> bytes)
    {
        var frame = new Frame(bytes.Span);
        if (frame.Position < local.CommittedPosition)
        {
            if (!IsInFolder(frame))
                throw new JournalException($"The journal in {folder.PathOf("")} differs from the cluster's at position {frame.Position}. Move the folder away, and this gateway will catch up by itself.");
            return;
        }

        if (frame.Position != local.Position)
            throw new FellBehindException();
        local.Append(bytes);
        local.Commit();
        apply(frame);
    }

    private bool IsInFolder(Frame frame)
    {
        using var reader = new JournalReader(folder);
        try
        {
            return !reader.TryRead(frame.Position, out var own) || own.Payload.SequenceEqual(frame.Payload);
        }
        catch (JournalException)
        {
            return false;
        }
    }
}
