using HiMtf.Market.Instruments;
using HiMtf.Market.Prices;
using HiMtf.Market.Requests;

namespace HiMtf.Market.PreTrade;

internal readonly struct TickCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Type != OrderType.Limit || rules.Ticks.IsValid(order.Price);

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        var (ticks, price) = (rules.Ticks, order.Price);
        if (price.Units <= 0)
            return reason.Say($"a price must be above zero; the lowest accepted is {rules.Limits.Low}");

        _ = order.Has(RequestFlags.InexactPrice) ? reason.Say($"the price") : reason.Say($"{price}");
        reason.Say($" is off the {ticks.TickAt(price)} tick; ");
        return ticks.RoundDown(price) is { Exists: true } below
            ? reason.Say($"nearest are {below} and {ticks.RoundUp(price)}")
            : reason.Say($"nearest is {ticks.RoundUp(price)}");
    }
}

/// <summary>The collar of a share, or Limit 1 of a certificate.</summary>
internal readonly struct PriceCollarCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Type != OrderType.Limit || rules.Limits.Contains(order.Price);

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        _ = order.Has(RequestFlags.InexactPrice) ? reason.Say($"the price") : reason.Say($"{order.Price}");
        _ =
            rules.Collar == Percent.Unlimited
                ? reason.Say($" is too high")
                : reason.Say($" is more than {rules.Collar} from the reference price of {rules.Reference}");
        return reason.Say($"; the limits are {rules.Limits.Low} and {rules.Limits.High}");
    }
}
