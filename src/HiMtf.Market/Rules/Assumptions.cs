namespace HiMtf.Market;

/// <summary>The numbers of the rules that are not in a table. Each is a setting.</summary>
internal sealed record Assumptions
{
    public decimal AuctionCollarPercent { get; init; } = 8;

    public decimal CollarStepPercent { get; init; } = 4;

    public int PeriodMonths { get; init; } = 2;

    public int PeriodsPerYear { get; init; } = 6;

    public int AuctionValidityDays { get; init; } = 60;

    public bool ValidForAuctionOnAuctionDayOnly { get; init; }

    public decimal ContinuousCollarPercent { get; init; } = 50;

    public int ContinuousValidityDays { get; init; } = 30;

    public long ShareMaxQuantity { get; init; } = 10_000_000;

    public decimal ShareMaxValue { get; init; } = 10_000_000;

    public int PreTradingMinutes { get; init; } = 10;

    public int CircuitBreakerSeconds { get; init; } = 120;

    public int DynamicPriceQuotes { get; init; } = 10;

    public int RfeTimeoutMs { get; init; } = 600;

    public int DefaultTps { get; init; } = 10_000;

    /// <summary>Bounds the memory of one day: every ClOrdID is remembered until midnight.</summary>
    public int MaxOrdersPerDay { get; init; } = 60_000_000;
}
