using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HiMtf.Journal.Storage;

/// <summary>
/// Linux's O_DIRECT with O_DSYNC: one call stores a write and syncs it, and touches no page of the cache.
/// </summary>
internal sealed class DirectFile(SafeFileHandle handle, string path) : IDirectFile
{
    // O_RDWR | O_DSYNC | O_CLOEXEC, and EINTR.
    private const int ReadWriteSynced = 0x2 | 0x1000 | 0x80000;
    private const int Interrupted = 4;

    private int Descriptor => (int)handle.DangerousGetHandle();

    // O_DIRECT differs between processors.
    private static int? DirectFlag =>
        RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 0x4000,
            Architecture.Arm64 => 0x10000,
            _ => null,
        };

    /// <returns>Null if the system, the file system or the device's block size does not allow it.</returns>
    public static DirectFile? TryOpen(string path)
    {
        if (!OperatingSystem.IsLinux() || DirectFlag is not { } direct)
            return null;
        int descriptor = Libc.Open(path, ReadWriteSynced | direct);
        if (descriptor < 0)
            return null;

        // Some take the flag, and refuse only the first transfer.
        var file = new DirectFile(new SafeFileHandle(descriptor, ownsHandle: true), path);
        var block = AlignedMemory.Of(IDirectFile.BlockLength).Span;
        if (Libc.ReadAt(descriptor, block, block.Length, 0) >= 0)
            return file;
        file.Dispose();
        return null;
    }

    public void WriteAndSync(ReadOnlySpan<byte> blocks, long offset)
    {
        ObjectDisposedException.ThrowIf(handle.IsClosed, this);
        while (!blocks.IsEmpty)
        {
            // A disk that fills takes a part, and gives its error for the rest.
            int written = (int)Libc.WriteAt(Descriptor, blocks, blocks.Length, offset);
            if (written < 0 && Marshal.GetLastPInvokeError() == Interrupted)
                continue;
            Libc.CheckSync(written > 0 ? 0 : -1, path);
            blocks = blocks[written..];
            offset += written;
        }
    }

    public void Dispose() => handle.Dispose();
}
