namespace HiMtf.Market.Rules;

/// <summary>An exact percentage, in millionths of the whole.</summary>
internal readonly record struct Percent(long Millionths)
{
    /// <summary>A limit that is switched off.</summary>
    public static readonly Percent Unlimited = new(long.MaxValue);

    private const long Whole = 1_000_000;

    public decimal Value => Millionths / 10_000.0000000000m;

    /// <summary>As "7.5%", or "off".</summary>
    public string InWords => this == Unlimited ? "off" : FormattableString.Invariant($"{Value:0.####}%");

    public static Percent From(decimal percent) => new((long)(percent * 10_000));

    /// <summary>Whether <paramref name="distance"/> is more than this share of <paramref name="basis"/>.</summary>
    public bool IsExceeded(long distance, Price basis) => Math.BigMul(distance, Whole) > basis * Millionths;

    /// <summary>The prices within this share of <paramref name="basis"/>, limits included, and above zero.</summary>
    public PriceRange Around(Price basis) => PriceRange.Around(basis, basis * Millionths / Whole);
}

internal readonly record struct PriceRange(Price Low, Price High)
{
    /// <summary>A collar that is narrower than the tick can hold no valid price.</summary>
    public bool IsEmpty => Low > High;

    /// <summary>The prices within a distance of one price, limits included, and above zero.</summary>
    public static PriceRange Around(Price basis, Int128 distanceUnits)
    {
        long distance = (long)Int128.Min(distanceUnits, Price.Max.Units);
        return new(
            new Price(Math.Max(basis.Units - distance, 1)),
            new Price(Math.Min(basis.Units + distance, Price.Max.Units))
        );
    }

    public bool Contains(Price price) => price >= Low && price <= High;
}
