using System.Text.Json.Serialization;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>Something that an operator asks of the market. It is stored as JSON, under the names given here.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "command")]
[JsonDerivedType(typeof(AdoptRulebook), "reload")]
[JsonDerivedType(typeof(SuspendFirm), "suspend-firm")]
[JsonDerivedType(typeof(HaltInstrument), "halt-instrument")]
[JsonDerivedType(typeof(SetReferencePrice), "set-reference-price")]
[JsonDerivedType(typeof(SetLimits), "set-limits")]
[JsonDerivedType(typeof(DeclareStress), "declare-stress")]
[JsonDerivedType(typeof(DeclareExceptional), "declare-exceptional")]
[JsonDerivedType(typeof(CancelTrade), "cancel-trade")]
[JsonDerivedType(typeof(SkipIds), "skip-ids")]
[JsonDerivedType(typeof(SetRiskLimits), "set-risk-limits")]
[JsonDerivedType(typeof(ReleaseBlocks), "release-blocks")]
[JsonDerivedType(typeof(GrantOverride), "grant-override")]
[JsonDerivedType(typeof(CancelOrder), "cancel-order")]
[JsonDerivedType(typeof(HaltSegment), "halt-segment")]
[JsonDerivedType(typeof(EndBreaker), "end-breaker")]
[JsonDerivedType(typeof(WithdrawOverride), "withdraw-override")]
[JsonDerivedType(typeof(EditRulebook), "edit-rulebook")]
[JsonDerivedType(typeof(BeginOutage), "begin-outage")]
[JsonDerivedType(typeof(EndOutage), "end-outage")]
internal abstract record Command;

internal sealed record AdoptRulebook(Rulebook Rulebook) : Command;

/// <summary>The same as to adopt the edited rulebook, at the cost of the edit.</summary>
internal sealed record EditRulebook(RulebookEdit Edit) : Command;

/// <summary>The venue is down from now on. The timetable goes on, and nothing trades.</summary>
internal sealed record BeginOutage : Command;

/// <summary>What could not trade during the outage does so now, if its hours allow.</summary>
internal sealed record EndOutage : Command;

/// <param name="IsByFirm">The firm's own risk officer asks, who cannot end the venue's suspension.</param>
internal sealed record SuspendFirm(string Firm, bool IsSuspended, bool IsByFirm = false) : Command;

internal sealed record HaltInstrument(string Isin, bool IsHalted) : Command;

/// <summary>Its end leaves halted those instruments that were halted one by one.</summary>
internal sealed record HaltSegment(Segment Segment, bool IsHalted) : Command;

/// <summary>Ends a circuit breaker's halt now, as its timer would.</summary>
internal sealed record EndBreaker(string Isin) : Command;

internal sealed record SetReferencePrice(string Isin, decimal Price) : Command;

/// <summary>
/// Each is a percentage, <see cref="Off"/> or <see cref="FromRulebook"/>; or null to leave it as it is.
/// </summary>
internal sealed record SetLimits(string Isin, decimal? Collar, decimal? Limit2 = null, decimal? Spread = null) : Command
{
    public const decimal Off = -1;
    public const decimal FromRulebook = 0;
    public const decimal MaxPercent = 100_000;
}

/// <summary>For the certificates named and those of the types or classes named. With neither, for all.</summary>
internal sealed record DeclareStress(string[] Isins, string[] Groups, bool IsStressed) : Command;

/// <summary>For one specialist, or with none for the whole market.</summary>
internal sealed record DeclareExceptional(string? Firm, bool IsInForce) : Command;

/// <param name="FairPrice">A certificate's trade is judged against it. A share's needs none.</param>
/// <param name="HasReason">The operator has said why, as the cancel of a share's trade requires.</param>
internal sealed record CancelTrade(long TradeId, decimal? FairPrice, bool HasReason = false) : Command;

/// <summary>
/// After a repair or a restore: later ids start above these, since members may have seen ids that the journal lost.
/// </summary>
internal sealed record SkipIds(long LastOrderId, long LastExecId, long LastTradeId) : Command;

/// <summary>Changes the limits that one owner has set for a scope. Those that it does not name stay.</summary>
/// <param name="Values">Null removes a limit. That on unlisted accounts is set by a 0.</param>
/// <param name="Restricted">ISINs. An empty list removes the limit, and null leaves it.</param>
/// <param name="OnBreach">For the limits that are named; or if none is, for all of the scope's.</param>
internal sealed record SetRiskLimits(
    RiskScopeName Scope,
    Dictionary<RiskMeasure, decimal?> Values,
    string[]? Restricted = null,
    BreachAction? OnBreach = null
) : Command
{
    /// <summary>The limits are the venue's, which the firm cannot touch.</summary>
    public bool IsVenues { get; init; }
}

/// <param name="IsByFirm">The firm's own risk officer asks, who cannot end a block that the venue's limit set.</param>
internal sealed record ReleaseBlocks(string Firm, bool IsByFirm = false) : Command;

/// <summary>Lets one named order pass the limits on size and risk, up to these amounts.</summary>
internal sealed record GrantOverride(
    string Firm,
    string CompId,
    string ClOrdId,
    long? MaxQuantity = null,
    decimal? MaxValue = null
) : Command;

internal sealed record WithdrawOverride(string Firm, string CompId, string ClOrdId) : Command;

/// <param name="ByFirm">A firm's risk officer asks, who may cancel only what the order's session could.</param>
internal sealed record CancelOrder(long OrderId, string? ByFirm = null) : Command;
