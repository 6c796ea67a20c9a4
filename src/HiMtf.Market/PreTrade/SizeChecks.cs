using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

internal readonly struct LotCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.Lot;

    public static bool Passes(in Request order, InstrumentRules rules)
    {
        if (order.Quantity <= 0 || order.Has(RequestFlags.FractionalQuantity))
            return false;

        // A lot of one needs no division. A quantity too large to hold is for MaxQuantityCheck to refuse.
        return rules.Lot == 1 || order.Quantity % rules.Lot == 0 || order.Has(RequestFlags.OversizedQuantity);
    }

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        long lot = rules.Lot;
        if (!order.Has(RequestFlags.HasQuantity))
        {
            string field = QuantityFieldOf(order);
            return reason.Say($"the quantity, {field}, is missing; send a positive multiple of the lot of {lot}");
        }

        if (order.Quantity < lot || order.Has(RequestFlags.FractionalQuantity))
            return reason.Say($"the quantity must be a positive multiple of the lot of {lot}");
        long below = order.Quantity / lot * lot;
        reason.Say($"{order.Quantity} is not a multiple of the lot of {lot}; ");
        return reason.Say($"nearest are {below} and {below + lot}");
    }

    private static string QuantityFieldOf(in Request order)
    {
        if (order.Kind != RequestKind.Quote)
            return "OrderQty(38)";
        return order.Side == Side.Buy ? "BidSize(134)" : "OfferSize(135)";
    }
}

internal readonly struct MaxQuantityCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.MaxQuantity;

    public static bool Passes(in Request order, InstrumentRules rules) => order.Quantity <= rules.MaxQuantity;

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (order.Has(RequestFlags.OversizedQuantity))
            return reason.Say($"the quantity is over the maximum of {rules.MaxQuantity}");
        return reason.Say($"{order.Quantity} is over the maximum quantity of {rules.MaxQuantity}");
    }
}

internal readonly struct MaxValueCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.MaxValue;

    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Price * order.Quantity <= rules.MaxValueUnits;

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        long mostLots = (long)(rules.MaxValueUnits / order.Price.Units) / rules.Lot;
        reason.Say($"{order.Quantity} at {order.Price} is over the maximum countervalue of {rules.MaxValue}; ");
        return reason.Say($"at this price the most is {mostLots * rules.Lot}");
    }
}
