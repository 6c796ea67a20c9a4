using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// The Order Driven segment: its uncrossing, and what follows from it for the reference price and the collar.
/// </summary>
internal sealed class WeeklyAuction(
    MarketState state,
    Recorder recorder,
    TradeReports trades,
    VenueCancels venueCancels,
    Sweeper sweeper,
    SweptOrders swept
)
{
    public void UncrossAll()
    {
        foreach (var instrument in state.Registry.Instruments)
        {
            if (instrument.Segment == Segment.OrderDriven)
                Trade(instrument);
        }

        sweeper.Begin(new Sweep(SweepCause.Uncrossing));
    }

    public void Uncross(Instrument share)
    {
        Trade(share);
        sweeper.Begin(new Sweep(SweepCause.Uncrossing) { Instrument = share.Index });
    }

    public void StartDay(Instrument share)
    {
        var terms = share.Terms;
        var settings = state.Settings;
        if (!terms.Year.IsSet || state.Day.Date < terms.Year.PeriodEnd(settings))
            return;
        if (terms.Year.IsInLastPeriod(settings))
        {
            StartYear(share);
            return;
        }

        var collar = state.RulesOf(share).Collar;
        if (terms.Year.PeriodQuantity < share.Listing.MinPeriodVolume && collar != Percent.Unlimited)
            terms.Collar = Percent.From(collar.Value + settings.CollarStepPercent);
        terms.Year = terms.Year with { PeriodsEnded = terms.Year.PeriodsEnded + 1, PeriodQuantity = 0 };
        recorder.Record(terms);
    }

    /// <summary>A share's terms as they would be if one of today's trades had not been made.</summary>
    public InstrumentTerms TermsWithout(Instrument share, in Trade trade)
    {
        var now = share.Terms;
        var beforeReset = share.Undo.TermsBeforeReset;
        if (!beforeReset.Year.IsSet)
            return now with { Year = now.Year.Without(trade.Price, trade.Quantity) };

        var terms = beforeReset with { Year = beforeReset.Year.Without(trade.Price, trade.Quantity) };
        if (HasReachedResetTurnover(share, terms.Year))
            terms = ForNewYear(terms);

        // What the operator has set since the auction stays.
        if (trade.Id <= share.Undo.LastTradeBeforeReference)
            terms.Reference = now.Reference;
        if (now.Collar != default)
            terms.Collar = now.Collar;
        return terms;
    }

    private static bool HasReachedResetTurnover(Instrument share, in ObservationYear year) =>
        share.Listing.ResetTurnover is { } turnover && year.Turnover >= (Int128)(turnover * Price.UnitsPerWhole);

    /// <summary>
    /// Trades all that can trade at the theoretical price, by price and then time. A halted share sits it out, and so
    /// do all while the venue is down.
    /// </summary>
    private void Trade(Instrument share)
    {
        bool canTrade = share.IsCrossed && !share.Status.IsHalted && !state.IsDown;
        if (canTrade)
            swept.ClearBook(share);
        var theoretical = canTrade ? TheoreticalPrice.Of(share) : default;
        long left = theoretical.Quantity;
        while (left > 0)
        {
            int buy = share.Bids[0].Orders.First;
            int sell = share.Offers[0].Orders.First;
            long quantity = Math.Min(state.Orders[buy].Leaves, state.Orders[sell].Leaves);
            trades.Cross(buy, sell, theoretical.Price, quantity);
            left -= quantity;
        }

        if (!HasReachedResetTurnover(share, share.Terms.Year))
            return;
        recorder.Record(new TurnoverEndsYear(share.Index));
        StartYear(share);
    }

    private InstrumentTerms ForNewYear(in InstrumentTerms terms)
    {
        var mean = terms.Year.MeanPrice();
        return terms with
        {
            Reference = mean.Exists ? mean : terms.Reference,
            Collar = default,
            Year = new() { Start = state.Day.Date },
        };
    }

    private void StartYear(Instrument share)
    {
        recorder.Record(ForNewYear(share.Terms));
        venueCancels.EnforcePriceLimits(share);
    }
}
