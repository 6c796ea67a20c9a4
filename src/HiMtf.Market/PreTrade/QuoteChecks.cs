using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Market.PreTrade;

/// <summary>The checks of a quote: each side as if it were a day order, and then the spread.</summary>
internal static class QuoteChecks
{
    /// <param name="isExcused">Exceptional circumstances have lifted the spread obligation.</param>
    public static RejectCode Check(in Request quote, InstrumentRules rules, bool isExcused)
    {
        if (rules.PhaseAt(quote.TimetableUs) == Phase.Closed)
            return RejectCode.MarketClosed;
        if (!InstructionCheck.Passes(quote, rules))
            return InstructionCheck.Code;

        var code = FirstOf(CheckSide(quote, Side.Buy, rules), CheckSide(quote, Side.Sell, rules));
        if (HasExpired(quote))
            code = FirstOf(code, RejectCode.Validity);
        if (code != RejectCode.None)
            return code;
        return HasValidSpread(quote, rules, isExcused) ? RejectCode.None : RejectCode.Spread;
    }

    public static Reason Explain(RejectCode code, in Request quote, InstrumentRules rules, Reason reason)
    {
        if (code == RejectCode.MarketClosed)
            return ExplainHours(quote, rules, reason);
        if (!InstructionCheck.Passes(quote, rules))
            return InstructionCheck.Explain(quote, rules, reason);
        if (code == RejectCode.Validity)
            return ExplainExpiry(reason);
        if (code == RejectCode.Spread)
            return ExplainSpread(quote, rules, reason);
        if (CheckSide(quote, Side.Buy, rules) == code)
            return OrderChecks.Explain(quote.SideAsOrder(Side.Buy), rules, reason.Say($"bid: "));
        return OrderChecks.Explain(quote.SideAsOrder(Side.Sell), rules, reason.Say($"offer: "));
    }

    private static RejectCode FirstOf(RejectCode one, RejectCode other) =>
        one.Precedes(other) || other == RejectCode.None ? one : other;

    private static RejectCode CheckSide(in Request quote, Side side, InstrumentRules rules) =>
        quote.HasSide(side) ? OrderChecks.Check(quote.SideAsOrder(side), rules) : RejectCode.None;

    private static bool HasExpired(in Request quote) =>
        quote.Validity == Validity.Dated && quote.ExpireTimeUs <= quote.TimeUs;

    private static bool HasValidSpread(in Request quote, InstrumentRules rules, bool isExcused)
    {
        if (!quote.HasSide(Side.Buy) || !quote.HasSide(Side.Sell))
            return true;
        if (quote.Price >= quote.OfferPrice)
            return false;
        return isExcused || !rules.Spread.IsExceeded(quote.OfferPrice.DistanceTo(quote.Price), quote.OfferPrice);
    }

    private static Reason ExplainHours(in Request quote, InstrumentRules rules, Reason reason)
    {
        if (!rules.Day.IsOpen)
            return SessionTimesCheck.Explain(quote, rules, reason);
        return reason.Say($"quotes are taken from {rules.PreTrading.Start} to {rules.Entry.End} Rome time");
    }

    private static Reason ExplainExpiry(Reason reason) =>
        reason.Say($"ValidUntilTime(62) or QuoteSetValidUntilTime(367) has passed; send a later one, or none");

    private static Reason ExplainSpread(in Request quote, InstrumentRules rules, Reason reason)
    {
        if (quote.Price >= quote.OfferPrice)
            return reason.Say($"the bid of {quote.Price} must be below the offer of {quote.OfferPrice}");
        var lowestBid = rules.Ticks.RoundUp(rules.Spread.Around(quote.OfferPrice).Low);
        reason.Say($"{quote.Price} to {quote.OfferPrice} is more than {rules.Spread} of the offer; ");
        return reason.Say($"with this offer the lowest bid is {lowestBid}");
    }
}
