namespace HiMtf.Tests;

/// <summary>A folder in memory that knows what has been synced, and can fill up, fail or lose its power.</summary>
internal sealed class SimDisk : IFolder
{
    private Dictionary<string, SimFile> _files = [];
    private Dictionary<string, SimFile> _syncedList = [];

    /// <summary>Called before each change, which it can stop by throwing.</summary>
    public Action<string> BeforeChange { get; set; }

    /// <summary>A disk that says it has synced, and has not.</summary>
    public bool IgnoresSync { get; set; }

    public List<byte> this[string name] => _files[name].Bytes;

    public IEnumerable<string> List() => [.. _files.Keys.Order()];

    public string PathOf(string name) => name;

    public IFile OpenToRead(string name) => _files.GetValueOrDefault(name) ?? throw new FileNotFoundException(name);

    public IFile OpenToWrite(string name)
    {
        BeforeChange?.Invoke("create");
        _files.TryAdd(name, new SimFile(this));
        return _files[name];
    }

    public void Rename(string name, string newName)
    {
        BeforeChange?.Invoke("rename");
        _files[newName] = _files[name];
        _files.Remove(name);
    }

    public void Delete(string name) => _files.Remove(name);

    public void Sync()
    {
        BeforeChange?.Invoke("sync");
        _syncedList = new(_files);
    }

    /// <summary>Of what was not synced, any part may survive: a file may end early, or have holes.</summary>
    public void LosePower(Random random)
    {
        if (random.Next(2) == 0)
            _files = new(_syncedList);
        foreach (var file in _files.Values)
            file.LoseUnsynced(random);
        _syncedList = new(_files);
    }

    public string Fingerprint() => string.Join(' ', List().Select(name => $"{name}:{Convert.ToHexString(System.IO.Hashing.XxHash64.Hash([.. this[name]]))}"));

    private sealed class SimFile(SimDisk disk) : IFile
    {
        // Bytes from here on have been written since the last sync, over zeros or past the end.
        private int _synced;
        private int _syncedLength;

        public List<byte> Bytes { get; } = [];

        public long Length => Bytes.Count;

        private Span<byte> Span => System.Runtime.InteropServices.CollectionsMarshal.AsSpan(Bytes);

        public int Read(Span<byte> buffer, long offset)
        {
            var part = Span[(int)Math.Min(offset, Length)..(int)Math.Min(offset + buffer.Length, Length)];
            part.CopyTo(buffer);
            return part.Length;
        }

        public void Write(ReadOnlySpan<byte> bytes, long offset)
        {
            // A write that fails may have got half way.
            Put(bytes[..(bytes.Length / 2)], (int)offset);
            disk.BeforeChange?.Invoke("write");
            Put(bytes, (int)offset);
        }

        public void Truncate(long length)
        {
            Bytes.RemoveRange((int)length, Bytes.Count - (int)length);
            (_synced, _syncedLength) = (Math.Min(_synced, Bytes.Count), Math.Min(_syncedLength, Bytes.Count));
        }

        public void Sync()
        {
            disk.BeforeChange?.Invoke("sync");
            if (!disk.IgnoresSync)
                _synced = _syncedLength = Bytes.Count;
        }

        public void LoseUnsynced(Random random)
        {
            int written = Math.Max(_synced, Span.LastIndexOfAnyExcept((byte)0) + 1), kept = random.Next(_synced, written + 1);
            Span[kept..].Clear();
            Truncate(Math.Max(_syncedLength, random.Next(2) == 0 ? kept : Bytes.Count));
            int hole = random.Next(_synced, kept + 1);
            if (random.Next(2) == 0)
                Span[hole..random.Next(hole, kept + 1)].Clear();
            _synced = _syncedLength = Bytes.Count;
        }

        public void Dispose()
        {
        }

        private void Put(ReadOnlySpan<byte> bytes, int offset)
        {
            Bytes.AddRange(new byte[Math.Max(0, offset + bytes.Length - Bytes.Count)]);
            bytes.CopyTo(Span[offset..]);
            _synced = Math.Min(_synced, offset);
        }
    }
}
