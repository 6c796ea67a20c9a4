using HiMtf.Market.Prices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Exposure;

/// <summary>A limit in force.</summary>
/// <param name="Terms">As it was given.</param>
/// <param name="IsOwn">The firm set it, and not the venue.</param>
/// <param name="Instruments">The indexes of those that it restricts.</param>
internal sealed record LimitInForce(RiskLimit Terms, bool IsOwn, HashSet<int> Instruments)
{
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

    /// <summary>The lowest such limit.</summary>
    public int MaxRepeats { get; } = (int)all.BoundsOf(RiskMeasure.MaxRepeats).Append(int.MaxValue).Min();

    public int RepeatsToRemember { get; } = (int)all.BoundsOf(RiskMeasure.MaxRepeats).Append(0).Max();
}

internal static class LimitsInForce
{
    public static IEnumerable<Int128> BoundsOf(this LimitInForce[] limits, RiskMeasure measure) =>
        limits.Where(limit => limit.Measure == measure).Select(limit => limit.Bound);
}
