namespace HiMtf.Market.Orders;

/// <summary>Writes an order's attribution as a later request leaves it: what that does not give is kept.</summary>
/// <returns>Its length, which is at most that of the two together.</returns>
internal delegate int MergeAttributions(ReadOnlySpan<byte> kept, ReadOnlySpan<byte> given, Span<byte> merged);

/// <summary>The market does not read an attribution, so whoever made them says how two are merged.</summary>
internal sealed class Attributions(MergeAttributions merge)
{
    /// <summary>The most that an order's may grow to, by replaces that each add parties.</summary>
    public const int MaxLength = 4_096;

    private readonly byte[] _merged = new byte[2 * MaxLength];

    /// <summary>The result is good until the next call.</summary>
    public ReadOnlySpan<byte> Merge(ReadOnlySpan<byte> kept, ReadOnlySpan<byte> given)
    {
        if (given.IsEmpty || given.SequenceEqual(kept))
            return kept;
        return kept.IsEmpty ? given : _merged.AsSpan(0, merge(kept, given, _merged));
    }
}
