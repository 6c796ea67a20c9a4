using HiMtf.Market.Instruments;
using HiMtf.Market.Requests;

namespace HiMtf.Market.PreTrade;

internal readonly struct LotCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Quantity > 0
        && !order.Has(RequestFlags.FractionalQuantity)
        && (rules.Lot == 1 || order.Quantity % rules.Lot == 0 || order.Has(RequestFlags.OversizedQuantity));

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (!order.Has(RequestFlags.HasQuantity))
        {
            string field =
                order.Kind != RequestKind.Quote ? "OrderQty(38)"
                : order.Side == Side.Buy ? "BidSize(134)"
                : "OfferSize(135)";
            return reason.Say($"the quantity, {field}, is missing; send a positive multiple of the lot of {rules.Lot}");
        }

        if (order.Quantity < rules.Lot || order.Has(RequestFlags.FractionalQuantity))
            return reason.Say($"the quantity must be a positive multiple of the lot of {rules.Lot}");
        long below = order.Quantity / rules.Lot * rules.Lot;
        return reason.Say(
            $"{order.Quantity} is not a multiple of the lot of {rules.Lot}; nearest are {below} and {below + rules.Lot}"
        );
    }
}

internal readonly struct MaxQuantityCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) => order.Quantity <= rules.MaxQuantity;

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason) =>
        order.Has(RequestFlags.OversizedQuantity)
            ? reason.Say($"the quantity is over the maximum of {rules.MaxQuantity}")
            : reason.Say($"{order.Quantity} is over the maximum quantity of {rules.MaxQuantity}");
}

internal readonly struct MaxValueCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Price * order.Quantity <= rules.MaxValueUnits;

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        long most = (long)(rules.MaxValueUnits / order.Price.Units) / rules.Lot * rules.Lot;
        return reason.Say(
            $"{order.Quantity} at {order.Price} is over the maximum countervalue of {rules.MaxValue}; at this price the most is {most}"
        );
    }
}
