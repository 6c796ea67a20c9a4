using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>Reads the frames of one segment, as far as the file reached when it was opened.</summary>
internal sealed class SegmentReader : IDisposable
{
    public const int BufferLength = Frame.MaxLength;

    private const int ReadAhead = 64 * 1024;

    private readonly IFile _file;
    private readonly byte[] _buffer;
    private long _bufferPosition;
    private int _buffered;

    public SegmentReader(IFolder folder, long start, byte[] buffer)
    {
        string name = NumberedFiles.Segments.NameOf(start);
        Start = start;
        Path = folder.PathOf(name);
        _file = folder.OpenToRead(name);
        _buffer = buffer;
        End = start + Math.Max(0, _file.Length - FileHeader.Length);
        Version = FileHeader.ReadVersion(_file, Path, SegmentWriter.FileKind, start);
    }

    public string Path { get; }

    public long Start { get; }

    /// <summary>The position at the end of the file, whatever it holds.</summary>
    public long End { get; }

    /// <summary>The format of the segment's frames and records.</summary>
    public int Version { get; }

    public bool HasHeader => Version != FileHeader.Invalid;

    public long OffsetOf(long position) => FileHeader.Length + position - Start;

    /// <summary>False if no whole, valid frame starts here. The frame is good until the next call.</summary>
    public bool TryRead(long position, out Frame frame)
    {
        int length = Frame.LengthAt(BytesAt(position, Frame.HeaderLength), position);
        frame = length == 0 ? default : new Frame(BytesAt(position, length));
        return length > 0 && frame.Bytes.Length == length && frame.HasValidCrc();
    }

    /// <summary>Drops what was read ahead, which a running venue may have written over since.</summary>
    public void DropReadAhead() => _buffered = 0;

    /// <summary>The end of the file from this position on, less the zeros with which the writer pads it.</summary>
    public long EndOfData(long position)
    {
        long end = position;
        for (; position < End; position += Frame.MaxLength)
        {
            int lastData = BytesAt(position, Frame.MaxLength).LastIndexOfAnyExcept((byte)0);
            if (lastData >= 0)
                end = position + lastData + 1;
        }

        return end;
    }

    public void Dispose() => _file.Dispose();

    /// <summary>Up to a frame's worth of whatever the file holds. The bytes are good until the next call.</summary>
    public ReadOnlySpan<byte> BytesAt(long position, int count)
    {
        count = (int)Math.Clamp(End - position, 0, count);
        bool isBuffered = position >= _bufferPosition && position + count <= _bufferPosition + _buffered;
        if (!isBuffered)
        {
            int toRead = (int)Math.Clamp(End - position, 0, Math.Max(count, ReadAhead));
            _buffered = _file.Read(_buffer.AsSpan(0, toRead), OffsetOf(position));
            _bufferPosition = position;
        }

        int start = (int)(position - _bufferPosition);
        return _buffer.AsSpan(start, Math.Min(count, _buffered - start));
    }
}
