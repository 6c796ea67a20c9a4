using HiMtf.Market.Orders;
using HiMtf.Market.Risk;

namespace HiMtf.Market.PreTrade;

/// <summary>
/// Holds a new limit order against the member risk limits on one order. It gives no verdict, because what a breach
/// leads to depends on running figures and overrides. The core takes a closer look at any order that does not pass.
/// </summary>
internal static class OrderRiskCheck
{
    public static void Run(ref Request order, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        ushort firm = rules.Sessions[order.Session].Firm.Index;
        bool isPlainOrder = order is { Kind: RequestKind.NewOrder, Type: OrderType.Limit, Verdict: RejectCode.None };
        if (!isPlainOrder || !rules.Risk.Covers(firm))
            return;

        var instrument = rules.Instruments[order.Instrument];
        var price = instrument.PriceForOrderValue(order.Side, order.Price);
        var value = EuroRates.ToEuro(price * order.Quantity, instrument.EurRate);
        var account = rules.Risk.OfAccount(firm, order.Attribution.In(text));
        order.AccountScope = account.Scope;
        bool lacksAccount = rules.Risk.OfFirm(firm)?.RefusesUnlistedAccounts == true && !account.HasAny;
        order.IsWithinOrderLimits =
            !lacksAccount
            && Allows(rules.Risk.OfFirm(firm), order, value)
            && Allows(rules.Risk.OfSession(order.Session), order, value)
            && account.Allow(order.Instrument, order.Quantity, value);
    }

    private static bool Allows(ScopeLimits? limits, in Request order, Int128 value) =>
        limits is null || limits.OnOneOrder.Allow(order.Instrument, order.Quantity, value);
}
