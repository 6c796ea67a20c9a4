using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>No instruction is ignored: one that the venue does not obey must ask for no more than it does.</summary>
internal readonly struct InstructionCheck : IOrderCheck
{
    public static RejectCode Code => RejectCode.OrderType;

    public static bool Passes(in Request order, InstrumentRules rules) =>
        order.Unoffered.IsEmpty
        && HasRightCurrency(order, rules)
        && HasNoRealMinimum(order, rules)
        && SettlesAsUsual(order, rules)
        && HasNoOtherEnd(order, rules);

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason)
    {
        if (!HasRightCurrency(order, rules))
            return reason.Say($"Currency(15) and SettlCurrency(120) must be {rules.Listing.Currency} or absent");
        if (!HasNoRealMinimum(order, rules))
            return ExplainMinimum(order, reason);
        if (!SettlesAsUsual(order, rules))
            return reason.Say($"SettlDate(64) is not offered; trades settle after two business days, so leave it out");

        string field = HasOtherEndDate(order, rules) ? "ExpireDate(432)" : "ExpireTime(126)";
        return reason.Say($"{field} is not when an order with this TimeInForce(59) ends in this segment; leave it out");
    }

    private static Reason ExplainMinimum(in Request order, Reason reason)
    {
        if (!order.IsQuoting)
            return reason.Say($"MinQty(110) is not offered; send at most one lot, or leave it out");
        reason.Say($"MinBidSize(647) and MinOfferSize(648) are not offered; ");
        return reason.Say($"send at most one lot, or leave them out");
    }

    private static bool HasRightCurrency(in Request order, InstrumentRules rules) =>
        !order.Currency.Exists || order.Currency == rules.Currency;

    // Every fill is at least one lot, and a fill-or-kill order has no smaller fills in all.
    private static bool HasNoRealMinimum(in Request order, InstrumentRules rules) =>
        order.MinQuantity <= rules.Lot
        || (order.Validity == Validity.FillOrKill && order.MinQuantity <= order.Quantity);

    // An order that can trade on several days has no one date.
    private static bool SettlesAsUsual(in Request order, InstrumentRules rules)
    {
        if (order.SettlementDate == default)
            return true;
        var firstDay = FirstDayOf(rules);
        return LastDayOf(order, rules) == firstDay && order.SettlementDate == TradingCalendar.SettlementDayOf(firstDay);
    }

    private static bool HasNoOtherEnd(in Request order, InstrumentRules rules)
    {
        if (order.ExpireDate == default && order.ExpireTimeUs == 0)
            return true;

        // What a dated order lacks is a fault of its validity.
        bool hasItsExpiry = rules.Segment == Segment.HiCert ? order.ExpireTimeUs != 0 : order.ExpireDate != default;
        if (order.Validity == Validity.Dated && !hasItsExpiry)
            return true;
        return !HasOtherEndDate(order, rules) && !HasOtherEndTime(order, rules);
    }

    private static bool HasOtherEndDate(in Request order, InstrumentRules rules) =>
        order.ExpireDate != default && order.ExpireDate != LastDayOf(order, rules);

    private static bool HasOtherEndTime(in Request order, InstrumentRules rules)
    {
        bool isObeyed = order.Validity == Validity.Dated && rules.Segment == Segment.HiCert;
        if (order.ExpireTimeUs == 0 || isObeyed)
            return false;

        // A date beyond every validity is refused next, and the calendar may not reach it.
        var lastDay = LastDayOf(order, rules);
        if (lastDay < rules.Day.Date || lastDay > rules.Day.Date.AddYears(2))
            return false;

        // An engine that fills in both fields from one date sends the start of that day.
        if (order.Validity == Validity.Dated && order.ExpireTimeUs == RomeTime.ToUs(lastDay))
            return false;
        var end = rules.Segment == Segment.OrderDriven ? rules.Day.AuctionEnd : rules.Entry.End;
        long earliestUs = RomeTime.ToUs(lastDay, end);
        long latestUs = RomeTime.ToUs(lastDay.AddDays(1));
        return order.ExpireTimeUs < earliestUs || order.ExpireTimeUs > latestUs;
    }

    // The first and the last day on which the order can trade.
    private static DateOnly FirstDayOf(InstrumentRules rules) =>
        rules.Segment == Segment.OrderDriven ? rules.Day.ComingAuctionDay : rules.Day.Date;

    private static DateOnly LastDayOf(in Request order, InstrumentRules rules)
    {
        bool endsOnItsDate = order.Validity == Validity.Dated && rules.Segment != Segment.HiCert;
        return endsOnItsDate ? order.ExpireDate : FirstDayOf(rules);
    }
}
