using System.Text.Json.Serialization;

namespace HiMtf.Gateway.Routes;

/// <summary>A limit in force, and how much of it is used.</summary>
/// <param name="Scope">The firm's name, a CompID or an account.</param>
/// <param name="Name">Its column in risk-limits.csv.</param>
/// <param name="Used">0 for a limit that nothing uses up. For max_position_value, the highest position.</param>
internal sealed record LimitView(string Scope, string Name, decimal Limit, decimal Used)
{
    /// <summary>firm, session or account.</summary>
    public required string Kind { get; init; }

    /// <summary>venue or firm.</summary>
    public required string SetBy { get; init; }

    [JsonPropertyName("on_breach")]
    public required string OnBreach { get; init; }

    /// <summary>Its scope is blocked.</summary>
    public bool Blocked { get; init; }

    /// <summary>Null for a limit that nothing uses up.</summary>
    public decimal? Percent { get; init; }

    /// <summary>The limit is new, and the day's orders and trades are still being counted.</summary>
    public bool IsCounting { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Isins { get; init; }
}

/// <param name="SetBy">venue if a limit of the venue's set it, and otherwise firm.</param>
/// <param name="Since">Null, as is the cause, for a block that an earlier release stored.</param>
internal sealed record BlockView(string Scope, string Kind, string SetBy, DateTime? Since, string? Cause);

/// <param name="Blocked">Some scope of the firm is blocked.</param>
/// <param name="SuspendedBy">venue or firm; or null while the firm may trade.</param>
internal sealed record FirmRiskView(
    string Firm,
    bool Blocked,
    string? SuspendedBy,
    IReadOnlyList<BlockView> Blocks,
    IReadOnlyList<LimitView> Limits,
    IReadOnlyList<OverrideView> Overrides
);

/// <summary>An override whose order has yet to arrive.</summary>
internal sealed record OverrideView(
    string CompId,
    string ClOrdId,
    long? MaxQuantity,
    decimal? MaxValue,
    DateTime Until
);

/// <param name="Nearest">The limit of which the greatest share is used; or null if it has none to use up.</param>
internal sealed record FirmUseView(string Firm, bool Blocked, string? SuspendedBy, int LimitCount, LimitView? Nearest);
