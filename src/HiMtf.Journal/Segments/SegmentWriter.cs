using System.Diagnostics.CodeAnalysis;
using HiMtf.Journal.Frames;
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

    private static readonly byte[] _zeros = new byte[16 * 1024];

    private readonly IFolder _folder;
    private readonly Durability _durability;
    private readonly long _segmentBytes;
    private IFile _file;
    private IFile? _marker;
    private long _segmentStart;
    private long _position;
    private long _batchEnd;
    private long _committed;
    private long _syncedTo;
    private long _paddedTo;
    private long _preparedAt;
    private bool _hasMilestone;
    private bool _isEarlierFormat;
    private IOException? _syncFailure;

    /// <summary>
    /// Continues the journal at the end that <see cref="JournalCheck"/> found, and cuts off what lies past it.
    /// </summary>
    public SegmentWriter(IFolder folder, JournalEnd end, Durability durability, long segmentBytes)
    {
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
            _file?.Dispose();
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

    private long Offset => FileHeader.Length + _position - _segmentStart;

    public void Append(Memory<byte> frame)
    {
        // A segment holds one format, so that an earlier release refuses what it would misread.
        if (_position == _batchEnd && (IsFull || _isEarlierFormat))
            Roll();
        bool goesOverPadding = frame.Length <= IFile.MaxSmallWrite && _durability != Durability.Cluster;
        while (goesOverPadding && Offset + frame.Length > _paddedTo)
            Pad();

        Frame.Seal(frame.Span, followsCommit: !Syncs || _position == _committed, followsSync: _position == _syncedTo);
        _file.Write(frame.Span, Offset);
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
        if (Syncs)
            Sync();
        if (_marker is not null)
            NewestMarker.WriteCommitted(_marker, _batchEnd);
        Volatile.Write(ref _committed, _batchEnd);
    }

    public void Prepare()
    {
        if (Syncs || _paddedTo <= Offset || _preparedAt == _position)
            return;
        _preparedAt = _position;

        // The first write to a page faults, so a zero goes a little ahead of the frames.
        if (Offset + IFile.MaxSmallWrite < _paddedTo)
            _file.Write([0], Offset + IFile.MaxSmallWrite);
        else
            Pad();
    }

    /// <summary>For an orderly stop: leaves no padding, and everything synced whatever the durability.</summary>
    public void Finish()
    {
        DropPadding();
        SegmentSync.SyncSealed(_folder, 0, _segmentStart);
        Sync();

        // The segment's name must be durable before a marker that vouches for its content.
        _folder.Sync();
        CloseMarker();
        new NewestMarker(_segmentStart, _batchEnd).Write(_folder);
        _folder.Sync();
    }

    public void Dispose()
    {
        _file.Dispose();
        CloseMarker();
    }

    private void Sync()
    {
        // A second try would succeed without storing anything.
        if (_syncFailure is not null)
            throw new IOException(_syncFailure.Message, _syncFailure);
        try
        {
            _file.Sync();
            _syncedTo = _position;
        }
        catch (IOException e)
        {
            _syncFailure = e;
            throw;
        }
    }

    // Small frames go over zeros that were written ahead. A sync then has no new length to record, and a write that is
    // not synced can be a copy in memory. Large frames, and a cluster's, would gain too little to pay for the zeros.
    private void Pad()
    {
        long from = Math.Max(Offset, _paddedTo);
        int length = _zeros.Length - (int)(from % _zeros.Length);
        _file.Write(_zeros.AsSpan(0, length), from);
        _paddedTo = from + length;
        if (!Syncs)
            _file.ExpectSmallWrites(Offset, _paddedTo);
    }

    private void DropPadding()
    {
        if (_paddedTo > Offset)
            _file.Truncate(Offset);
        _paddedTo = 0;
    }

    private void Roll()
    {
        Commit();
        DropPadding();
        _file.Dispose();
        _segmentStart = _position;
        Open(Syncs);
        Rolled?.Invoke(_hasMilestone);
        _hasMilestone = false;
    }

    [MemberNotNull(nameof(_file))]
    private void Open(bool sync)
    {
        string name = NumberedFiles.Segments.NameOf(_segmentStart);
        _file = _folder.OpenToWrite(name);
        if (_position == _segmentStart)
            FileHeader.Write(_file, FileKind, _segmentStart);
        int version = FileHeader.ReadVersion(_file, _folder.PathOf(name), FileKind, _segmentStart);
        _isEarlierFormat = version < FileHeader.FormatVersion;
        if (_file.Length > Offset)
            _file.Truncate(Offset);
        if (sync)
        {
            Sync();
            _folder.Sync();
        }

        CloseMarker();
        var marker = new NewestMarker(_segmentStart, _position);
        marker.Write(_folder);

        // What a cluster's folder loses at its end, the stream gives back.
        if (_durability == Durability.Cluster)
            return;
        _marker = _folder.OpenToWrite(marker.Name);
        NewestMarker.WriteCommitted(_marker, _position);
        _marker.ExpectSmallWrites(0, NewestMarker.Length);
    }

    private void CloseMarker()
    {
        _marker?.Dispose();
        _marker = null;
    }
}
