using HiMtf.Market.Instruments;
using HiMtf.Market.Requests;
using HiMtf.Market.State;

namespace HiMtf.Market.PreTrade;

/// <summary>The checks of a quote: each side as if it were a day order, and then the spread.</summary>
internal static class QuoteChecks
{
    public static RejectCode Check(in Request quote, InstrumentRules rules, bool isExcused)
    {
        if (rules.PhaseAt(quote.TimetableUs) == Phase.Closed)
            return RejectCode.MarketClosed;
        if (!InstructionCheck.Passes(quote, rules))
            return RejectCode.OrderType;

        var code = FirstOf(Check(quote, Side.Buy, rules), Check(quote, Side.Sell, rules));
        if (quote.Validity == Validity.Dated && quote.ExpireTimeUs <= quote.TimeUs)
            code = FirstOf(code, RejectCode.Validity);
        return code == RejectCode.None && !HasValidSpread(quote, rules, isExcused) ? RejectCode.Spread : code;
    }

    public static Reason Explain(RejectCode code, in Request quote, InstrumentRules rules, Reason reason)
    {
        if (code == RejectCode.MarketClosed)
            return rules.Day.IsOpen
                ? reason.Say($"quotes are taken from {rules.PreTrading.Start} to {rules.Entry.End} Rome time")
                : SessionTimesCheck.Explain(quote, rules, reason);
        if (!InstructionCheck.Passes(quote, rules))
            return InstructionCheck.Explain(quote, rules, reason);
        if (code == RejectCode.Validity)
            return reason.Say(
                $"ValidUntilTime(62) or QuoteSetValidUntilTime(367) has passed; send a later one, or none"
            );
        if (code != RejectCode.Spread)
        {
            var side = Check(quote, Side.Buy, rules) == code ? Side.Buy : Side.Sell;
            return PreTradeChecks.Explain(
                code,
                quote.SideAsOrder(side),
                rules,
                reason.Say($"{(side == Side.Buy ? "bid" : "offer")}: ")
            );
        }

        if (quote.Price >= quote.OfferPrice)
            return reason.Say($"the bid of {quote.Price} must be below the offer of {quote.OfferPrice}");
        var lowest = rules.Ticks.RoundUp(rules.Spread.Around(quote.OfferPrice).Low);
        return reason.Say(
            $"{quote.Price} to {quote.OfferPrice} is more than {rules.Spread} of the offer; with this offer the lowest bid is {lowest}"
        );
    }

    private static RejectCode FirstOf(RejectCode one, RejectCode other) =>
        one.Precedes(other) || other == RejectCode.None ? one : other;

    private static RejectCode Check(in Request quote, Side side, InstrumentRules rules) =>
        quote.HasSide(side) ? PreTradeChecks.CheckTerms(quote.SideAsOrder(side), rules) : RejectCode.None;

    private static bool HasValidSpread(in Request quote, InstrumentRules rules, bool isExcused) =>
        !quote.HasSide(Side.Buy)
        || !quote.HasSide(Side.Sell)
        || (
            quote.Price < quote.OfferPrice
            && (isExcused || !rules.Spread.IsExceeded(quote.OfferPrice.DistanceTo(quote.Price), quote.OfferPrice))
        );
}
