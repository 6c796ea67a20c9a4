namespace HiMtf.Journal;

/// <summary>Appends frames to the newest segment file, and starts another when it is full. No batch spans two.</summary>
internal sealed class SegmentWriter : IJournal
{
    public const char FileKind = 'J';

    private static readonly byte[] _zeros = new byte[16 * 1024];

    private readonly IFolder _folder;
    private readonly Durability _durability;
    private readonly long _segmentBytes;
    private IFile _file;
    private long _segmentStart;
    private long _position;
    private long _batchEnd;
    private long _committed;
    private long _paddedTo;
    private long _preparedAt;
    private bool _hasMilestone;
    private bool _isEarlierFormat;

    /// <summary>Continues the journal at the end that <see cref="JournalCheck"/> found, and cuts off what lies past it.</summary>
    public SegmentWriter(IFolder folder, JournalEnd end, Durability durability, long segmentBytes)
    {
        (_folder, _durability, _segmentBytes) = (folder, durability, segmentBytes);
        _position = _batchEnd = _committed = end.Position;
        _segmentStart = end.SegmentStart;

        // What a killed process wrote and never synced has now been applied, so it must be made as safe as the rest.
        _file = Open(sync: true);
    }

    /// <summary>Raised when a new segment starts, with whether a milestone is in the one before.</summary>
    public event Action<bool>? Rolled;

    public long CommittedPosition => Volatile.Read(ref _committed);

    /// <summary>The end of the last frame appended.</summary>
    public long Position => _position;

    private bool Syncs => _durability == Durability.Disk;

    private bool IsFull => _position - _segmentStart >= (_hasMilestone ? _segmentBytes / 16 : _segmentBytes);

    private long Offset => FileHeader.Length + _position - _segmentStart;

    public void Append(Memory<byte> frame)
    {
        // A segment holds one format, so that an earlier release refuses what it would misread.
        if (_position == _batchEnd && (IsFull || _isEarlierFormat))
            Roll();
        while (frame.Length <= IFile.MaxSmallWrite && Offset + frame.Length > _paddedTo && _durability != Durability.Cluster)
            Pad();
        Frame.Seal(frame.Span, followsCommit: !Syncs || _position == _committed);
        _file.Write(frame.Span, Offset);
        _position += frame.Length;
        _hasMilestone |= (new Frame(frame.Span).Flags & FrameFlags.Milestone) != 0;
        if (new Frame(frame.Span).EndsBatch)
            _batchEnd = _position;
    }

    public void Commit()
    {
        if (_batchEnd == _committed)
            return;
        if (Syncs)
            _file.Sync();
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

    /// <summary>For an orderly stop: leaves the file with no padding, and synced whatever the durability.</summary>
    public void Finish()
    {
        DropPadding();
        _file.Sync();
    }

    public void Dispose() => _file.Dispose();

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
        _file = Open(Syncs);
        Rolled?.Invoke(_hasMilestone);
        _hasMilestone = false;
    }

    private IFile Open(bool sync)
    {
        string name = NumberedFiles.Segments.NameOf(_segmentStart);
        var file = _folder.OpenToWrite(name);
        if (_position == _segmentStart)
            FileHeader.Write(file, FileKind, _segmentStart);
        int version = FileHeader.ReadVersion(file, _folder.PathOf(name), FileKind, _segmentStart);
        _isEarlierFormat = version < FileHeader.FormatVersion;
        if (file.Length > Offset)
            file.Truncate(Offset);
        if (sync)
        {
            file.Sync();
            _folder.Sync();
        }

        return file;
    }
}
