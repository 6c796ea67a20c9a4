using HiMtf.Market.Rules;

namespace HiMtf.Market;

/// <summary>A segment of the venue.</summary>
public enum MarketSegment
{
    /// <summary>Shares in the weekly auction.</summary>
    OrderDriven = Segment.OrderDriven,

    /// <summary>Certificates and covered warrants.</summary>
    HiCert = Segment.HiCert,

    /// <summary>AIM Italia.</summary>
    Aim = Segment.Aim,

    /// <summary>Borsa Italiana Equity MTF.</summary>
    BitEq = Segment.BitEq,
}

/// <summary>An instrument's terms, named as in the venue's instruments.csv. Null leaves a term to the rules.</summary>
/// <param name="Segment">Where it trades.</param>
/// <param name="ReferencePrice">The one in force, which moves at each close in all but the weekly auction.</param>
public sealed record ListedInstrument(MarketSegment Segment, decimal ReferencePrice)
{
    /// <summary>A share's liquidity band, from 1 to 6. A share needs this or a <see cref="Tick"/>.</summary>
    public int? Band { get; init; }

    /// <summary>One tick for every price, in place of the table.</summary>
    public decimal? Tick { get; init; }

    /// <summary>Every quantity is a multiple of this. The default is 1.</summary>
    public long Lot { get; init; } = 1;

    /// <summary>The collar of a share, or Limit 1 of a certificate.</summary>
    public decimal? CollarPercent { get; init; }

    /// <summary>The largest quantity of one order.</summary>
    public long? MaxQuantity { get; init; }

    /// <summary>The largest countervalue of one order.</summary>
    public decimal? MaxValue { get; init; }

    /// <summary>A certificate needs one: ESOT, CALL, PUT, BULL, BEAR, FIXLEV, LEV, INV CP, INV CCP or INV NP.</summary>
    public string? Type { get; init; }

    /// <summary>When a certificate starts to trade, in Rome time. The default is 09:05.</summary>
    public TimeOnly? Start { get; init; }

    /// <summary>When it stops. The default is 17:30.</summary>
    public TimeOnly? End { get; init; }

    private bool IsCertificate => Segment == MarketSegment.HiCert;

    internal Listing ToListing() =>
        new(Isin: "", Name: "", (Segment)Segment, ReferencePrice)
        {
            Bands = Band is { } band ? new Dated<int>([new(default, band)]) : null,
            Tick = Tick,
            Lot = Lot,
            CollarPercent = CollarPercent,
            MaxQuantity = MaxQuantity,
            MaxValue = MaxValue,
            Type = Type,
            Class = CertificateTypes.ClassOf(Type),
            Start = Start ?? CertificateTypes.UsualStart,
            End = End ?? CertificateTypes.UsualEnd,
        };

    /// <summary>What the venue would refuse to list.</summary>
    internal IEnumerable<string> FindFaults()
    {
        if (!Enum.IsDefined(Segment))
            yield return $"There is no segment {Segment}.";
        if (!Listing.IsValidReference(ReferencePrice))
            yield return Listing.ReferenceRule;
        if (!IsAbsentOrWithin(Tick, Listing.MinTick, Listing.MaxTick, decimals: 6))
            yield return $"Tick must be above 0 and at most {Listing.MaxTick}, with at most 6 decimals.";
        if (!IsAbsentOrWithin(CollarPercent, Listing.MinPercent, Listing.MaxPercent, decimals: 4))
            yield return $"CollarPercent must be above 0 and at most {Listing.MaxPercent}, with at most 4 decimals.";
        if (Lot is < 1 or > Listing.MaxQuantityLimit || MaxQuantity is < 1 or > Listing.MaxQuantityLimit)
            yield return $"Lot and MaxQuantity must be from 1 to {Listing.MaxQuantityLimit}.";
        if (!IsAbsentOrWithin(MaxValue, Listing.MinValue, Listing.MaxValueLimit, decimals: 4))
            yield return $"MaxValue must be from 0.01 to {Listing.MaxValueLimit}, with at most 4 decimals.";

        foreach (string fault in IsCertificate ? FindCertificateFaults() : FindShareFaults())
            yield return fault;
    }

    private static bool IsAbsentOrWithin(decimal? value, decimal min, decimal max, int decimals) =>
        value is not { } given || (given >= min && given <= max && decimal.Round(given, decimals) == given);

    private IEnumerable<string> FindCertificateFaults()
    {
        if (!CertificateTypes.All.Contains(Type))
            yield return $"A certificate's Type must be one of {string.Join(", ", CertificateTypes.All)}.";
        if ((End ?? CertificateTypes.UsualEnd) <= (Start ?? CertificateTypes.UsualStart))
            yield return "End must be later than Start.";
        if (Band is not null)
            yield return "Only a share has a Band.";
    }

    private IEnumerable<string> FindShareFaults()
    {
        if (Band is < 1 or > RuleTables.BandCount || (Band is null && Tick is null))
            yield return $"A share needs a Band from 1 to {RuleTables.BandCount}, or a Tick.";
        if (Type is not null || Start is not null || End is not null)
            yield return "Only a certificate has a Type, a Start and an End.";
    }
}
