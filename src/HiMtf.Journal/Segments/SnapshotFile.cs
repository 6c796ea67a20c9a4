using System.Buffers.Binary;
using System.IO.Hashing;
using HiMtf.Journal.Storage;

namespace HiMtf.Journal.Segments;

/// <summary>
/// The state at one position of the journal, as a stream. After the file's header come blocks, each with its length and
/// a CRC-32, and the last is empty. The file gets its name only when it is whole and synced.
/// </summary>
internal sealed class SnapshotFile : Stream
{
    private const char FileKind = 'S';
    private const string Unfinished = ".unfinished";
    private const int CrcLength = 4;
    private const int BlockHeaderLength = CrcLength + sizeof(int);
    private const int MaxBlockLength = 64 * 1024;

    // The journal's own syncs queue behind whatever this sends to the disk at once.
    private const int BlocksPerSync = 16;

    private const long MaxSparedBytes = 64 << 20;
    private const int SparedShareOfDisk = 10;

    private readonly IFolder _folder;
    private readonly IFile _file;
    private readonly string _path;
    private readonly byte[] _block = new byte[BlockHeaderLength + MaxBlockLength];
    private long _offset = FileHeader.Length;
    private int _start;
    private int _end;
    private int _blocks;

    private SnapshotFile(IFolder folder, IFile file, string path)
    {
        _folder = folder;
        _file = file;
        _path = path;
    }

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => _file.Length;

    public override long Position
    {
        get => _offset;
        set => throw new NotSupportedException();
    }

    private Span<byte> Payload => _block.AsSpan(BlockHeaderLength);

    /// <summary>It leaves nothing behind if it fails, and fails before it takes the last of the disk.</summary>
    public static void Save(IFolder folder, long position, Action<Stream> write)
    {
        RemoveUnfinished(folder);
        string name = NumberedFiles.Snapshots.NameOf(position);
        string temporary = $"{name}.{Environment.ProcessId}{Unfinished}";
        try
        {
            using (var snapshot = new SnapshotFile(folder, folder.OpenToWrite(temporary), name))
            {
                FileHeader.Write(snapshot._file, FileKind, position);
                write(snapshot);
                snapshot.Flush();
                snapshot.WriteBlock();
                snapshot._file.Sync();
            }

            folder.Rename(temporary, name);
        }
        catch
        {
            folder.Delete(temporary);
            throw;
        }

        folder.Sync();
    }

    /// <summary>Deletes what a process that was killed has left.</summary>
    public static void RemoveUnfinished(IFolder folder)
    {
        foreach (string leftOver in folder.List().Where(name => name.EndsWith(Unfinished, StringComparison.Ordinal)))
            folder.Delete(leftOver);
    }

    /// <summary>Gives the reader the content, and the version of the format that it is in.</summary>
    public static void Load(IFolder folder, long position, Action<Stream, int> read)
    {
        string name = NumberedFiles.Snapshots.NameOf(position);
        using var snapshot = new SnapshotFile(folder, folder.OpenToRead(name), folder.PathOf(name));
        int version = FileHeader.ReadVersion(snapshot._file, snapshot._path, FileKind, position);
        if (version == FileHeader.Invalid)
            throw snapshot.Damaged(0);
        try
        {
            read(snapshot, version);
        }
        catch (InvalidDataException e)
        {
            throw new JournalException($"{snapshot._path} cannot be read: {e.Message}.");
        }
    }

    /// <summary>Checks every block, without making sense of the content.</summary>
    public static void Check(IFolder folder, long position) =>
        Load(folder, position, (stream, _) => stream.CopyTo(Null));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            int count = Math.Min(buffer.Length, MaxBlockLength - _end);
            buffer[..count].CopyTo(Payload[_end..]);
            buffer = buffer[count..];
            _end += count;
            if (_end == MaxBlockLength)
                WriteBlock();
        }
    }

    public override int Read(Span<byte> buffer)
    {
        if (_start == _end)
            ReadBlock();
        int count = Math.Min(buffer.Length, _end - _start);
        Payload.Slice(_start, count).CopyTo(buffer);
        _start += count;
        return count;
    }

    public override void Flush()
    {
        if (_end > 0)
            WriteBlock();
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        base.Dispose(disposing);
    }

    // The offset is mixed in, so that a block which has been moved or repeated fails its check.
    private uint CrcOf(int length) =>
        Crc32.HashToUInt32(_block.AsSpan(CrcLength, sizeof(int) + length)) ^ (uint)_offset;

    private void WriteBlock()
    {
        var (totalBytes, freeBytes) = _folder.Space;
        if (freeBytes - _end < Math.Min(MaxSparedBytes, totalBytes / SparedShareOfDisk))
            throw new IOException($"The disk has no room for {_path}: what is left is kept for the journal.");

        BinaryPrimitives.WriteInt32LittleEndian(_block.AsSpan(CrcLength), _end);
        BinaryPrimitives.WriteUInt32LittleEndian(_block, CrcOf(_end));
        _file.Write(_block.AsSpan(0, BlockHeaderLength + _end), _offset);
        _offset += BlockHeaderLength + _end;
        _end = 0;
        _blocks++;
        if (_blocks % BlocksPerSync == 0)
            _file.Sync();
    }

    private void ReadBlock()
    {
        int available = _file.Read(_block, _offset) - BlockHeaderLength;
        int length = BinaryPrimitives.ReadInt32LittleEndian(_block.AsSpan(CrcLength));
        bool isWhole = length >= 0 && length <= available;
        if (!isWhole || BinaryPrimitives.ReadUInt32LittleEndian(_block) != CrcOf(length))
            throw Damaged(_offset);
        _offset += BlockHeaderLength + length;
        _start = 0;
        _end = length;
    }

    private JournalException Damaged(long offset) =>
        JournalException.Damaged(
            _path,
            offset,
            "the block fails its check. Move this snapshot away, and the journal will be used in its place"
        );
}
