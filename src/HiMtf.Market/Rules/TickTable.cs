namespace HiMtf.Market.Rules;

/// <summary>The price steps of one instrument. The tick is that of the range in which a price itself lies.</summary>
internal sealed class TickTable
{
    private readonly long[] _lowest;
    private readonly long[] _ticks;

    private TickTable(IEnumerable<long> lowest, IEnumerable<decimal> ticks)
    {
        _lowest = [.. lowest];
        _ticks = [.. ticks.Select(tick => Price.From(tick).Units)];
    }

    public static TickTable Fixed(decimal tick) => new([0], [tick]);

    public static TickTable ForShares(ShareTickRow[] rows, int band) =>
        new(rows.Select(row => Price.From(row.PriceFrom).Units), rows.Select(row => row.TickByBand[band - 1]));

    // A row of the guide includes its upper bound, so the next starts at the smallest step above it.
    public static TickTable ForCertificates(CertificateTickRow[] rows) =>
        new(
            rows.SkipLast(1).Select(row => Price.From(row.UpTo!.Value).Units + 1).Prepend(0),
            rows.Select(row => row.Tick)
        );

    public Price TickAt(Price price) => new(_ticks[RangeOf(price)]);

    public bool IsValid(Price price) => price.Units > 0 && price.Units % _ticks[RangeOf(price)] == 0;

    /// <summary>The nearest valid price at or below this one, or none.</summary>
    public Price RoundDown(Price price)
    {
        int range = RangeOf(price);
        long down = price.Units - (price.Units % _ticks[range]);
        return down >= _lowest[range] ? new Price(down) : RoundDown(new Price(_lowest[range] - 1));
    }

    /// <summary>The nearest valid price at or above this one.</summary>
    public Price RoundUp(Price price)
    {
        int range = RangeOf(price);
        long tick = _ticks[range];
        long up = (Math.Max(price.Units, 1) + tick - 1) / tick * tick;
        bool reachesNextRange = range + 1 < _lowest.Length && up >= _lowest[range + 1];
        return reachesNextRange ? RoundUp(new Price(_lowest[range + 1])) : new Price(up);
    }

    public PriceRange RoundInward(PriceRange range) => new(RoundUp(range.Low), RoundDown(range.High));

    private int RangeOf(Price price)
    {
        int range = 0;
        while (range + 1 < _lowest.Length && price.Units >= _lowest[range + 1])
            range++;
        return range;
    }
}
