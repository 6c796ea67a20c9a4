namespace HiMtf.Market.Commands;

/// <summary>The orders that a change takes off the market. Each side of a quote is one.</summary>
/// <param name="Count">Those that trade no more from that moment.</param>
/// <param name="FirstIds">Some of them, for the operator to look at.</param>
internal sealed record CancelledOrders(int Count, IReadOnlyList<long> FirstIds)
{
    public const int MaxIds = 20;

    public static readonly CancelledOrders None = new(0, []);

    /// <summary>Others, in a frozen auction book. They go after the uncrossing.</summary>
    public int Frozen { get; init; }

    /// <summary>Others, which go unless their session is back within its grace period.</summary>
    public int InGrace { get; init; }

    public int Waiting => Frozen + InGrace;
    public bool HasAny => Count + Waiting > 0;

    public static CancelledOrders Sum(params IEnumerable<CancelledOrders> parts)
    {
        var some = parts.Where(part => part.HasAny).ToList();
        return new(some.Sum(part => part.Count), [.. some.SelectMany(part => part.FirstIds).Take(MaxIds)])
        {
            Frozen = some.Sum(part => part.Frozen),
            InGrace = some.Sum(part => part.InGrace),
        };
    }

    /// <param name="areMeant">To cancel is what the change is for, so that alone is no cause for a warning.</param>
    public IEnumerable<string> Warnings(bool areMeant)
    {
        if (Count > 0 && !areMeant)
            yield return $"Orders that this takes off the market: {Count}.";
        if (Frozen > 0)
            yield return $"Orders in a frozen auction book can still trade, and are then cancelled: {Frozen}.";
        if (InGrace > 0)
            yield return $"Orders that can still trade, and go unless their session is back in time: {InGrace}.";
    }
}
