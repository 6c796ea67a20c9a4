using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>The segment offers the order's TimeInForce(59), and a dated order ends within its limits.</summary>
internal readonly struct ValidityCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.Validity;

    public static bool Passes(in Request order, InstrumentRules rules)
    {
        if (rules.Segment == Segment.OrderDriven)
            return PassesInAuction(order, rules);
        return order.Validity switch
        {
            Validity.Day or Validity.ImmediateOrCancel or Validity.FillOrKill => true,
            Validity.GoodTillCancel => rules.Segment == Segment.HiCert,
            Validity.Dated when rules.Segment == Segment.HiCert => EndsLaterToday(order, rules),
            Validity.Dated => IsInRange(order.ExpireDate, rules),
            _ => false,
        };
    }

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (order.Validity != Validity.Dated)
            return ExplainUndated(order, rules, reason);
        if (rules.Segment == Segment.HiCert)
            return ExplainExpiryTime(order, rules, reason);
        return ExplainExpiryDate(order, rules, reason);
    }

    private static bool PassesInAuction(in Request order, InstrumentRules rules)
    {
        var day = rules.Day;
        return order.Validity switch
        {
            Validity.Day => day.IsAuctionDay || !day.Rulebook.Settings.ValidForAuctionOnAuctionDayOnly,
            Validity.Dated => IsInRange(order.ExpireDate, rules) && day.Calendar.IsAuctionDay(order.ExpireDate),
            _ => false,
        };
    }

    private static bool EndsLaterToday(in Request order, InstrumentRules rules) =>
        order.ExpireTimeUs > order.TimeUs && order.ExpireTimeUs <= rules.Entry.EndUs;

    private static bool IsInRange(DateOnly date, InstrumentRules rules) =>
        date >= rules.Day.Date && date <= LastDate(rules);

    private static DateOnly LastDate(InstrumentRules rules)
    {
        var settings = rules.Day.Rulebook.Settings;
        bool isAuction = rules.Segment == Segment.OrderDriven;
        int days = isAuction ? settings.AuctionValidityDays : settings.ContinuousValidityDays;
        return rules.Day.Date.AddDays(days);
    }

    private static Reason ExplainUndated(in Request order, InstrumentRules rules, Reason reason)
    {
        switch (rules.Segment)
        {
            case Segment.OrderDriven when order.Validity == Validity.Day:
                reason.Say($"valid-for-auction orders are taken on auction day only; ");
                return reason.Say($"send one dated {rules.Day.NextAuctionDay}");
            case Segment.OrderDriven:
                return reason.Say($"the weekly auction takes only orders valid for the auction or until a date");
            case Segment.HiCert:
                reason.Say($"Hi-Cert takes only day, good-till-cancelled, good-till-time, ");
                return reason.Say($"immediate-or-cancel and fill-or-kill orders");
            default:
                return reason.Say($"this segment takes only day, dated, immediate-or-cancel and fill-or-kill orders");
        }
    }

    private static Reason ExplainExpiryTime(in Request order, InstrumentRules rules, Reason reason)
    {
        if (order.ExpireTimeUs == 0)
            reason.Say($"the expiry time, ExpireTime(126), is missing; no order outlives ");
        else
            reason.Say($"the expiry time must be later than now and no later than ");
        return reason.Say($"today's close at {rules.Entry.End} Rome time");
    }

    private static Reason ExplainExpiryDate(in Request order, InstrumentRules rules, Reason reason)
    {
        var lastDate = LastDate(rules);
        if (order.ExpireDate == default)
            return reason.Say($"the expiry date, ExpireDate(432), is missing; it may be as late as {lastDate}");
        if (rules.Segment != Segment.OrderDriven)
            return reason.Say($"the expiry date must be from {rules.Day.Date} to {lastDate}");
        reason.Say($"the expiry date must be an auction day no later than {lastDate}; ");
        return reason.Say($"the next is {rules.Day.ComingAuctionDay}");
    }
}
