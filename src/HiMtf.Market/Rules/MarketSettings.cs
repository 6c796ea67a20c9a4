using System.ComponentModel.DataAnnotations;

namespace HiMtf.Market.Rules;

/// <summary>The numbers of the rules that are not in a table. Each is a setting.</summary>
internal sealed record MarketSettings
{
    public const int MaxDynamicPriceQuotes = 32;

    private const string MicPattern = "[A-Z0-9]{4}";
    private const string MicRule = "a MIC of four capitals or digits";

    [Range(0.0001, 100.0)]
    public decimal AuctionCollarPercent { get; init; } = 8;

    [Range(0.0, 100.0)]
    public decimal CollarStepPercent { get; init; } = 4;

    [Range(1, 12)]
    public int PeriodMonths { get; init; } = 2;

    [Range(1, 24)]
    public int PeriodsPerYear { get; init; } = 6;

    [Range(0, 366)]
    public int AuctionValidityDays { get; init; } = 60;

    public bool ValidForAuctionOnAuctionDayOnly { get; init; }

    [Range(0.0001, 100_000.0)]
    public decimal ContinuousCollarPercent { get; init; } = 50;

    [Range(0, 366)]
    public int ContinuousValidityDays { get; init; } = 30;

    [Range(1.0, Listing.MaxQuantityLimit)]
    public long ShareMaxQuantity { get; init; } = 10_000_000;

    [Range(1.0, 1e15)]
    public decimal ShareMaxValue { get; init; } = 10_000_000;

    [Range(0, 120)]
    public int PreTradingMinutes { get; init; } = 10;

    [Range(1, 3_600)]
    public int CircuitBreakerSeconds { get; init; } = 120;

    [Range(1, MaxDynamicPriceQuotes)]
    public int DynamicPriceQuotes { get; init; } = 10;

    [Range(1, 60_000)]
    public int RfeTimeoutMs { get; init; } = 600;

    [Range(1, 10_000)]
    public int MaxRfeOrdersPerFirm { get; init; } = 10;

    /// <summary>An order from before midnight must be stale by the morning, when its ClOrdID is forgotten.</summary>
    [Range(1, 3_600)]
    public int StaleAfterSeconds { get; init; } = 300;

    [Range(0, Membership.MaxTps)]
    public int DefaultTps { get; init; } = 10_000;

    /// <summary>Bounds the memory of one day: every ClOrdID is remembered until midnight.</summary>
    [Range(1, 500_000_000)]
    public int MaxOrdersPerDay { get; init; } = 60_000_000;

    [RegularExpression(MicPattern, ErrorMessage = MicRule)]
    public string? OrderDrivenMic { get; init; }

    [RegularExpression(MicPattern, ErrorMessage = MicRule)]
    public string? HiCertMic { get; init; }

    [RegularExpression(MicPattern, ErrorMessage = MicRule)]
    public string? AimMic { get; init; }

    [RegularExpression(MicPattern, ErrorMessage = MicRule)]
    public string? BitEqMic { get; init; }

    /// <summary>A segment's market identifier code. Defaults are not stored, so old rulebooks stay equal.</summary>
    public string? MicOf(Segment segment) =>
        segment switch
        {
            Segment.OrderDriven => OrderDrivenMic ?? "HMOD",
            Segment.HiCert => HiCertMic ?? "HCER",
            Segment.Aim => AimMic,
            _ => BitEqMic,
        };
}
