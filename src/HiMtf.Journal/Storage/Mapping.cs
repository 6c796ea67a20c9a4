namespace HiMtf.Journal.Storage;

/// <summary>
/// A file in memory, on Linux. The mapping is the system's own cache of the file, so a copy into it outlives the
/// process as a write would.
/// </summary>
internal sealed class Mapping(nint address) : IDisposable
{
    // Linux's PROT_READ | PROT_WRITE, MAP_SHARED, MADV_DONTNEED, MADV_POPULATE_WRITE and MAP_FAILED.
    private const int ReadWrite = 3;
    private const int Shared = 1;
    private const int DoNotNeed = 4;
    private const int PopulateToWrite = 23;
    private const int MapFailed = -1;

    // Beyond the end of any segment. It takes only addresses.
    private const long Length = 8L << 30;

    private const int ReleasedAtOnce = 256 << 10;

    private long _readyFrom;
    private long _readyTo;

    public static Mapping? TryCreate(int descriptor)
    {
        nint address = Libc.Map(0, unchecked((nint)Length), ReadWrite, Shared, descriptor, 0);
        return address == MapFailed ? null : new Mapping(address);
    }

    /// <summary>Spares writes to this part their page faults, and lets go of the pages before it.</summary>
    public void MakeReady(long from, long to)
    {
        to = Math.Min(to, Length);
        from = Math.Min(StartOfPage(from), to);
        long firstNew = Math.Max(from, StartOfPage(_readyTo));

        // The file keeps their content. A whole segment's pages at once would stall the writer.
        if (from - _readyFrom >= ReleasedAtOnce)
        {
            _ = Libc.Advise(address + (nint)_readyFrom, (nint)(from - _readyFrom), DoNotNeed);
            _readyFrom = from;
        }

        // Before Linux 5.14 this fails, and each page then faults at its first write.
        _ = Libc.Advise(address + (nint)firstNew, (nint)Math.Max(0, to - firstNew), PopulateToWrite);
        _readyTo = to;
    }

    /// <returns>False if that part is not ready.</returns>
    public unsafe bool TryWrite(ReadOnlySpan<byte> bytes, long offset)
    {
        if (offset + bytes.Length > _readyTo)
            return false;
        bytes.CopyTo(new Span<byte>((void*)(address + offset), bytes.Length));
        return true;
    }

    public void Dispose() => _ = Libc.Unmap(address, unchecked((nint)Length));

    private static long StartOfPage(long offset) => offset - (offset % Environment.SystemPageSize);
}
