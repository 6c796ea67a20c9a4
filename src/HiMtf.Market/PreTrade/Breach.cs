using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>One limit that a request would break.</summary>
/// <param name="Scope">Whose limit it is.</param>
/// <param name="Index">Its place among that scope's limits.</param>
/// <param name="Action">What comes of it.</param>
/// <param name="Used">The figure before the request.</param>
/// <param name="MostQuantity">The largest order at the same price that this limit would pass.</param>
internal readonly record struct Breach(RiskScope Scope, int Index, BreachAction Action, Int128 Used, long MostQuantity)
{
    public LimitInForce Limit => Scope.Limits.All[Index];

    /// <summary>Of several, the reject names the severest; and of those, the one with the least room.</summary>
    public bool Outranks(in Breach other) =>
        Action != other.Action ? Action > other.Action : MostQuantity < other.MostQuantity;

    /// <summary>Names the limit, its scope and its use.</summary>
    public Reason SayLimit(Reason words)
    {
        var measure = Limit.Measure;
        if (measure == RiskMeasure.Restricted)
            return words.Say($"the instrument is restricted for {Scope.Title}");
        if (measure == RiskMeasure.UnlistedAccounts)
            return words.Say($"unlisted_accounts of {Scope.Title} is reject");
        words.Say($"{measure.Name()} of {Scope.Title} is {Limit.Terms.Value}");
        return measure.IsRunning() ? words.Say($" and {RiskFigures.ToNumber(Used, measure)} is used") : words;
    }

    /// <summary>Says what would pass.</summary>
    /// <param name="mostQuantity">The least that any of the request's breaches leaves.</param>
    public Reason SayRemedy(in RiskRequest request, long mostQuantity, Reason words)
    {
        var measure = Limit.Measure;
        if (measure == RiskMeasure.Restricted)
            return words.Say($"; it may only cancel or lower its orders in {request.Instrument.Isin}");
        if (measure == RiskMeasure.MaxRepeats)
            return words.Say($"; change the order, or wait a second");
        if (measure == RiskMeasure.MaxOrdersPerSecond)
            return words.Say($"; send it again in a moment");
        if (measure == RiskMeasure.UnlistedAccounts)
            return words.Say($"; send an Account(1) that has a limit of its own");
        if (measure == RiskMeasure.MaxOpenOrders)
            return words.Say($"; cancel an order first");
        if (measure.IsInEuro() && !request.Rate.Exists)
            return words.Say($"; the venue has no eur_rate by which to value {request.Instrument.Isin}");
        if (!request.IsQuote)
            return words.Say($"; at {PriceJudgedBy(measure, request.First)} the most is {mostQuantity}");
        if (!measure.IsRunning())
            return words.Say($"; each side must be within it");
        return words.Say(
            $"; a quote may add {RiskFigures.ToNumber(Int128.Max(0, Limit.Bound - Used), measure)} to that"
        );
    }

    private static Price PriceJudgedBy(RiskMeasure measure, in RiskLeg leg) =>
        measure == RiskMeasure.MaxOrderValue ? leg.OrderValuePrice : leg.Price;
}
