using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HiMtf.Market.Storage;

/// <summary>Ids and ISINs are a dozen bytes or so, for which two words that overlap beat a call.</summary>
internal static class ShortText
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreEqual(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other)
    {
        if (one.Length != other.Length)
            return false;
        if (one.Length is >= 8 and <= 16)
            return AreEndsEqual<ulong>(one, other);
        if (one.Length is >= 4 and < 8)
            return AreEndsEqual<uint>(one, other);
        return one.IsEmpty || one.SequenceEqual(other);
    }

    /// <summary>The caller must have seen that the whole word is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TWord WordAt<TWord>(ReadOnlySpan<byte> text, int at)
        where TWord : unmanaged =>
        Unsafe.ReadUnaligned<TWord>(ref Unsafe.Add(ref MemoryMarshal.GetReference(text), (uint)at));

    // Both have the same length, which is from one to two words.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreEndsEqual<TWord>(ReadOnlySpan<byte> one, ReadOnlySpan<byte> other)
        where TWord : unmanaged, IEquatable<TWord>
    {
        int last = one.Length - Unsafe.SizeOf<TWord>();
        return WordAt<TWord>(one, last).Equals(WordAt<TWord>(other, last))
            && WordAt<TWord>(one, 0).Equals(WordAt<TWord>(other, 0));
    }
}
