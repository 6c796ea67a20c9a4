using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>
/// Cancels a trade of today, which then counts in no figure. Neither order gets its quantity back. A certificate's
/// trade must be too far from a fair price, and a share's needs only a reason.
/// </summary>
/// <param name="HasReason">The operator has said why.</param>
[StoredAs("cancel-trade")]
internal sealed record CancelTrade(long TradeId, decimal? FairPrice, bool HasReason = false) : Command
{
    public override string InWords(string idPrefix) =>
        $"Cancel trade {idPrefix}{TradeId}{(FairPrice is null ? "" : $", at a fair price of {FairPrice}")}";

    public override Plan PlanOn(MarketParts market)
    {
        var state = market.State;
        if (state.TradeIndexOf(TradeId) is not { } index)
            return CommandResult.NotFound($"trade {TradeId} today");
        var trade = state.Trades[index];
        if (trade.IsCancelled)
            return CommandResult.Refused("The trade has been cancelled already.");

        var first = state.Orders.Read(trade.FirstOrder);
        var plan = PlanToCancel(trade, market);
        if (first.Segment == Segment.HiCert)
            return JudgeByFairPrice(plan, trade, state.RulesOf(state.InstrumentOf(first)));
        if (!HasReason)
            return CommandResult.Refused("A share's trade is cancelled only with a reason.");
        return FairPrice is null
            ? plan
            : plan.Noting("A share's trade has no threshold, so the fair price is not used.");
    }

    private static Plan PlanToCancel(Trade trade, MarketParts market)
    {
        var state = market.State;
        Order[] orders = [state.Orders.Read(trade.FirstOrder), state.Orders.Read(trade.SecondOrder)];
        var instrument = state.InstrumentOf(orders[0]);
        var lastPrice = state.TradesCountingAtClose(instrument).FirstOrDefault(other => other.Id != trade.Id).Price;
        var terms =
            orders[0].Segment == Segment.OrderDriven
                ? market.Auction.TermsWithout(instrument, trade)
                : TermsWithLastPrice(lastPrice, instrument, state);
        var rules = new InstrumentRules(instrument.Listing, terms, state.Day);

        string isin = instrument.Listing.Isin;
        string firms = string.Join(" and ", orders.Select(order => state.Registry.Firms[order.Firm].Name));
        return Plan.To(
                CarryOut,
                new ValueChange($"trade {trade.Id} of {firms} in {isin}", "cancelled", false, true),
                new ValueChange(isin, "referencePrice", instrument.Terms.Reference.Value, terms.Reference.Value)
            )
            .Cancelling(state.CountOutside(instrument, rules.UnroundedCollar))
            .Warning(orders.SelectMany(order => WarnIfNotTold(order, state.Registry)));

        void CarryOut()
        {
            market.Trades.CancelTrade(trade);
            market.Notices.Alert(NoticeKind.TradeCancelled, instrument, trade.Price);
            if (instrument.Status.LastPrice.Exists)
                market.Recorder.Record(instrument.Status with { LastPrice = lastPrice });
            if (terms != instrument.Terms)
                market.Recorder.Record(terms);
            market.Cancels.EnforcePriceLimits(instrument);
            market.Notices.TellOfBreachesIfClosed(instrument);
        }
    }

    // After the close the trade may have become the reference price, unless an operator has set another since.
    private static InstrumentTerms TermsWithLastPrice(Price lastPrice, Instrument instrument, MarketState state)
    {
        var terms = instrument.Terms;
        var withoutTrades = instrument.Status.ReferenceWithoutTrades;
        bool isAtClosingPrice = terms.Reference == state.TradesCountingAtClose(instrument).FirstOrDefault().Price;
        if (withoutTrades.Exists && isAtClosingPrice)
            terms.Reference = lastPrice.Exists ? lastPrice : withoutTrades;
        return terms;
    }

    private static IEnumerable<string> WarnIfNotTold(Order order, Registry registry)
    {
        var session = registry.Sessions[order.Session];
        var firm = registry.Firms[order.Firm];
        if ((session.Firm != firm || !session.IsListed) && firm.DropCopies.Count == 0)
            yield return $"{session.Membership.CompId} has left {firm.Name}, so no report will tell that firm.";
    }

    private Plan JudgeByFairPrice(Plan plan, Trade trade, InstrumentRules rules)
    {
        if (rules.Segment != Segment.HiCert)
            return CommandResult.Refused(
                $"{rules.Listing.Isin} has left Hi-Cert since this trade, so no threshold applies. "
                    + "List it there again first."
            );
        if (FairPrice is not { } fairPrice)
            return CommandResult.Refused(
                "A certificate's trade is judged against a fair price. Give it as referencePrice."
            );
        if (!Listing.IsValidReference(fairPrice))
            return CommandResult.Refused(Listing.ReferenceRule);

        var fair = Price.From(fairPrice);
        var row = rules.Day.Rulebook.Tables.ErrorTrades.On(rules.Day.Date).RowFor(fairPrice);
        var threshold = (trade.Price > fair ? row.UpPercent : row.DownPercent).For(rules.Listing.Class);
        string percent = FormattableString.Invariant($"{threshold.Value}%");
        if (!threshold.IsExceeded(trade.Price.DistanceTo(fair), fair))
            return CommandResult.Refused($"The trade at {trade.Price} is within {percent} of {fair}, so it stands.");

        string distance = PriceWarnings.Distance(trade.Price, fair);
        plan = plan.Noting($"The trade at {trade.Price} is {distance} {fair}, and the threshold is {percent}.");
        return PriceWarnings.OfPrice(fair, rules) is { } doubt ? plan.Warning(doubt) : plan;
    }
}
