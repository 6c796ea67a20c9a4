using HiMtf.Market.Instruments;
using HiMtf.Market.Requests;

namespace HiMtf.Market.PreTrade;

internal readonly struct SessionTimesCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) => rules.Entry.Contains(order.TimetableUs);

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason) =>
        !rules.Day.IsOpen
            ? reason.Say($"the market is closed on {rules.Day.Date}; it next opens on {rules.Day.NextOpenDay}")
        : order.TimetableUs < rules.Entry.StartUs ? reason.Say($"entry has not opened; today it runs {rules.Entry}")
        : reason.Say($"entry today ran {rules.Entry}; it next opens on {rules.Day.NextOpenDay}");
}
