using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace HiMtf.Market.Storage;

/// <summary>
/// Zeroed blocks of memory from the system. The first touch of a page can cost as much as an order's whole round trip,
/// so a host may keep a reserve of blocks that have been touched already.
/// </summary>
internal static unsafe partial class Blocks
{
    public const int Length = 8 << 20;

    private const int PageLength = 4096;

    // PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS and MADV_HUGEPAGE.
    private const int ReadWrite = 3;
    private const int PrivateAnonymous = 0x22;
    private const int HugePages = 14;

    private static readonly ConcurrentQueue<nint> _reserve = new();
    private static volatile bool _usesHugePages;

    public static int InReserve => _reserve.Count;

    /// <summary>Tells whoever keeps the reserve that a block has gone. It is called on the order path.</summary>
    public static Action? Taken { get; set; }

    public static nint Take()
    {
        Taken?.Invoke();
        return _reserve.TryDequeue(out nint block) ? block : Allocate();
    }

    public static void Free(nint block)
    {
        if (OperatingSystem.IsLinux())
            _ = Unmap(block, Length);
        else
            NativeMemory.Free((void*)block);
    }

    /// <summary>Touches one more block for the reserve. Call it away from the order path.</summary>
    public static void AddToReserve()
    {
        _usesHugePages = true;
        nint block = Allocate();
        for (int offset = 0; offset < Length; offset += PageLength)
            ((byte*)block)[offset] = 0;
        _reserve.Enqueue(block);
    }

    // Mapped directly, because malloc would keep what the end of the day should give back.
    private static nint Allocate()
    {
        if (!OperatingSystem.IsLinux())
            return (nint)NativeMemory.AllocZeroed(Length);
        nint block = Map(0, Length, ReadWrite, PrivateAnonymous, -1, 0);
        if (block == -1)
            throw new InsufficientMemoryException("The system has no more memory for orders.");
        if (_usesHugePages)
            _ = Advise(block, Length, HugePages);
        return block;
    }

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int descriptor, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
