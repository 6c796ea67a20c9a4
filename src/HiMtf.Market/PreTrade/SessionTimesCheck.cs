using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

internal readonly struct SessionTimesCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.MarketClosed;

    public static bool Passes(in Request order, InstrumentRules rules) => rules.Entry.Contains(order.TimetableUs);

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (!rules.Day.IsOpen)
            return reason.Say($"the market is closed on {rules.Day.Date}; it next opens on {rules.Day.NextOpenDay}");
        if (order.TimetableUs < rules.Entry.StartUs)
            return reason.Say($"entry has not opened; today it runs {rules.Entry}");
        return reason.Say($"entry today ran {rules.Entry}; it next opens on {rules.Day.NextOpenDay}");
    }
}
