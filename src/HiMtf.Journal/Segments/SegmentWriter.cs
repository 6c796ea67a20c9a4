using System.Diagnostics.CodeAnalysis;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// Appends frames to the newest segment file, and starts another when it is full. No batch spans two.
/// </summary>
internal sealed class SegmentWriter : IJournal
{
    public const char FileKind = 'J';

    // A segment with a milestone in it may end at this fraction of its full size.
    private const int MilestoneSizeDivisor = 16;

    private readonly IFolder _folder;
    private readonly Durability _durability;
    private readonly long _segmentBytes;
    private readonly Action<Action>? _runInBackground;
    private readonly Memory<byte> _blockBuffer;
    private OpenSegment _segment;
    private IFile? _marker;
    private long _segmentStart;
    private long _position;
    private long _batchEnd;
    private long _committed;
    private long _syncedTo;
    private bool _hasMilestone;

    /// <summary>
    /// Continues the journal at the end that <see cref="JournalCheck"/> found, and cuts off what lies past it.
    /// </summary>
    /// <param name="runInBackground">Runs a job on another thread. With it, space is prepared ahead.</param>
    public SegmentWriter(
        IFolder folder,
        JournalEnd end,
        Durability durability,
        long segmentBytes,
        Action<Action>? runInBackground = null
    )
    {
        _runInBackground = runInBackground;
        _blockBuffer = durability == Durability.Disk ? AlignedMemory.Of(BlockWriter.BufferLength) : default;
        _folder = folder;
        _durability = durability;
        _segmentBytes = segmentBytes;
        _position = end.Position;
        _batchEnd = end.Position;
        _committed = end.Position;
        _syncedTo = end.Position;
        _segmentStart = end.SegmentStart;

        // What the last process wrote has now been applied, so it must be as safe as the rest. A sync is not enough,
        // since that process may have ended on a failed one. Only the disk mode pays for more than one segment.
        long unprovenFrom = end.Position - end.UnprovenBytes;
        SegmentSync.WriteAgain(folder, Syncs ? unprovenFrom : Math.Max(unprovenFrom, _segmentStart), end.Position);
        SegmentSync.SyncSealed(folder, 0, _segmentStart);
        try
        {
            Open(sync: true);
            _folder.Sync();
        }
        catch
        {
            _segment?.Dispose();
            _marker?.Dispose();
            throw;
        }
    }

    /// <summary>Raised when a new segment starts, with whether a milestone is in the one before.</summary>
    public event Action<bool>? Rolled;

    public long CommittedPosition => Volatile.Read(ref _committed);

    /// <summary>The end of the last frame appended.</summary>
    public long Position => _position;

    private bool Syncs => _durability == Durability.Disk;

    private long FullBytes => _hasMilestone ? _segmentBytes / MilestoneSizeDivisor : _segmentBytes;

    private bool IsFull => _position - _segmentStart >= FullBytes;

    public void Append(Memory<byte> frame)
    {
        // A segment holds one format, so that an earlier release refuses what it would misread.
        if (_position == _batchEnd && (IsFull || _segment.IsEarlierFormat))
            Roll();

        Frame.Seal(frame.Span, followsCommit: !Syncs || _position == _committed, followsSync: _position == _syncedTo);
        _segment.Append(frame.Span);
        _position += frame.Length;

        var written = new Frame(frame.Span);
        _hasMilestone |= written.Has(FrameFlags.Milestone);
        if (written.EndsBatch)
            _batchEnd = _position;
    }

    public void Commit()
    {
        if (_batchEnd == _committed)
            return;
        _segment.Commit();
        if (Syncs)
            _syncedTo = _position;
        if (_marker is not null)
            NewestMarker.WriteCommitted(_marker, _batchEnd);
        Volatile.Write(ref _committed, _batchEnd);
    }

    public void Prepare() => _segment.Prepare();

    /// <summary>For an orderly stop: leaves no padding, and everything synced whatever the durability.</summary>
    public void Finish()
    {
        _segment.Trim();
        SegmentSync.SyncSealed(_folder, 0, _segmentStart);
        _segment.Sync();

        // The segment's name must be durable before a marker that vouches for its content.
        _folder.Sync();
        CloseMarker();
        new NewestMarker(_segmentStart, _batchEnd).Write(_folder);
        _folder.Sync();
    }

    public void Dispose()
    {
        _segment.Dispose();
        CloseMarker();
    }

    private void Roll()
    {
        Commit();
        _segment.Trim();
        _segment.Dispose();
        _segmentStart = _position;
        Open(Syncs);
        Rolled?.Invoke(_hasMilestone);
        _hasMilestone = false;
    }

    [MemberNotNull(nameof(_segment))]
    private void Open(bool sync)
    {
        _segment = new OpenSegment(_folder, _segmentStart, _position, _durability);
        if (sync)
        {
            _segment.Sync();
            _syncedTo = _position;
            _folder.Sync();
        }

        if (Syncs)
            _segment.WriteDirectlyIfAble(_blockBuffer);

        CloseMarker();
        var marker = new NewestMarker(_segmentStart, _position);
        marker.Write(_folder);

        // What a cluster's folder loses at its end, the stream gives back. Its writes are off the order path.
        if (_durability == Durability.Cluster)
            return;
        _marker = _folder.OpenToWrite(marker.Name);
        NewestMarker.WriteCommitted(_marker, _position);
        _marker.ExpectWrites(0, NewestMarker.Length);
        if (_runInBackground is not null && !_segment.IsEarlierFormat)
            _segment.KeepSpaceAhead(_segmentBytes, _runInBackground);
    }

    private void CloseMarker()
    {
        _marker?.Dispose();
        _marker = null;
    }
}
