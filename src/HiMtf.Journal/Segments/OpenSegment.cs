using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>The newest segment's file, and the quickest way that its system has of adding to it.</summary>
internal sealed class OpenSegment : IDisposable
{
    // A larger commit gains too little from prepared space to pay for writing everything twice.
    private const int MaxSmallCommit = 16 << 10;

    private readonly IFolder _folder;
    private readonly string _name;
    private readonly Durability _durability;
    private readonly IFile _file;
    private BlockWriter? _blocks;
    private SpaceAhead? _space;
    private PagesAhead? _pages;
    private long _end;
    private long _committedEnd;
    private IOException? _syncFailure;

    /// <summary>Creates the segment if need be, and cuts off what lies past a position.</summary>
    public OpenSegment(IFolder folder, long start, long position, Durability durability)
    {
        _folder = folder;
        _name = NumberedFiles.Segments.NameOf(start);
        _durability = durability;
        _end = FileHeader.Length + position - start;
        _committedEnd = _end;
        _file = folder.OpenToWrite(_name);
        try
        {
            if (position == start)
                FileHeader.Write(_file, SegmentWriter.FileKind, start);
            int version = FileHeader.ReadVersion(_file, folder.PathOf(_name), SegmentWriter.FileKind, start);
            IsEarlierFormat = version < FileHeader.FormatVersion;
            Trim();
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public bool IsEarlierFormat { get; }

    /// <summary>Call it after a sync, as direct writes pass the cache by.</summary>
    public void WriteDirectlyIfAble(Memory<byte> buffer)
    {
        if (_folder.OpenDirect(_name) is { } direct)
            _blocks = new BlockWriter(direct, buffer, _file, _end);
    }

    /// <summary>From now on, zeros go ahead of the frames.</summary>
    public void KeepSpaceAhead(long segmentBytes, Action<Action> runInBackground)
    {
        long limit = FileHeader.Length + Math.Min(segmentBytes, long.MaxValue / 2);
        if (_durability == Durability.Disk)
            _space = new SpaceAhead(_folder, _name, limit, runInBackground);
        else
            _pages = new PagesAhead(_file, limit);
        _space?.KeepAheadOf(_end);
    }

    /// <inheritdoc cref="IJournal.Prepare"/>
    public void Prepare() => _pages?.Step(_end);

    public void Append(ReadOnlySpan<byte> frame)
    {
        if (_blocks?.HasRoomFor(frame.Length) == false)
            Sync();
        _space?.WaitUntilClear(_end + frame.Length);
        if (_blocks is null)
            _file.Write(frame, _end);
        else
            _blocks.Add(frame);
        _end += frame.Length;
    }

    /// <summary>Makes all that was appended as safe as the durability says.</summary>
    public void Commit()
    {
        if (_durability == Durability.Disk)
            Sync();
        if (_end - _committedEnd <= MaxSmallCommit)
            _space?.KeepAheadOf(_end);
        _committedEnd = _end;
    }

    public void Sync()
    {
        // A second try would succeed without storing anything.
        if (_syncFailure is not null)
            throw new IOException(_syncFailure.Message, _syncFailure);
        try
        {
            if (_blocks is null)
                _file.Sync();
            else
                _blocks.Sync();
        }
        catch (IOException e)
        {
            _syncFailure = e;
            throw;
        }
    }

    /// <summary>Cuts off the zeros. What follows goes through the cache.</summary>
    public void Trim()
    {
        if (_blocks is not null)
            Sync();
        StopWorkAhead();
        if (_file.Length > _end)
            _file.Truncate(_end);
    }

    public void Dispose()
    {
        StopWorkAhead();
        _file.Dispose();
    }

    private void StopWorkAhead()
    {
        _space?.Stop();
        _pages = null;
        _blocks?.Dispose();
        _blocks = null;
    }
}
