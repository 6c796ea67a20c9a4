namespace HiMtf.Tests.Model;

internal enum Kind
{
    Auction,
    Certificate,
    Aim,
}

/// <summary>A row of instruments.csv, with its band.</summary>
internal sealed record Listing(string Isin, Kind Kind, decimal Reference, long Lot)
{
    public int Band { get; init; }

    /// <summary>From this date the band is the next higher.</summary>
    public DateTime BandRisesOn { get; init; }

    public decimal? Collar { get; init; }

    /// <summary>1 for the euro itself. Null for another currency that has no rate.</summary>
    public decimal? EurRate { get; init; } = 1;

    public bool IsLeveraged { get; init; }

    public bool IsBidOnly { get; init; }

    public string Specialist { get; init; }

    public TimeSpan Start { get; init; }

    public TimeSpan End { get; init; }

    public DateTime? PeriodStart { get; init; }

    public long MinPeriodVolume { get; init; }

    public decimal ResetTurnover { get; init; }
}

/// <summary>A row of sessions.csv.</summary>
internal sealed record Membership(string CompId, string Firm, string Role)
{
    public string SelfTrade { get; init; } = "allow";

    public bool CancelsOnDisconnect { get; init; }
}

/// <summary>What a configuration folder says.</summary>
internal sealed record Terms(Listing[] Listings, Membership[] Members, DateTime[] Holidays)
{
    public int MaxRfeOrders { get; init; }

    public Limit[] RiskLimits { get; init; } = [];
}
