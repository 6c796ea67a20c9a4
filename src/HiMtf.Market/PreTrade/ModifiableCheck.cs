using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

internal readonly struct ModifiableCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.NotModifiable;

    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Kind != RequestKind.Replace || rules.Segment != Segment.OrderDriven;

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason) =>
        reason.Say($"an order in the weekly auction cannot be modified; cancel it and enter another");
}
