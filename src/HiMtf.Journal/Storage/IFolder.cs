namespace HiMtf.Journal.Storage;

/// <summary>
/// The data folder, as far as the journal uses it. A simulation puts a disk that can fail behind this.
/// </summary>
internal interface IFolder
{
    /// <summary>The size of its disk, and the room that is left on it.</summary>
    (long TotalBytes, long FreeBytes) Space => (long.MaxValue, long.MaxValue);

    IEnumerable<string> List();

    /// <summary>The name under which an operator would look for the file.</summary>
    string PathOf(string name);

    IFile OpenToRead(string name);

    /// <summary>Creates the file if it is not there.</summary>
    IFile OpenToWrite(string name);

    /// <summary>Opens a file that is there already, for <see cref="IFile.Sync"/> alone.</summary>
    IFile OpenToSync(string name) => OpenToRead(name);

    void Rename(string name, string newName);

    void Delete(string name);

    /// <summary>Makes the list of files durable.</summary>
    void Sync();
}

internal interface IFile : IDisposable
{
    /// <summary>Past this, one system call costs less than the page faults of a mapping.</summary>
    const int MaxSmallWrite = 2048;

    long Length { get; }

    /// <summary>Fills the buffer, unless the file ends first.</summary>
    int Read(Span<byte> buffer, long offset);

    void Write(ReadOnlySpan<byte> bytes, long offset);

    /// <summary>
    /// A hint that small writes will come, unsynced, to this part of the file, which is there already.
    /// </summary>
    void ExpectSmallWrites(long from, long to) { }

    void Truncate(long length);

    /// <summary>
    /// Makes the content durable, or throws. After a failure, no later sync covers what was written before it.
    /// </summary>
    void Sync();

    /// <summary>Asks that what has been synced be read from the device next time, and not from memory.</summary>
    void DropCache(long fromOffset, long toOffset) { }
}
