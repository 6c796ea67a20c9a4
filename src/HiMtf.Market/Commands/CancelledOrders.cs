namespace HiMtf.Market.Commands;

/// <summary>The orders that a command takes off the market. Each side of a quote is one.</summary>
/// <param name="FirstIds">Some of them, for the operator to look at.</param>
internal sealed record CancelledOrders(int Count, IReadOnlyList<long> FirstIds)
{
    public const int MaxIds = 20;

    public static readonly CancelledOrders None = new(0, []);

    public static CancelledOrders Sum(params IEnumerable<CancelledOrders> parts)
    {
        var some = parts.Where(part => part.Count > 0).ToList();
        return new(some.Sum(part => part.Count), [.. some.SelectMany(part => part.FirstIds).Take(MaxIds)]);
    }
}
