using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>
/// What an order or a side of a quote offers to trade, in the terms by which a change to it adds risk. The default is
/// nothing.
/// </summary>
internal readonly ref struct Commitment
{
    private readonly Side _side;
    private readonly long _leaves;
    private readonly ReadOnlySpan<byte> _account;

    // None for a market-to-limit order that has yet to rest.
    private readonly Price _limit;

    // In the units of an Expiry. It is 0 for an order that never rests.
    private readonly long _end;

    /// <param name="expiry">As an order keeps it.</param>
    public Commitment(
        Side side,
        Price limit,
        long leaves,
        Validity validity,
        long expiry,
        ReadOnlySpan<byte> account,
        InstrumentRules rules
    )
    {
        _side = side;
        _limit = limit;
        _leaves = leaves;
        _end = EndOf(validity, expiry, rules);
        _account = account;
    }

    /// <summary>More quantity, a price nearer the other side, a longer validity or another account.</summary>
    public bool AddsRiskTo(in Commitment old) =>
        _leaves > 0 && (_leaves > old._leaves || IsKeenerThan(old) || _end > old._end || !HasAccountOf(old));

    /// <summary>For max_orders_per_second, which counts no change that only lowers the quantity.</summary>
    public bool CountsAsOrderAfter(in Commitment old)
    {
        bool hasSameTerms = _limit == old._limit && _end == old._end && HasAccountOf(old);
        return _leaves > 0 && !(hasSameTerms && _leaves < old._leaves);
    }

    private static long EndOf(Validity validity, long expiry, InstrumentRules rules)
    {
        if (validity.IsImmediate())
            return 0;
        if (rules.Segment == Segment.HiCert)
            return validity == Validity.Dated ? Math.Min(expiry, rules.Entry.EndUs) : rules.Entry.EndUs;
        return validity == Validity.Dated ? expiry : rules.Day.Date.DayNumber;
    }

    private bool HasAccountOf(in Commitment old) => _account.SequenceEqual(old._account);

    // A market-to-limit order follows the specialist's price, so no limit is known to be a step back from it.
    private bool IsKeenerThan(in Commitment old)
    {
        if (!_limit.Exists || !old._limit.Exists)
            return _limit != old._limit;
        return _side == Side.Buy ? _limit > old._limit : _limit < old._limit;
    }
}
