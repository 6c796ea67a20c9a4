using HiMtf.Market.Rules;

namespace HiMtf.Market.Risk;

internal enum LimitSource
{
    VenueFile,

    /// <summary>The venue's operator, through the admin API.</summary>
    VenueOperator,
    Firm,
}

/// <summary>A limit in force.</summary>
/// <param name="Terms">As it was given.</param>
/// <param name="Instruments">The indexes of those that it restricts.</param>
internal sealed record LimitInForce(RiskLimit Terms, LimitSource Source, HashSet<int> Instruments)
{
    /// <summary>The firm set it, and not the venue.</summary>
    public bool IsOwn => Source == LimitSource.Firm;

    public RiskMeasure Measure { get; } = Terms.Measure;

    /// <summary>In the units of <see cref="RiskFigures"/>.</summary>
    public Int128 Bound { get; } = (Int128)(Terms.Measure.IsInEuro() ? Terms.Value * Price.UnitsPerWhole : Terms.Value);
}

/// <summary>One scope's limits. They never change: they are replaced, so the pre-trade checks can read them.</summary>
/// <param name="scope">The scope's index in the <see cref="RiskBook"/>.</param>
internal sealed class ScopeLimits(int scope, LimitInForce[] all)
{
    public readonly OrderLimits OnOneOrder = new(scope, all);

    public int Scope => OnOneOrder.Scope;

    public LimitInForce[] All { get; } = all;

    public bool RefusesUnlistedAccounts { get; } = all.BoundsOf(RiskMeasure.UnlistedAccounts).Any();
}

internal static class LimitsInForce
{
    public static IEnumerable<Int128> BoundsOf(this LimitInForce[] limits, RiskMeasure measure) =>
        limits.Where(limit => limit.Measure == measure).Select(limit => limit.Bound);
}
