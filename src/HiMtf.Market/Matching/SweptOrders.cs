using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Says which orders a sweep takes, and takes them off the market in the words of its cause.</summary>
internal sealed class SweptOrders(MarketState state, Recorder recorder, OrderReports reports, QuoteReports quotes)
{
    private static ReadOnlySpan<byte> DeferredText =>
        "Cancelled on disconnect, kill switch or risk action, which had to wait for the auction"u8;

    /// <summary>Whether a live order only awaits its cancel or its expiry.</summary>
    public bool IsTaken(in Order order) => order.AwaitsCancel || FindSweep(order) >= 0;

    /// <summary>Ends such an order out of turn, because something is about to use it.</summary>
    /// <returns>False for any other order.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryEnd(in Order order) => (order.AwaitsCancel || !state.Sweeps.IsEmpty) && EndIfTaken(order);

    /// <summary>Likewise for an instrument's quote, by which other orders are priced and made to wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ClearQuote(Instrument instrument)
    {
        if (state.Sweeps.IsEmpty)
            return;
        EndIfTaken(state.Orders[instrument.Quote.Bid]);
        EndIfTaken(state.Orders[instrument.Quote.Offer]);
    }

    /// <summary>Likewise for a whole book, which is about to uncross.</summary>
    public void ClearBook(Instrument share)
    {
        if (state.Sweeps.IsEmpty && state.SessionsNeedingSteps.Count == 0)
            return;
        for (int handle = share.FirstInBook(); handle != OrderStore.None; )
        {
            ref readonly var order = ref state.Orders[handle];
            handle = share.NextInBook(order);
            EndIfTaken(order);
        }
    }

    /// <summary>Ends an order if this sweep takes it. An earlier cause comes first.</summary>
    public bool TryEnd(in Sweep sweep, in Order order)
    {
        if (!order.IsLive || !Takes(sweep, order))
            return false;
        if (!TryEnd(order))
            End(sweep, order);
        return true;
    }

    /// <summary>Whether a sweep has anything to look for in a book.</summary>
    public bool Reaches(in Sweep sweep, Instrument instrument) =>
        sweep.Cause switch
        {
            SweepCause.Close => instrument.Segment != Segment.OrderDriven
                && state.RulesOf(instrument).Entry.EndUs <= state.TimetableTimeOf(sweep.TimeUs),
            SweepCause.AuctionEnd or SweepCause.MissedAuction or SweepCause.Uncrossing => instrument.Segment
                == Segment.OrderDriven,
            _ => true,
        };

    private static ReadOnlySpan<byte> TextOf(SweepCause cause) =>
        cause switch
        {
            SweepCause.MissedAuction => "There was no auction this week, as the venue was down for the whole phase"u8,
            SweepCause.Collar => "PRICE_COLLAR: the order lies outside the new collar"u8,
            SweepCause.Restriction => "RISK_LIMIT: the instrument is now restricted"u8,
            SweepCause.Suspension => "The firm has been suspended"u8,
            SweepCause.OwnSuspension => "The firm has suspended itself"u8,
            SweepCause.RiskBreach => "RISK_LIMIT: cancelled after a breach of a risk limit"u8,
            SweepCause.Disconnect => OrderReports.DisconnectText,
            _ => default,
        };

    private static bool IsAnyOr(int named, int index) => named == Sweep.Any || named == index;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool EndIfTaken(in Order order)
    {
        if (!order.IsLive)
            return false;
        if (order.AwaitsCancel)
        {
            reports.CancelSelected(order.Handle);
            return true;
        }

        int index = FindSweep(order);
        if (index >= 0)
            End(state.Sweeps.All[index], order);
        return index >= 0;
    }

    private int FindSweep(in Order order)
    {
        var sweeps = state.Sweeps.All;
        for (int index = 0; index < sweeps.Length; index++)
        {
            if (Takes(sweeps[index], order))
                return index;
        }

        return -1;
    }

    private bool Takes(in Sweep sweep, in Order order)
    {
        if (sweep.Cause == SweepCause.ExpireTime)
            return Expiry.IsInstant(order.Expiry) && order.Expiry <= recorder.TimeUs;

        bool isInScope =
            IsAnyOr(sweep.Session, order.Session)
            && IsAnyOr(sweep.Instrument, order.Instrument)
            && IsAnyOr(sweep.Firm, order.Firm)
            && (sweep.Account.IsEmpty || sweep.Account.SequenceEqual(state.AccountOf(order)));
        if (!isInScope || order.Arrival > sweep.LastArrival || !Reaches(sweep, state.InstrumentOf(order)))
            return false;

        return sweep.Cause switch
        {
            SweepCause.Close => order.EndsBefore(state.Day.NextOpenDay),
            SweepCause.AuctionEnd or SweepCause.MissedAuction => HasWaitedForAuction(order)
                || order.EndsBefore(state.Day.NextAuctionDay),
            SweepCause.DayEnd => EndsWithDay(order),
            SweepCause.Uncrossing => HasWaitedForAuction(order),
            SweepCause.Collar => OrdersAtFault.IsOutside(order.Segment, order.Side, order.Price, sweep.Collar),
            _ => !order.Has(OrderFlags.GoesAfterAuction) || !MustWait(sweep, order),
        };
    }

    // A new holiday can take away the auction that a dated order was waiting for. An instrument that was listed again
    // after its close, or a rulebook of format 1, can have missed the close.
    private bool EndsWithDay(in Order order) =>
        order.Segment == Segment.OrderDriven
            ? order.HasDate && order.EndsBefore(state.Day.Date.AddDays(1))
            : order.EndsBefore(state.Day.NextOpenDay);

    private bool IsFrozen(in Order order) => state.IsFrozen(state.InstrumentOf(order), recorder.TimeUs);

    private bool HasWaitedForAuction(in Order order) => order.Has(OrderFlags.GoesAfterAuction) && !IsFrozen(order);

    // A sweep that began before the book froze has taken its orders already.
    private bool MustWait(in Sweep sweep, in Order order) =>
        sweep.SparesFrozenBooks && sweep.TimeUs >= state.Day.AuctionEntry.EndUs && IsFrozen(order);

    private void End(in Sweep sweep, in Order order)
    {
        var text = TextOf(sweep.Cause);
        bool expires = sweep.Cause <= SweepCause.ExpireTime;
        if (order.Has(OrderFlags.Quote))
            quotes.Withdraw(state.InstrumentOf(order), expires ? QuoteStatus.Expired : QuoteStatus.Removed, text);
        else if (HasWaitedForAuction(order))
            reports.CancelUncounted(order.Handle, DeferredText);
        else if (expires)
            reports.Expire(order.Handle, text);
        else if (sweep.Cause == SweepCause.Collar)
            reports.CancelByVenue(order.Handle, text);
        else if (MustWait(sweep, order))
            recorder.Record(OutcomeKind.CancelDeferred, new CancelDeferred(order.Handle));
        else
            reports.CancelUncounted(order.Handle, text);
    }
}
