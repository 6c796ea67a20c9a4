using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

internal readonly struct TickCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.Tick;

    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Type != OrderType.Limit || rules.Ticks.IsValid(order.Price);

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (order.Price.Units <= 0)
            return reason.Say($"a price must be above zero; the lowest accepted is {rules.Limits.Low}");

        reason.SayPriceOf(order).Say($" is off the {rules.Ticks.TickAt(order.Price)} tick; ");
        var below = rules.Ticks.RoundDown(order.Price);
        var above = rules.Ticks.RoundUp(order.Price);
        return below.Exists ? reason.Say($"nearest are {below} and {above}") : reason.Say($"nearest is {above}");
    }
}

/// <summary>The collar of a share, or Limit 1 of a certificate.</summary>
internal readonly struct PriceCollarCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.PriceCollar;

    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Type != OrderType.Limit || rules.Limits.Contains(order.Price);

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (rules.Limits.IsEmpty)
        {
            reason.Say($"no price on the tick is within {rules.Collar} of the reference price of {rules.Reference}; ");
            return reason.Say($"the venue's operator must change one of them");
        }

        reason.SayPriceOf(order);
        if (rules.Collar == Percent.Unlimited)
            reason.Say($" is too high");
        else
            reason.Say($" is more than {rules.Collar} from the reference price of {rules.Reference}");
        return reason.Say($"; the limits are {rules.Limits.Low} and {rules.Limits.High}");
    }
}
