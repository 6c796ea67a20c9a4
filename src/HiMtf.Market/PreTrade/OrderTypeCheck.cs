using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

internal readonly struct OrderTypeCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.OrderType;

    public static bool Passes(in Request order, InstrumentRules rules)
    {
        if (order.Side is not (Side.Buy or Side.Sell))
            return false;
        return order.Type switch
        {
            OrderType.Limit => order.Has(RequestFlags.HasPrice),
            OrderType.MarketToLimit => rules.Segment == Segment.HiCert,
            _ => false,
        };
    }

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (order.Side is not (Side.Buy or Side.Sell))
            return reason.Say($"this Side(54) is not offered; send buy or sell");
        if (order.Type == OrderType.Limit && order.IsQuoting)
            return reason.Say($"a size needs a price");
        if (order.Type == OrderType.Limit)
            return reason.Say($"a limit order needs a Price(44)");
        string offered = rules.Segment == Segment.HiCert ? "a limit or a market-to-limit" : "a limit";
        return reason.Say($"this OrdType(40) is not offered; send {offered} order");
    }
}
