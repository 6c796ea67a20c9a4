using HiMtf.Market.Instruments;
using HiMtf.Market.Matching;
using HiMtf.Market.Prices;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Auction;

/// <summary>
/// The Order Driven segment: its uncrossing, and what follows from it for the reference price and the collar.
/// </summary>
internal sealed class WeeklyAuction(
    MarketState state,
    Recorder recorder,
    TradeReports trades,
    VenueCancels venueCancels,
    OrderExpiry expiry
)
{
    /// <summary>
    /// Trades all that can trade at the theoretical price, by price and then time. A halted share sits it out.
    /// </summary>
    public void Uncross(Instrument share)
    {
        var theoretical = share.Status.IsHalted ? default : TheoreticalPrice.Of(share);
        long left = theoretical.Quantity;
        while (left > 0)
        {
            int buy = share.Bids[0].Orders.First;
            int sell = share.Offers[0].Orders.First;
            long quantity = Math.Min(state.Orders[buy].Leaves, state.Orders[sell].Leaves);
            trades.Cross(buy, sell, theoretical.Price, quantity);
            left -= quantity;
        }

        if (!state.IsFrozen(share, recorder.TimeUs))
            venueCancels.CancelAfterAuction(share);
        if (HasReachedResetTurnover(share))
            StartYear(share, state.Day.Date);
    }

    public void EndPhase(Instrument share)
    {
        venueCancels.CancelAfterAuction(share);
        expiry.ExpireBefore(share, state.Day.NextAuctionDay);
    }

    /// <summary>A new holiday can take away the auction that a dated order was waiting for.</summary>
    public void EndDay(Instrument share) => expiry.ExpireBefore(share, state.Day.Date.AddDays(1), spareUndated: true);

    public void StartDay(Instrument share)
    {
        var terms = share.Terms;
        var assumptions = state.Assumptions;
        if (!terms.Year.IsSet || state.Day.Date < terms.Year.PeriodEnd(assumptions))
            return;
        if (terms.Year.IsInLastPeriod(assumptions))
        {
            StartYear(share, state.Day.Date);
            return;
        }

        var collar = state.RulesOf(share).Collar;
        if (terms.Year.PeriodQuantity < share.Listing.MinPeriodVolume && collar != Percent.Unlimited)
            terms.Collar = Percent.From(collar.Value + assumptions.CollarStepPercent);
        terms.Year = terms.Year with { PeriodsEnded = terms.Year.PeriodsEnded + 1, PeriodQuantity = 0 };
        recorder.Record(terms);
    }

    /// <summary>Cancels the orders that a new reference price or collar has left outside.</summary>
    public void EnforceCollar(Instrument share)
    {
        if (share.Segment != Segment.OrderDriven || !share.HasOrders)
            return;

        var collar = state.RulesOf(share).UnroundedCollar;
        venueCancels.CancelOutside(share, collar, "PRICE_COLLAR: the order lies outside the new collar"u8);
    }

    private static bool HasReachedResetTurnover(Instrument share) =>
        share.Listing.ResetTurnover is { } turnover
        && share.Terms.Year.Turnover >= (Int128)(turnover * Price.UnitsPerWhole);

    private void StartYear(Instrument share, DateOnly date)
    {
        var mean = share.Terms.Year.MeanPrice();
        recorder.Record(
            share.Terms with
            {
                Reference = mean.Exists ? mean : share.Terms.Reference,
                Collar = default,
                Year = new() { Start = date },
            }
        );
        EnforceCollar(share);
    }
}
