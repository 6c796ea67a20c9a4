using Microsoft.Win32.SafeHandles;

namespace HiMtf.Journal.Storage;

internal sealed class DiskFile(SafeFileHandle handle, string path) : IFile
{
    // Linux's PROT_READ | PROT_WRITE, MAP_SHARED, the DONTNEED of madvise and fadvise, and MAP_FAILED.
    private const int ReadWrite = 3;
    private const int Shared = 1;
    private const int DoNotNeed = 4;
    private const int MapFailed = -1;

    // It may reach past the end of the file.
    private const int MappingLength = 16 << 20;

    private nint _mapping;
    private long _mappedFrom;
    private long _mappedTo;
    private long _releasedTo;

    public long Length => RandomAccess.GetLength(handle);

    private bool CanCallLibc => OperatingSystem.IsLinux() && Environment.Is64BitProcess && !handle.IsClosed;

    private int Descriptor => (int)handle.DangerousGetHandle();

    private unsafe Span<byte> Mapped => new((void*)_mapping, (int)(_mappedTo - _mappedFrom));

    public int Read(Span<byte> buffer, long offset)
    {
        int total = 0;
        while (total < buffer.Length)
        {
            int read = RandomAccess.Read(handle, buffer[total..], offset + total);
            if (read == 0)
                break;
            total += read;
        }

        return total;
    }

    public void Write(ReadOnlySpan<byte> bytes, long offset)
    {
        bool isMapped = offset >= _mappedFrom && offset + bytes.Length <= _mappedTo;
        if (bytes.Length <= IFile.MaxSmallWrite && isMapped)
        {
            bytes.CopyTo(Mapped[(int)(offset - _mappedFrom)..]);
            return;
        }

        // The direct call is quicker. Whatever it leaves undone goes the usual way, which also names any fault.
        int written = CanCallLibc ? (int)Math.Max(0, Libc.WriteAt(Descriptor, bytes, bytes.Length, offset)) : 0;
        if (written < bytes.Length)
            RandomAccess.Write(handle, bytes[written..], offset + written);
    }

    // A shared mapping is the system's own cache of the file, so a copy into it outlives the process as a write would.
    public void ExpectSmallWrites(long from, long to)
    {
        from -= from % Environment.SystemPageSize;
        bool fitsMapping = _mapping != 0 && from >= _releasedTo && to <= _mappedFrom + MappingLength;
        if (fitsMapping)
        {
            // Pages are let go a few at a time, as a whole mapping's would stall the writer. The file keeps their
            // content.
            _ = Libc.Advise(_mapping + (nint)(_releasedTo - _mappedFrom), (nint)(from - _releasedTo), DoNotNeed);
            _releasedTo = from;
            _mappedTo = to;
            return;
        }

        Unmap();
        if (!CanCallLibc || to - from > MappingLength)
            return;
        nint address = Libc.Map(0, MappingLength, ReadWrite, Shared, Descriptor, from);
        if (address == MapFailed)
            return;

        _mapping = address;
        _mappedFrom = from;
        _releasedTo = from;
        _mappedTo = to;
    }

    public void Truncate(long length)
    {
        Unmap();
        RandomAccess.SetLength(handle, length);
    }

    public void Sync()
    {
        // Called directly, so that no error is passed over and the file's times cost no second write.
        if (OperatingSystem.IsLinux())
            Libc.CheckSync(Libc.SyncData(handle), path);
        else
            RandomAccess.FlushToDisk(handle);
    }

    public void DropCache(long fromOffset, long toOffset)
    {
        if (CanCallLibc)
            _ = Libc.AdviseFile(Descriptor, fromOffset, toOffset - fromOffset, DoNotNeed);
    }

    public void Dispose()
    {
        Unmap();
        handle.Dispose();
    }

    private void Unmap()
    {
        if (_mapping != 0)
            _ = Libc.Unmap(_mapping, MappingLength);
        _mapping = 0;
        _mappedFrom = 0;
        _mappedTo = 0;
    }
}
