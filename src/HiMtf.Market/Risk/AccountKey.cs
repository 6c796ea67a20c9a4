using System.Runtime.InteropServices;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Risk;

/// <summary>An account as a dictionary's key. Most fit in the key itself, which spares a read from elsewhere.</summary>
internal readonly struct AccountKey(byte[] account)
{
    private const int HeadLength = 16;

    private readonly UInt128 _head = HeadOf(account);
    private readonly int _length = account.Length;
    private readonly byte[] _whole = account;

    private static UInt128 HeadOf(ReadOnlySpan<byte> account)
    {
        UInt128 head = 0;
        account[..Math.Min(account.Length, HeadLength)].CopyTo(MemoryMarshal.AsBytes(new Span<UInt128>(ref head)));
        return head;
    }

    internal sealed class Comparer
        : IEqualityComparer<AccountKey>,
            IAlternateEqualityComparer<ReadOnlySpan<byte>, AccountKey>
    {
        public static Comparer Instance { get; } = new();

        public bool Equals(ReadOnlySpan<byte> alternate, AccountKey other) =>
            alternate.Length == other._length
            && (
                alternate.Length <= HeadLength
                    ? HeadOf(alternate) == other._head
                    : alternate.SequenceEqual(other._whole)
            );

        public int GetHashCode(ReadOnlySpan<byte> alternate) => BytesComparer.Instance.GetHashCode(alternate);

        public AccountKey Create(ReadOnlySpan<byte> alternate) => new(alternate.ToArray());

        public bool Equals(AccountKey x, AccountKey y) => Equals(x._whole, y);

        public int GetHashCode(AccountKey obj) => GetHashCode(obj._whole);
    }
}
