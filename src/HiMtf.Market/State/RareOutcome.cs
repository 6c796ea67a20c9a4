using System.Text.Json.Serialization;
using HiMtf.Market.Risk;

namespace HiMtf.Market.State;

/// <summary>
/// An outcome that no order causes. It is stored as JSON under the name given here, so a new one needs no number and no
/// layout. A name that is not known is an error.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "outcome")]
[JsonDerivedType(typeof(Format3Began), "format-3-began")]
[JsonDerivedType(typeof(ReferenceSet), "reference-set")]
[JsonDerivedType(typeof(TurnoverEndsYear), "turnover-ends-year")]
[JsonDerivedType(typeof(OverrideWithdrawn), "override-withdrawn")]
[JsonDerivedType(typeof(OutageChanged), "outage-changed")]
[JsonDerivedType(typeof(OwnLimitsSet), "own-limits-set")]
internal abstract record RareOutcome;

/// <param name="DownSinceUs">Null at its end.</param>
internal sealed record OutageChanged(long? DownSinceUs) : RareOutcome;

internal sealed record OwnLimitsSet(OwnLimits Limits) : RareOutcome;

internal sealed record Format3Began : RareOutcome;

/// <summary>The operator has set an instrument's reference price, so earlier trades and quotes set no price.</summary>
internal sealed record ReferenceSet(int Instrument) : RareOutcome;

/// <summary>Today's auction has brought a share to its reset turnover. Its new terms follow.</summary>
internal sealed record TurnoverEndsYear(int Instrument) : RareOutcome;

internal sealed record OverrideWithdrawn(ushort Session, byte[] ClOrdId) : RareOutcome;
