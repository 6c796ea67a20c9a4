using Microsoft.Win32.SafeHandles;

namespace HiMtf.Journal.Storage;

internal sealed class DiskFile(SafeFileHandle handle, string path) : IFile
{
    // Linux's DONTNEED of fadvise.
    private const int DoNotNeed = 4;

    private Mapping? _mapping;

    public long Length => RandomAccess.GetLength(handle);

    private bool CanCallLibc => OperatingSystem.IsLinux() && Environment.Is64BitProcess && !handle.IsClosed;

    private int Descriptor => (int)handle.DangerousGetHandle();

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
        if (_mapping?.TryWrite(bytes, offset) != true)
            RandomAccess.Write(handle, bytes, offset);
    }

    public void ExpectWrites(long from, long to)
    {
        if (CanCallLibc)
            (_mapping ??= Mapping.TryCreate(Descriptor))?.MakeReady(from, to);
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
        _mapping?.Dispose();
        _mapping = null;
    }
}
