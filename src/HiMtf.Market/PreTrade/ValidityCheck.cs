using HiMtf.Market.Instruments;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

internal readonly struct ValidityCheck : IOrderCheck
{
    public static bool Passes(in Request order, InstrumentRules rules) =>
        (rules.Segment, order.Validity) switch
        {
            (Segment.OrderDriven, Validity.Day) => rules.Day.IsAuctionDay
                || !rules.Day.Rulebook.Assumptions.ValidForAuctionOnAuctionDayOnly,
            (Segment.OrderDriven, Validity.Dated) => IsInRange(order.ExpireDate, rules)
                && rules.Day.Calendar.IsAuctionDay(order.ExpireDate),
            (Segment.OrderDriven, _) => false,
            (_, Validity.Day or Validity.ImmediateOrCancel or Validity.FillOrKill) => true,
            (Segment.HiCert, Validity.GoodTillCancel) => true,
            (Segment.HiCert, Validity.Dated) => order.ExpireTimeUs > order.TimeUs
                && order.ExpireTimeUs <= rules.Entry.EndUs,
            (_, Validity.Dated) => IsInRange(order.ExpireDate, rules),
            _ => false,
        };

    public static Reason Explain(in Request order, InstrumentRules rules, Reason reason) =>
        (rules.Segment, order.Validity) switch
        {
            (Segment.HiCert, Validity.Dated) when order.ExpireTimeUs == 0 => reason.Say(
                $"the expiry time, ExpireTime(126), is missing; no order outlives today's close at {rules.Entry.End} Rome time"
            ),
            (not Segment.HiCert, Validity.Dated) when order.ExpireDate == default => reason.Say(
                $"the expiry date, ExpireDate(432), is missing; it may be as late as {LastDate(rules)}"
            ),
            (Segment.OrderDriven, Validity.Day) => reason.Say(
                $"valid-for-auction orders are taken on auction day only; send one dated {rules.Day.NextAuctionDay}"
            ),
            (Segment.OrderDriven, Validity.Dated) => reason.Say(
                $"the expiry date must be an auction day no later than {LastDate(rules)}; the next is {rules.Day.ComingAuctionDay}"
            ),
            (Segment.OrderDriven, _) => reason.Say(
                $"the weekly auction takes only orders valid for the auction or until a date"
            ),
            (Segment.HiCert, Validity.Dated) => reason.Say(
                $"the expiry time must be later than now and no later than today's close at {rules.Entry.End} Rome time"
            ),
            (Segment.HiCert, _) => reason.Say(
                $"Hi-Cert takes only day, good-till-cancelled, good-till-time, immediate-or-cancel and fill-or-kill orders"
            ),
            (_, Validity.Dated) => reason.Say($"the expiry date must be from {rules.Day.Date} to {LastDate(rules)}"),
            _ => reason.Say($"this segment takes only day, dated, immediate-or-cancel and fill-or-kill orders"),
        };

    private static bool IsInRange(DateOnly date, InstrumentRules rules) =>
        date >= rules.Day.Date && date <= LastDate(rules);

    private static DateOnly LastDate(InstrumentRules rules)
    {
        var assumptions = rules.Day.Rulebook.Assumptions;
        return rules.Day.Date.AddDays(
            rules.Segment == Segment.OrderDriven ? assumptions.AuctionValidityDays : assumptions.ContinuousValidityDays
        );
    }
}
