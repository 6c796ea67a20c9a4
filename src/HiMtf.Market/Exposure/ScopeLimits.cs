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
internal sealed class ScopeLimits
{
    /// <summary>The lowest limit of each measure, by which most orders pass at a glance.</summary>
    public readonly RiskBounds Tightest;

    private readonly HashSet<int>? _restricted;

    public ScopeLimits(int scope, LimitInForce[] all)
    {
        Scope = scope;
        All = all;
        var tightest = RiskBounds.None;
        foreach (var limit in all)
            tightest.LowerTo(limit.Measure, limit.Bound);
        Tightest = tightest;

        HasValueLimit = all.Any(limit => limit.Measure.IsInEuro());
        var repeats = all.Where(limit => limit.Measure == RiskMeasure.MaxRepeats);
        RepeatsToRemember = repeats.Select(limit => (int)limit.Bound).DefaultIfEmpty().Max();
        if (all.Any(limit => limit.Instruments.Count > 0))
            _restricted = [.. all.SelectMany(limit => limit.Instruments)];
    }

    /// <summary>The scope's index in the <see cref="RiskBook"/>.</summary>
    public int Scope { get; }

    public LimitInForce[] All { get; }

    public bool HasValueLimit { get; }

    public int RepeatsToRemember { get; }

    /// <summary>Whether an order is within every limit on one order.</summary>
    /// <param name="value">In euro. Zero for an order that has no rate.</param>
    public bool Allows(int instrument, long quantity, Int128 value)
    {
        bool isSmallEnough =
            quantity <= Tightest[(int)RiskMeasure.MaxOrderQuantity]
            && value <= Tightest[(int)RiskMeasure.MaxOrderValue];
        bool lacksRate = value == 0 && HasValueLimit;
        return isSmallEnough && !lacksRate && _restricted?.Contains(instrument) != true;
    }
}
