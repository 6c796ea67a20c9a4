using HiMtf.Market.Instruments;
using HiMtf.Market.Matching;
using HiMtf.Market.Prices;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Auction;

/// <summary>The Order Driven segment: its uncrossing, and what follows from it for the reference price and the collar.</summary>
internal sealed class WeeklyAuction(
    MarketState state,
    Recorder recorder,
    TradeReports trades,
    VenueCancels venueCancels
)
{
    /// <summary>Trades all that can trade at the theoretical price, by price and then time. A halted share sits it out.</summary>
    public void Uncross(Instrument share)
    {
        var theoretical = share.Status.IsHalted ? default : TheoreticalPrice.Of(share);
        for (long left = theoretical.Quantity, quantity; left > 0; left -= quantity)
        {
            int buy = share.Bids[0].Orders.First,
                sell = share.Offers[0].Orders.First;
            quantity = Math.Min(state.Orders[buy].Leaves, state.Orders[sell].Leaves);
            trades.Cross(buy, sell, theoretical.Price, quantity);
        }

        if (!state.IsFrozen(share, recorder.TimeUs))
            venueCancels.CancelAfterAuction(share);
        if (
            share.Listing.ResetTurnover is { } turnover
            && share.Terms.Year.Turnover >= (Int128)(turnover * Price.UnitsPerWhole)
        )
            StartYear(share, state.Day.Date);
    }

    public void EndPhase(Instrument share)
    {
        venueCancels.CancelAfterAuction(share);
        venueCancels.ExpireBefore(share, state.Day.NextAuctionDay);
    }

    /// <summary>A new holiday can take away the auction that a dated order was waiting for.</summary>
    public void EndDay(Instrument share) =>
        venueCancels.ExpireBefore(share, state.Day.Date.AddDays(1), spareUndated: true);

    public void StartDay(Instrument share)
    {
        var (terms, assumptions) = (share.Terms, state.Assumptions);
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
        // The collar before rounding, so that an order which is merely off a new tick stays.
        if (share is { Segment: Segment.OrderDriven, HasOrders: true } && state.RulesOf(share) is var rules)
            venueCancels.CancelOutside(
                share,
                rules.Collar.Around(rules.Reference),
                "PRICE_COLLAR: the order lies outside the new collar"u8
            );
    }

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
