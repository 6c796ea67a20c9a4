using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace HiMtf.Market.Storage;

internal static class Caches
{
    private const int LineBytes = 64;
    private const int ObjectBytes = 256;

    /// <summary>Asks the processor to fetch a place that will soon be needed. It is a hint, and cannot fault.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Prefetch<T>(ref T place)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(Unsafe.AsPointer(ref place));
    }

    /// <summary>The same for an object's first 256 bytes. Naming a field would read it, to check for null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void PrefetchObject(object target)
    {
        if (!Sse.IsSupported)
            return;
        byte* start = (byte*)Unsafe.As<object, nint>(ref target);
        for (int offset = 0; offset <= ObjectBytes; offset += LineBytes)
            Sse.Prefetch0(start + offset);
    }
}
