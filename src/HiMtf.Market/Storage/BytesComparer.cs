using System.Numerics;
using System.Runtime.CompilerServices;

namespace HiMtf.Market.Storage;

/// <summary>Hashes and compares ids as the bytes that came off the wire.</summary>
internal sealed class BytesComparer : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
{
    public static readonly BytesComparer Instance = new();

    // Members choose their ids, so they must not be able to choose ones that collide. No outcome depends on a hash.
    private static readonly ulong _seed = (ulong)Random.Shared.NextInt64();
    private static readonly uint _lowKey = (uint)Random.Shared.NextInt64();
    private static readonly uint _highKey = (uint)Random.Shared.NextInt64();
    private static readonly ulong _multiplier = (ulong)Random.Shared.NextInt64() | 0x8000_0000_0000_0001;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Hash(ReadOnlySpan<byte> bytes, int salt = 0)
    {
        ulong hash = (_seed ^ (uint)salt ^ ((ulong)bytes.Length << 32)) * _multiplier;
        if (bytes.Length < sizeof(ulong))
            return Finish(Mix(hash, WordOfFew(bytes)));

        // The last word may overlap the one before it, which saves a loop over the odd bytes.
        int last = bytes.Length - sizeof(ulong);
        for (int at = 0; at < last; at += sizeof(ulong))
            hash = Mix(hash, ShortText.WordAt<ulong>(bytes, at));
        return Finish(Mix(hash, ShortText.WordAt<ulong>(bytes, last)));
    }

    public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(byte[] obj) => (int)Hash(obj);

    public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => ShortText.AreEqual(alternate, other);

    public int GetHashCode(ReadOnlySpan<byte> alternate) => (int)Hash(alternate);

    public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();

    private static ulong WordOfFew(ReadOnlySpan<byte> bytes)
    {
        ulong word = 0;
        foreach (byte b in bytes)
            word = (word << 8) | b;
        return word;
    }

    // The word's halves are multiplied together with secret keys, as in UMAC. No change to it then has a known effect.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong hash, ulong word)
    {
        ulong product = (ulong)((uint)word + _lowKey) * ((uint)(word >> 32) + _highKey);
        return (BitOperations.RotateLeft(hash, 32) + product) * _multiplier;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Finish(ulong hash) => (uint)((BitOperations.RotateLeft(hash, 32) * _multiplier) >> 32);
}
