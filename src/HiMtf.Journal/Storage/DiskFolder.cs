using Microsoft.Win32.SafeHandles;

namespace HiMtf.Journal;

internal sealed class DiskFolder(string path) : IFolder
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
        using var handle = new SafeFileHandle(Libc.Open(path, 0), ownsHandle: true);
        Libc.CheckSync(Libc.Sync(handle), path);
    }
}
