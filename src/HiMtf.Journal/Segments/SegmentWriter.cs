namespace HiMtf.Journal;

/// <summary>Appends frames to the newest segment file, and starts another when it is full. No batch spans two.</summary>
internal sealed class SegmentWriter : IJournal
{
    public const char FileKind = 'J';

    private readonly IFolder _folder;
    private readonly bool _syncs;
    private readonly long _segmentBytes;
    private IFile _file;
    private long _segmentStart;
    private long _position;
    private long _batchEnd;
    private long _committed;
    private bool _hasMilestone;

    /// <summary>Continues the journal at the end that <see cref="JournalCheck"/> found, and cuts off what lies past it.</summary>
    public SegmentWriter(IFolder folder, JournalEnd end, Durability durability, long segmentBytes)
    {
        (_folder, _syncs, _segmentBytes) = (folder, durability == Durability.Disk, segmentBytes);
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

    private long Offset => FileHeader.Length + _position - _segmentStart;

    public void Append(Memory<byte> frame)
    {
        if (_position == _batchEnd && _position - _segmentStart >= (_hasMilestone ? _segmentBytes / 16 : _segmentBytes))
            Roll();
        Frame.Seal(frame.Span, followsCommit: !_syncs || _position == _committed);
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
        if (_syncs)
            _file.Sync();
        Volatile.Write(ref _committed, _batchEnd);
    }

    /// <summary>Syncs whatever the durability, for an orderly stop.</summary>
    public void Sync() => _file.Sync();

    public void Dispose() => _file.Dispose();

    private void Roll()
    {
        Commit();
        _file.Dispose();
        _segmentStart = _position;
        _file = Open(_syncs);
        Rolled?.Invoke(_hasMilestone);
        _hasMilestone = false;
    }

    private IFile Open(bool sync)
    {
        var file = _folder.OpenToWrite(NumberedFiles.Segments.NameOf(_segmentStart));
        if (_position == _segmentStart)
            FileHeader.Write(file, FileKind, _segmentStart);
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
