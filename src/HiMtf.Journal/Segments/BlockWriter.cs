using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// Gathers what is added to a file, and stores it in one direct write. That takes whole blocks, so it starts with what
/// the last block had already, and ends in zeros.
/// </summary>
internal sealed class BlockWriter : IDisposable
{
    public const int BufferLength = 1 << 20;

    private readonly IDirectFile _file;
    private readonly Memory<byte> _buffer;
    private long _offset;
    private int _length;
    private int _storedLength;

    /// <param name="file">Where to write.</param>
    /// <param name="buffer">Aligned, and of <see cref="BufferLength"/>.</param>
    /// <param name="content">The same file, for reading its last block.</param>
    /// <param name="end">The offset at which to go on.</param>
    public BlockWriter(IDirectFile file, Memory<byte> buffer, IFile content, long end)
    {
        _file = file;
        _buffer = buffer;
        _length = (int)(end % IDirectFile.BlockLength);
        _storedLength = _length;
        _offset = end - _length;
        content.Read(buffer.Span[.._length], _offset);
    }

    public static long EndOfBlock(long offset) => (offset + IDirectFile.BlockLength - 1) & -IDirectFile.BlockLength;

    public bool HasRoomFor(int length) => _length + length <= BufferLength;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(_buffer.Span[_length..]);
        _length += bytes.Length;
    }

    public void Sync()
    {
        if (_length == _storedLength)
            return;
        var blocks = _buffer.Span[..(int)EndOfBlock(_length)];
        blocks[_length..].Clear();
        _file.WriteAndSync(blocks, _offset);

        int finished = _length - (_length % IDirectFile.BlockLength);
        blocks[finished.._length].CopyTo(blocks);
        _offset += finished;
        _length -= finished;
        _storedLength = _length;
    }

    public void Dispose() => _file.Dispose();
}
