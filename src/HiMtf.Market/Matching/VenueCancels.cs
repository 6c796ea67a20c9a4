using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Takes orders off the market because the venue says so.</summary>
internal sealed class VenueCancels(MarketState state, OrderReports reports, QuoteReports quotes, Sweeper sweeper)
{
    /// <summary>A side of a quote takes the other with it.</summary>
    public void Cancel(in Order order, ReadOnlySpan<byte> reason)
    {
        if (order.Has(OrderFlags.Quote))
            quotes.Withdraw(state.InstrumentOf(order), QuoteStatus.Removed, reason);
        else
            reports.CancelByVenue(order.Handle, reason);
    }

    /// <summary>Cancels the orders that a new reference price or collar has left where they may not be.</summary>
    public void EnforcePriceLimits(Instrument instrument)
    {
        if (!instrument.HasOrders)
            return;
        var collar = state.RulesOf(instrument).UnroundedCollar;
        if (OrdersAtFault.MayHaveOutside(instrument, collar))
            sweeper.Begin(new Sweep(SweepCause.Collar) { Instrument = instrument.Index, Collar = collar });
    }

    /// <summary>Cancels the orders in the instruments that these limits restrict.</summary>
    public void EnforceRestrictions(IEnumerable<RiskLimit> limits)
    {
        foreach (var (scope, instrument, session) in state.FindRestricted(limits))
        {
            var sweep = new Sweep(SweepCause.Restriction) { Instrument = instrument.Index, Session = session.Index };
            sweep.SetAccount(scope.Account);
            sweeper.Begin(sweep);
        }
    }

    /// <param name="account">Only this account's orders and quotes; or null for all.</param>
    public void CancelAll(MemberSession session, SweepCause cause, string? account = null)
    {
        var sweep = new Sweep(cause) { Firm = session.Firm.Index, Session = session.Index };
        sweep.SetAccount(account);
        sweeper.Begin(sweep);
    }
}
