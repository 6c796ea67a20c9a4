using Microsoft.Win32.SafeHandles;

namespace HiMtf.Journal.Storage;

internal sealed class DiskFolder(string path) : IFolder
{
    // Exports and snapshots read while the venue writes.
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode GroupMayList = UnixFileMode.GroupRead | UnixFileMode.GroupExecute;

    /// <summary>The mode of new files. Null leaves it to the umask.</summary>
    private UnixFileMode? NewFileMode { get; init; }

    public (long TotalBytes, long FreeBytes) Space
    {
        get
        {
            var disk = new DriveInfo(Path.GetFullPath(path));
            return (disk.TotalSize, disk.AvailableFreeSpace);
        }
    }

    /// <summary>A place for copies of this folder's files, which nobody can read who cannot read them here.</summary>
    public DiskFolder ForCopiesAt(string otherPath)
    {
        if (OperatingSystem.IsWindows())
            return new DiskFolder(otherPath);
        bool groupMayRead = File.GetUnixFileMode(path).HasFlag(GroupMayList);
        foreach (long newest in NumberedFiles.Segments.PositionsIn(this).TakeLast(1))
        {
            var segmentMode = File.GetUnixFileMode(PathOf(NumberedFiles.Segments.NameOf(newest)));
            groupMayRead &= segmentMode.HasFlag(UnixFileMode.GroupRead);
        }

        var group = groupMayRead ? UnixFileMode.GroupRead : UnixFileMode.None;
        return new DiskFolder(otherPath) { NewFileMode = OwnerOnly | group };
    }

    /// <summary>Creates the folder if need be, so that it outlasts a loss of power.</summary>
    public void Create()
    {
        List<string> parentsOfNew = [];
        var folder = new DirectoryInfo(path);
        while (!folder.Exists && folder.Parent is { } parent)
        {
            parentsOfNew.Add(parent.FullName);
            folder = parent;
        }

        var group = NewFileMode == OwnerOnly ? UnixFileMode.None : GroupMayList;
        if (OperatingSystem.IsWindows())
            Directory.CreateDirectory(path);
        else
            Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute | group);
        parentsOfNew.ForEach(Sync);
    }

    /// <summary>Creates the folder if need be, and keeps every other writer out until the result is disposed.</summary>
    public IDisposable Lock()
    {
        try
        {
            Create();
            return OpenOrCreate("lock", FileShare.None);
        }
        catch (IOException e) when (FileFault.IsLocked(e))
        {
            throw new JournalException($"The data folder {path} is in use by another process.", e);
        }
        catch (Exception e) when (FileFault.IsLasting(e))
        {
            throw new JournalException($"The data folder {path} cannot be written: {e.Message}", e);
        }
    }

    public IEnumerable<string> List() => new DirectoryInfo(path).GetFiles().Select(file => file.Name);

    public string PathOf(string name) => Path.Combine(path, name);

    public IFile OpenToRead(string name) => OpenExisting(name, FileAccess.Read);

    public IFile OpenToWrite(string name) => new DiskFile(OpenOrCreate(name, Shared), PathOf(name));

    // Only Windows needs the right to write in order to sync.
    public IFile OpenToSync(string name) =>
        OpenExisting(name, OperatingSystem.IsWindows() ? FileAccess.ReadWrite : FileAccess.Read);

    public IDirectFile? OpenDirect(string name) => DirectFile.TryOpen(PathOf(name));

    public void Rename(string name, string newName) => File.Move(PathOf(name), PathOf(newName), overwrite: true);

    public void Delete(string name) => File.Delete(PathOf(name));

    public void Sync() => Sync(path);

    private static void Sync(string folder)
    {
        // .NET cannot open a directory, and Windows has no need to.
        if (OperatingSystem.IsWindows())
            return;
        int descriptor = Libc.Open(folder, 0);
        Libc.CheckSync(Math.Min(descriptor, 0), folder);
        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        Libc.CheckSync(Libc.Sync(handle), folder);
    }

    private DiskFile OpenExisting(string name, FileAccess access) =>
        new(File.OpenHandle(PathOf(name), FileMode.Open, access, Shared), PathOf(name));

    private SafeFileHandle OpenOrCreate(string name, FileShare share)
    {
        // Only a stream can be given a mode, and it must have it from the start.
        if (NewFileMode is { } mode && !OperatingSystem.IsWindows())
        {
            var options = new FileStreamOptions
            {
                Mode = FileMode.OpenOrCreate,
                Access = FileAccess.Write,
                Share = share,
                UnixCreateMode = mode,
            };
            new FileStream(PathOf(name), options).Dispose();
        }

        return File.OpenHandle(PathOf(name), FileMode.OpenOrCreate, FileAccess.ReadWrite, share);
    }
}
