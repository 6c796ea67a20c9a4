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

    /// <summary>Opens a file that is there already. Null if its file system has no direct writes.</summary>
    IDirectFile? OpenDirect(string name) => null;

    void Rename(string name, string newName);

    void Delete(string name);

    /// <summary>Makes the list of files durable.</summary>
    void Sync();
}

internal interface IFile : IDisposable
{
    long Length { get; }

    /// <summary>Fills the buffer, unless the file ends first.</summary>
    int Read(Span<byte> buffer, long offset);

    void Write(ReadOnlySpan<byte> bytes, long offset);

    /// <summary>
    /// A hint that unsynced writes will come to this part of the file, which is there already, and no more before it.
    /// </summary>
    void ExpectWrites(long from, long to) { }

    void Truncate(long length);

    /// <summary>
    /// Makes the content durable, or throws. After a failure, no later sync covers what was written before it.
    /// </summary>
    void Sync();

    /// <summary>Asks that what has been synced be read from the device next time, and not from memory.</summary>
    void DropCache(long fromOffset, long toOffset) { }
}

/// <summary>A file that is written past the system's cache, in whole blocks.</summary>
internal interface IDirectFile : IDisposable
{
    /// <summary>Offsets, lengths and addresses in memory are all multiples of this.</summary>
    const int BlockLength = 4096;

    /// <summary>Makes the blocks durable, or throws.</summary>
    void WriteAndSync(ReadOnlySpan<byte> blocks, long offset);
}
