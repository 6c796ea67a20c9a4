using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HiMtf.Journal;

internal sealed partial class DiskFolder(string path) : IFolder
{
    // Exports and snapshots read while the venue writes.
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    /// <summary>Creates the folder if need be, and keeps every other writer out until the result is disposed.</summary>
    public IDisposable Lock()
    {
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(path);
        else
            Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute | UnixFileMode.GroupRead | UnixFileMode.GroupExecute);

        try
        {
            return File.OpenHandle(PathOf("lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException e) when (File.Exists(PathOf("lock")))
        {
            throw new JournalException($"The data folder {path} is in use by another process.", e);
        }
    }

    public IEnumerable<string> List() => new DirectoryInfo(path).GetFiles().Select(file => file.Name);

    public string PathOf(string name) => Path.Combine(path, name);

    public IFile OpenToRead(string name) => new DiskFile(File.OpenHandle(PathOf(name), FileMode.Open, FileAccess.Read, Shared), PathOf(name));

    public IFile OpenToWrite(string name) => new DiskFile(File.OpenHandle(PathOf(name), FileMode.OpenOrCreate, FileAccess.ReadWrite, Shared), PathOf(name));

    public void Rename(string name, string newName) => File.Move(PathOf(name), PathOf(newName), overwrite: true);

    public void Delete(string name) => File.Delete(PathOf(name));

    public void Sync()
    {
        // .NET cannot open a directory, and Windows has no need to.
        if (OperatingSystem.IsWindows())
            return;
        using var handle = new SafeFileHandle(Open(path, 0), ownsHandle: true);
        Check(FSync(handle), path);
    }

    private static void Check(int result, string path)
    {
        if (result != 0)
            throw new IOException($"Could not sync {path}: {Marshal.GetLastPInvokeErrorMessage()}");
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "pwrite")]
    private static partial nint WriteAt(int descriptor, ReadOnlySpan<byte> bytes, nint length, long offset);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int FSync(SafeFileHandle file);

    [LibraryImport("libc", EntryPoint = "fdatasync", SetLastError = true)]
    private static partial int FDataSync(SafeFileHandle file);

    private sealed class DiskFile(SafeFileHandle handle, string path) : IFile
    {
        public long Length => RandomAccess.GetLength(handle);

        public int Read(Span<byte> buffer, long offset)
        {
            int total = 0;
            while (total < buffer.Length && RandomAccess.Read(handle, buffer[total..], offset + total) is > 0 and var read)
                total += read;
            return total;
        }

        public void Write(ReadOnlySpan<byte> bytes, long offset)
        {
            // The direct call is quicker. Whatever it leaves undone goes the usual way, which also names any fault.
            int written = OperatingSystem.IsLinux() && Environment.Is64BitProcess && !handle.IsClosed ? (int)Math.Max(0, WriteAt((int)handle.DangerousGetHandle(), bytes, bytes.Length, offset)) : 0;
            if (written < bytes.Length)
                RandomAccess.Write(handle, bytes[written..], offset + written);
        }

        public void Truncate(long length) => RandomAccess.SetLength(handle, length);

        public void Sync()
        {
            // Called directly, so that no error is passed over and the file's times cost no second write.
            if (OperatingSystem.IsLinux())
                Check(FDataSync(handle), path);
            else
                RandomAccess.FlushToDisk(handle);
        }

        public void Dispose() => handle.Dispose();
    }
}
