using System.IO.Hashing;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>A folder in memory that knows what has been synced, and can fill up, fail or lose its power.</summary>
internal sealed class SimDisk : IFolder
{
    private Dictionary<string, SimFile> _files = [];
    private Dictionary<string, SimFile> _syncedList = [];
    private readonly Dictionary<string, SimFile> _archived = [];

    /// <summary>Called before each change, which it can stop by throwing.</summary>
    public Action<string> BeforeChange { get; set; }

    /// <summary>A disk that says it has synced, and has not.</summary>
    public bool IgnoresSync { get; set; }

    /// <summary>
    /// Asked at each sync. True makes it fail as on Linux: what was waiting still reads back, but no later sync
    /// stores it unless it is written again. Each handle that was open at the time gets the error once.
    /// </summary>
    public Func<bool> FailsSync { get; set; }

    public bool HasDirectWrites { get; set; }

    /// <summary>A write that takes the files beyond this fails.</summary>
    public long CapacityBytes { get; set; } = long.MaxValue;

    public long UsedBytes => _files.Values.Sum(file => (long)file.Cached.Count);

    public (long TotalBytes, long FreeBytes) Space => (CapacityBytes, CapacityBytes - UsedBytes);

    /// <summary>The file as a reader sees it.</summary>
    public List<byte> this[string name] => _files[name].Cached;

    public IEnumerable<string> List() => [.. _files.Keys.Order()];

    public string PathOf(string name) => name;

    public IFile OpenToRead(string name) =>
        new Handle(this, _files.GetValueOrDefault(name) ?? throw new FileNotFoundException(name));

    public IFile OpenToWrite(string name)
    {
        BeforeChange?.Invoke("create");
        _files.TryAdd(name, new SimFile());
        return OpenToRead(name);
    }

    public IDirectFile OpenDirect(string name) => HasDirectWrites ? new Handle(this, _files[name]) : null;

    public void Rename(string name, string newName)
    {
        BeforeChange?.Invoke("rename");
        _files[newName] = _files[name];
        _files.Remove(name);
    }

    public void Delete(string name) => _files.Remove(name);

    /// <summary>Moves a file away for good, until <see cref="BringBackArchived"/>.</summary>
    public void Archive(string name)
    {
        _archived[name] = _files[name];
        _files.Remove(name);
        _syncedList.Remove(name);
    }

    public void BringBackArchived() => _files = _files.Concat(_archived).ToDictionary();

    public void Sync()
    {
        BeforeChange?.Invoke("sync");
        if (FailsSync?.Invoke() == true)
            throw SyncFailure();
        _syncedList = new(_files);
    }

    /// <summary>Of what was not synced, any part may survive: a file may end early, or have holes.</summary>
    public void LosePower(Random random)
    {
        if (random.Next(2) == 0)
            _files = new(_syncedList);
        foreach (var file in _files.Values)
            file.LosePower(random);
        _syncedList = new(_files);
    }

    /// <summary>An orderly unmount and mount. Only what a failed sync dropped is lost.</summary>
    public void Remount()
    {
        foreach (var file in _files.Values)
        {
            file.Store();
            file.DropCache();
        }

        _syncedList = new(_files);
    }

    public string Fingerprint() =>
        string.Join(' ', List().Select(name => $"{name}:{Convert.ToHexString(XxHash64.Hash([.. this[name]]))}"));

    private static IOException SyncFailure() => new("Could not sync: Input/output error");

    private sealed class Handle(SimDisk disk, SimFile file) : IFile, IDirectFile
    {
        private int _failuresSeen = file.FailedSyncs;

        public long Length => file.Cached.Count;

        public int Read(Span<byte> buffer, long offset) => file.Read(buffer, offset);

        public void Write(ReadOnlySpan<byte> bytes, long offset)
        {
            // A write that fails may have got half way.
            file.Write(bytes[..(bytes.Length / 2)], (int)offset);
            disk.BeforeChange?.Invoke("write");
            long growth = offset + bytes.Length - Length;
            if (disk.CapacityBytes < long.MaxValue && growth > 0 && growth > disk.Space.FreeBytes)
                throw new IOException("No space left on device");
            file.Write(bytes, (int)offset);
        }

        // What a failed one wrote may still read back, from the device's own cache.
        public void WriteAndSync(ReadOnlySpan<byte> blocks, long offset)
        {
            Assert.Equal((0, 0), (offset % IDirectFile.BlockLength, blocks.Length % IDirectFile.BlockLength));
            Write(blocks, offset);
            Sync();
        }

        public void Truncate(long length) => file.Truncate((int)length);

        public void Sync()
        {
            disk.BeforeChange?.Invoke("sync");
            if (disk.FailsSync?.Invoke() == true)
                file.FailSync();
            else if (!disk.IgnoresSync)
                file.Store();

            if (_failuresSeen == file.FailedSyncs)
                return;
            _failuresSeen = file.FailedSyncs;
            throw SyncFailure();
        }

        public void Dispose() { }
    }
}
