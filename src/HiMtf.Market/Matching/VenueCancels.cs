using HiMtf.Market.Exposure;
using HiMtf.Market.Instruments;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Takes orders off the market because the venue says so.</summary>
internal sealed class VenueCancels(MarketState state, OrderReports reports, QuoteReports quotes)
{
    private static ReadOnlySpan<byte> DeferredText =>
        "Cancelled on disconnect, kill switch or risk action, which had to wait for the auction"u8;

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
        foreach (int handle in state.FindOutside(instrument, state.RulesOf(instrument)))
        {
            if (state.Orders.IsLive(handle))
                Cancel(state.Orders[handle], "PRICE_COLLAR: the order lies outside the new collar"u8);
        }
    }

    /// <summary>Cancels the orders in the instruments that these limits restrict.</summary>
    public void EnforceRestrictions(IEnumerable<RiskLimit> limits)
    {
        var reason = "RISK_LIMIT: the instrument is now restricted"u8;
        foreach (int handle in state.FindRestricted(limits).Where(state.Orders.IsLive))
        {
            if (state.Orders[handle].Has(OrderFlags.Quote))
                Cancel(state.Orders[handle], reason);
            else
                reports.CancelOnceUnfrozen(handle, reason);
        }
    }

    public void CancelAll(MemberSession session, ReadOnlySpan<byte> reason)
    {
        WithdrawQuotes(session, reason);
        while (session.Orders.First != OrderStore.None)
            reports.CancelUncounted(session.Orders.First, reason);
    }

    /// <param name="scope">Only the orders and quotes in this risk scope; or null for all.</param>
    public void CancelOnceUnfrozen(MemberSession session, ReadOnlySpan<byte> reason, RiskScope? scope = null)
    {
        WithdrawQuotes(session, reason, scope);
        foreach (int handle in session.Orders.In(state.Orders))
        {
            if (IsIn(scope, state.Orders[handle]))
                reports.CancelOnceUnfrozen(handle, reason);
        }
    }

    /// <summary>Cancels what is left of the orders whose cancel came while the book was frozen.</summary>
    public void CancelAfterAuction(Instrument share)
    {
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            ref readonly var book = ref share.Book(side);
            for (int rank = book.Depth - 1; rank >= 0; rank--)
            {
                foreach (int handle in book[rank].Orders.In(state.Orders))
                {
                    if (state.Orders[handle].Has(OrderFlags.GoesAfterAuction))
                        reports.CancelUncounted(handle, DeferredText);
                }
            }
        }
    }

    // A quote's two sides go together, so the walk goes on from the last side that has stayed.
    public void WithdrawQuotes(MemberSession session, ReadOnlySpan<byte> reason, RiskScope? scope = null)
    {
        int kept = OrderStore.None;
        int handle = session.Quotes.First;
        while (handle != OrderStore.None)
        {
            ref readonly var side = ref state.Orders[handle];
            if (IsIn(scope, side))
                quotes.Withdraw(state.InstrumentOf(side), QuoteStatus.Removed, reason);
            else
                kept = handle;
            handle = kept == OrderStore.None ? session.Quotes.First : state.Orders[kept].InGroup.Next;
        }
    }

    private bool IsIn(RiskScope? scope, in Order order) =>
        scope is null || state.RiskLedger.ScopesOf(order).Contains(scope);
}
