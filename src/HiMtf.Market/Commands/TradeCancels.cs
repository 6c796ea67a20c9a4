using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>
/// Cancels a trade of today, which then counts in no figure. Neither order gets its quantity back. A certificate's
/// trade must be too far from a fair price, and a share's needs only a reason.
/// </summary>
internal sealed class TradeCancels(
    MarketState state,
    Recorder recorder,
    TradeReports trades,
    WeeklyAuction auction,
    VenueCancels cancels,
    Notices notices
)
{
    public Plan Cancel(CancelTrade cancel)
    {
        if (state.TradeIndexOf(cancel.TradeId) is not { } index)
            return CommandResult.NotFound($"trade {cancel.TradeId} today");
        var trade = state.Trades[index];
        Order[] orders = [state.Orders.Read(trade.FirstOrder), state.Orders.Read(trade.SecondOrder)];
        var instrument = state.InstrumentOf(orders[0]);
        bool isCertificate = orders[0].Segment == Segment.HiCert;
        if (FindFault(trade, instrument, cancel, isCertificate) is { } fault)
            return CommandResult.Refused(fault);

        var lastPrice = state.TradesCountingAtClose(instrument).FirstOrDefault(other => other.Id != trade.Id).Price;
        var terms = TermsWithout(trade, instrument, orders[0].Segment, lastPrice);
        var rules = new InstrumentRules(instrument.Listing, terms, state.Day);
        string isin = instrument.Listing.Isin;
        string subject = $"trade {trade.Id} of {FirmOf(orders[0]).Name} and {FirmOf(orders[1]).Name} in {isin}";
        var plan = Plan.To(
                CarryOut,
                new ValueChange(subject, "cancelled", false, true),
                new ValueChange(isin, "referencePrice", instrument.Terms.Reference.Value, terms.Reference.Value)
            )
            .Cancelling(state.CountOutside(instrument, rules.UnroundedCollar))
            .Warning(orders.SelectMany(WarnIfNotTold));
        bool hasIdlePrice = !isCertificate && cancel.FairPrice is not null;
        return hasIdlePrice ? plan.Noting("A share's trade has no threshold, so the fair price is not used.") : plan;

        void CarryOut()
        {
            trades.CancelTrade(trade);
            notices.Alert(NoticeKind.TradeCancelled, instrument, trade.Price);
            if (instrument.Status.LastPrice.Exists)
                recorder.Record(instrument.Status with { LastPrice = lastPrice });
            if (terms != instrument.Terms)
                recorder.Record(terms);
            cancels.EnforcePriceLimits(instrument);
            notices.TellOfBreachesIfClosed(instrument);
        }
    }

    /// <param name="tradedIn">The instrument's segment at the time of the trade.</param>
    /// <param name="lastPrice">That of the last other trade which counts at the close; or none.</param>
    private InstrumentTerms TermsWithout(in Trade trade, Instrument instrument, Segment tradedIn, Price lastPrice)
    {
        if (tradedIn == Segment.OrderDriven)
            return auction.TermsWithout(instrument, trade);

        // After the close the trade may have become the reference price, unless an operator has set another since.
        var terms = instrument.Terms;
        var withoutTrades = instrument.Status.ReferenceWithoutTrades;
        bool isAtClosingPrice = terms.Reference == state.TradesCountingAtClose(instrument).FirstOrDefault().Price;
        if (withoutTrades.Exists && isAtClosingPrice)
            terms.Reference = lastPrice.Exists ? lastPrice : withoutTrades;
        return terms;
    }

    private Firm FirmOf(in Order order) => state.Registry.Firms[order.Firm];

    private IEnumerable<string> WarnIfNotTold(Order order)
    {
        var session = state.Registry.Sessions[order.Session];
        var firm = FirmOf(order);
        if ((session.Firm != firm || !session.IsListed) && firm.DropCopies.Count == 0)
            yield return $"{session.Membership.CompId} has left {firm.Name}, so no report will tell that firm.";
    }

    private string? FindFault(in Trade trade, Instrument instrument, CancelTrade cancel, bool isCertificate)
    {
        if (trade.IsCancelled)
            return "The trade has been cancelled already.";
        if (!isCertificate)
            return cancel.HasReason ? null : "A share's trade is cancelled only with a reason.";
        if (instrument.Segment != Segment.HiCert)
            return $"{instrument.Listing.Isin} has left Hi-Cert since this trade, so no threshold applies. "
                + "List it there again first.";
        if (cancel.FairPrice is not { } fairPrice)
            return "A certificate's trade is judged against a fair price. Give it as referencePrice.";
        if (!Listing.IsValidReference(fairPrice))
            return Listing.ReferenceRule;

        var fair = Price.From(fairPrice);
        var row = state.Day.Rulebook.Tables.ErrorTrades.On(state.Day.Date).RowFor(fairPrice);
        var threshold = (trade.Price > fair ? row.UpPercent : row.DownPercent).For(instrument.Listing.Class);
        if (threshold.IsExceeded(trade.Price.DistanceTo(fair), fair))
            return null;
        return FormattableString.Invariant(
            $"The trade at {trade.Price} is within {threshold.Value}% of {fair}, so it stands."
        );
    }
}
