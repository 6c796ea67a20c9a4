using HiMtf.Market.Rules;

namespace HiMtf.Market;

/// <summary>The valid prices of an instrument under a tick table such as that of RTS 11, worked out exactly.</summary>
public sealed class PriceGrid
{
    private readonly TickTable _table;

    /// <summary>Makes a grid from ranges that each include their lower bound.</summary>
    /// <param name="ranges">In ascending order, starting at 0. Each value may have up to eight decimals.</param>
    /// <exception cref="ArgumentException">
    /// The ranges do not start at 0 and ascend, or a tick is not above 0.
    /// </exception>
    public PriceGrid(IEnumerable<(decimal From, decimal Tick)> ranges)
    {
        ShareTickRow[] rows = [.. ranges.Select(range => RowOf(range.From, range.Tick))];
        bool startsAtZero = rows is [{ PriceFrom: 0 }, ..];
        bool ascends = rows.Zip(rows.Skip(1)).All(pair => pair.First.PriceFrom < pair.Second.PriceFrom);
        bool hasTicks = rows.All(row => row.TickByBand[0] != 0);
        if (!startsAtZero || !ascends || !hasTicks)
            throw new ArgumentException(
                "The ranges must start at 0 and ascend, and each tick must be above 0.",
                nameof(ranges)
            );
        _table = TickTable.ForShares(rows, band: 1);
    }

    /// <summary>The tick of the range in which a price lies.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The price is negative, over 1,000,000,000 or has more than eight decimals.
    /// </exception>
    public decimal TickAt(decimal price) => _table.TickAt(Price.Exactly(price)).Value;

    /// <summary>Whether a price is above zero and on its own tick.</summary>
    public bool IsValid(decimal price) => Price.CanHold(price) && _table.IsValid(Price.From(price));

    /// <summary>The lowest and highest valid prices within a percentage of a reference price.</summary>
    /// <returns>The empty range (0, 0) if no valid price is that near. No valid price is ever 0.</returns>
    /// <exception cref="ArgumentOutOfRangeException">
    /// The reference price is 0; or either is negative, over 1,000,000,000 or has more than eight decimals.
    /// </exception>
    public (decimal Low, decimal High) Collar(decimal referencePrice, decimal percent)
    {
        ArgumentOutOfRangeException.ThrowIfZero(referencePrice);
        var reference = Price.Exactly(referencePrice);
        var distanceUnits = reference * Price.Exactly(percent).Units / (100 * Price.UnitsPerWhole);
        var limits = _table.RoundInward(PriceRange.Around(reference, distanceUnits));
        return limits.IsEmpty ? (0, 0) : (limits.Low.Value, limits.High.Value);
    }

    private static ShareTickRow RowOf(decimal from, decimal tick)
    {
        return new ShareTickRow(Price.Exactly(from).Value, [Price.Exactly(tick).Value]);
    }
}
