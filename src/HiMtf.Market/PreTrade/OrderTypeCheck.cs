namespace HiMtf.Market;

internal readonly struct OrderTypeCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) => order.Side is Side.Buy or Side.Sell && order.Type switch
    {
        OrderType.Limit => order.Has(RequestFlags.HasPrice),
        OrderType.MarketToLimit => rules.Segment == Segment.HiCert,
        _ => false,
    };

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason) =>
        order.Side is not (Side.Buy or Side.Sell) ? reason.Say($"this side is not offered; send buy or sell")
        : order.Type == OrderType.Limit ? reason.Say($"a limit order needs a price")
        : reason.Say($"this price type is not offered; send a limit {(rules.Segment == Segment.HiCert ? "or a market-to-limit " : "")}order");
}
