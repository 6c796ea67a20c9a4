using HiMtf.Market.Rules;

namespace HiMtf.Market.Risk;

/// <summary>A scope's tightest limits on one order. It is a value, so that finding it also brings it to hand.</summary>
internal readonly struct OrderLimits
{
    private readonly Int128 _maxValue;
    private readonly long _maxQuantity;
    private readonly bool _hasValueLimit;
    private readonly HashSet<int>? _restricted;

    // One bit for each restricted instrument's index, modulo 64. It spares most orders a look in the set.
    private readonly ulong _restrictedBits;

    public OrderLimits(int scope, LimitInForce[] limits)
    {
        Scope = scope;
        HasAny = limits.Length > 0;
        _maxValue = limits.BoundsOf(RiskMeasure.MaxOrderValue).Append(Int128.MaxValue).Min();
        _maxQuantity = (long)limits.BoundsOf(RiskMeasure.MaxOrderQuantity).Append(long.MaxValue).Min();
        _hasValueLimit = limits.Any(limit => limit.Measure.IsInEuro());
        foreach (int instrument in limits.SelectMany(limit => limit.Instruments))
        {
            _restricted ??= [];
            _restricted.Add(instrument);
            _restrictedBits |= BitOf(instrument);
        }
    }

    /// <summary>For an account that has no scope.</summary>
    public static OrderLimits None { get; } = new(scope: -1, []);

    public int Scope { get; }

    /// <summary>The scope has a limit of any kind, and not only a block.</summary>
    public bool HasAny { get; }

    /// <param name="value">In euro. Zero for an order that has no rate.</param>
    public bool Allow(int instrument, long quantity, Int128 value)
    {
        bool isSmallEnough = quantity <= _maxQuantity && value <= _maxValue;
        bool lacksRate = value == 0 && _hasValueLimit;
        bool isRestricted = (_restrictedBits & BitOf(instrument)) != 0 && _restricted!.Contains(instrument);
        return isSmallEnough && !lacksRate && !isRestricted;
    }

    private static ulong BitOf(int instrument) => 1UL << (instrument & 63);
}
