using System.Text.Json.Serialization;

namespace HiMtf.Market.Rules;

/// <summary>
/// All that the market decides by. It is recorded in the journal as JSON, so its property names are a stored format.
/// It holds no credential.
/// </summary>
internal sealed record Rulebook(
    Listing[] Listings,
    Membership[] Members,
    DateOnly[] Holidays,
    RuleTables Tables,
    [property: JsonPropertyName("Assumptions")] MarketSettings Settings
)
{
    /// <summary>The venue's member risk limits; null if there are none.</summary>
    public RiskLimit[]? RiskLimits { get; init; }
}

internal enum Segment : byte
{
    OrderDriven,
    HiCert,
    Aim,
    BitEq,
}

internal enum CertificateClass : byte
{
    Leveraged,
    Investment,
}

/// <summary>A specialist's agreement. The first two carry the spread obligation.</summary>
internal enum Quoting : byte
{
    BidOffer,
    Mifid2,
    BidOnly,
}

/// <summary>
/// One instrument, as configured. What the market has since made of it is in <see cref="Orders.InstrumentTerms"/>.
/// </summary>
internal sealed record Listing(string Isin, string Name, Segment Segment, decimal ReferencePrice)
{
    /// <summary>With this, no level's total can overflow.</summary>
    public const long MaxQuantityLimit = 10_000_000_000;

    public const long MaxValueLimit = 1_000_000_000_000_000;

    /// <summary>With this, no value in euro can overflow.</summary>
    public const decimal MaxEurRate = 1_000;

    public const decimal MaxReferencePrice = 10_000_000;
    public const decimal MinTick = 0.000001m;
    public const decimal MaxTick = 1_000_000;
    public const decimal MinValue = 0.01m;

    /// <summary>The bounds of a collar, and of any other limit in percent.</summary>
    public const decimal MinPercent = 0.0001m;
    public const decimal MaxPercent = 100_000;
    public const string ReferenceRule =
        "A reference price must be above 0 and at most 10000000, with at most 6 decimals.";

    public string? Symbol { get; init; }

    public string Currency { get; init; } = "EUR";

    /// <summary>Euro for one unit of another currency, for the member risk limits.</summary>
    public decimal? EurRate { get; init; }

    public long Lot { get; init; } = 1;

    public decimal? Tick { get; init; }

    public Dated<int>? Bands { get; init; }

    public decimal? CollarPercent { get; init; }

    public long? MaxQuantity { get; init; }

    public decimal? MaxValue { get; init; }

    public DateOnly? PeriodStart { get; init; }

    public long? MinPeriodVolume { get; init; }

    public decimal? ResetTurnover { get; init; }

    public string? Type { get; init; }

    public CertificateClass Class { get; init; }

    public TimeOnly? Start { get; init; }

    public TimeOnly? End { get; init; }

    public string? Specialist { get; init; }

    public Quoting Quoting { get; init; }

    public static bool IsValidReference(decimal price) =>
        price is > 0 and <= MaxReferencePrice && decimal.Round(price, 6) == price;
}

internal enum Role : byte
{
    Member,
    Specialist,
    DropCopy,
    MarketData,
}

internal enum SelfTrade : byte
{
    Allow,
    CancelResting,
    CancelIncoming,
}

/// <summary>One FIX session of a firm, as the market sees it.</summary>
internal sealed record Membership(string CompId, string Firm, Role Role)
{
    public const int MaxTps = 1_000_000;
    public const int MaxSessions = 10_000;
    public const int MaxDropCopiesPerFirm = 8;

    /// <summary>The firm's legal entity identifier, for the order record.</summary>
    public string? Lei { get; init; }

    /// <summary>Requests in any second; 0 for no limit; null for the default of the role.</summary>
    public int? Tps { get; init; }

    public SelfTrade SelfTrade { get; init; }

    /// <summary>How long its orders outlive a connection; null to leave them.</summary>
    public int? CancelOnDisconnectMs { get; init; }
}
