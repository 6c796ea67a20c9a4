using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// The one walk by which the venue takes many orders off the market. What fits one step is done at once. The rest is
/// queued, and other members are served between the steps.
/// </summary>
internal sealed class Sweeper(MarketState state, Recorder recorder, SweptOrders orders)
{
    public const int OrdersPerStep = 64;

    private const int LooksPerOrder = 16;

    private int _looksLeft;

    /// <summary>Told of each instrument whose orders a close has swept. It says whether it did anything.</summary>
    public Func<Instrument, bool>? OnClosed { get; set; }

    /// <summary>The sweeps of one event share their first step.</summary>
    public void BeginEvent() => _looksLeft = OrdersPerStep * LooksPerOrder;

    public void Begin(Sweep sweep)
    {
        sweep.TimeUs = state.TimetableTimeOf(recorder.TimeUs);
        sweep.LastArrival = state.LastArrival;
        sweep.LastOrderId = state.Counters.LastOrderId;
        if (Walk(sweep, SweepPlace.StartOf(sweep)) != SweepPlace.End)
            recorder.Record(OutcomeKind.SweepQueued, sweep);
    }

    public void Step()
    {
        BeginEvent();
        while (_looksLeft > 0 && state.Sweeps.All is [var sweep, ..])
            recorder.Record(OutcomeKind.SweepProgressed, Walk(sweep, state.Sweeps.Place));
    }

    /// <summary>Takes every step that is left, before the day's orders are moved.</summary>
    public void Finish()
    {
        while (!state.Sweeps.IsEmpty)
            Step();
    }

    /// <summary>For the first timer of an order or a quote that is good till a time, which is due.</summary>
    public void OnExpiryTimer()
    {
        if (FireExpiryTimer() && _looksLeft <= 0)
            Begin(new Sweep(SweepCause.ExpireTime));
    }

    private SweepPlace Walk(in Sweep sweep, SweepPlace from)
    {
        if (sweep.Cause == SweepCause.ExpireTime)
            return WalkTimers() ? SweepPlace.End : from;
        if (sweep.WalksSession)
            return WalkSession(sweep, from.Handle);

        int lastBook = sweep.Instrument == Sweep.Any ? state.Registry.Instruments.Count - 1 : sweep.Instrument;
        for (var place = from; place.Instrument <= lastBook; place = new(place.Instrument + 1, SweepPlace.AtFirstOrder))
        {
            if (_looksLeft <= 0)
                return place;
            _looksLeft--;
            var instrument = state.Registry.Instruments[place.Instrument];
            if (!orders.Reaches(sweep, instrument))
                continue;

            int next = instrument.HasOrders ? WalkBook(sweep, instrument, place.Handle) : OrderStore.None;
            if (next != OrderStore.None)
                return place with { Handle = next };
            if (sweep.Cause == SweepCause.Close && OnClosed?.Invoke(instrument) == true)
                _looksLeft -= LooksPerOrder;
        }

        return SweepPlace.End;
    }

    /// <returns>The order at which the step ended; or none, at the end of the book.</returns>
    private int WalkBook(in Sweep sweep, Instrument instrument, int handle)
    {
        // A quote's sides go together, which must not happen in the middle of the walk.
        if (handle == SweepPlace.AtFirstOrder)
        {
            orders.ClearQuote(instrument);
            Look(sweep, state.Orders[instrument.Quote.Bid]);
            Look(sweep, state.Orders[instrument.Quote.Offer]);
            handle = instrument.FirstInBook();
        }

        while (handle != OrderStore.None && _looksLeft > 0)
        {
            ref readonly var order = ref state.Orders[handle];
            bool sparesLevel =
                sweep.Cause == SweepCause.Collar
                && order.Place == Place.Book
                && !OrdersAtFault.IsOutside(order.Segment, order.Side, order.Price, sweep.Collar);
            handle = sparesLevel ? instrument.FirstAfterLevel(order) : instrument.NextInBook(order);
            Look(sweep, order);
        }

        return handle;
    }

    private SweepPlace WalkSession(in Sweep sweep, int handle)
    {
        if (handle == SweepPlace.AtFirstOrder)
            handle = state.Registry.Sessions[sweep.Session].Orders.First;
        var account = sweep.Account.IsEmpty ? null : state.Risk.FindAccount((ushort)sweep.Firm, sweep.Account);
        while (handle != OrderStore.None && state.Orders[handle].Id <= sweep.LastOrderId && account?.IsEmpty != true)
        {
            if (_looksLeft <= 0)
                return new SweepPlace(0, handle);

            // A quote's other side follows it, and goes with it.
            ref readonly var order = ref state.Orders[handle];
            int next = order.InSession.Next;
            int afterNext = order.Has(OrderFlags.Quote) ? state.Orders[next].InSession.Next : next;
            Look(sweep, order);
            handle = state.Orders.IsLive(next) ? next : afterNext;
        }

        return SweepPlace.End;
    }

    /// <returns>False if the step ended first.</returns>
    private bool WalkTimers()
    {
        while (_looksLeft > 0 && state.Expiries.NextDueUs <= recorder.TimeUs)
            FireExpiryTimer();
        return _looksLeft > 0;
    }

    // No deadline is ever withdrawn, and a restart forgets those that no longer hold. So those count for nothing.
    private bool FireExpiryTimer()
    {
        var deadline = state.Expiries.Take();
        int handle = deadline.Subject;
        if (deadline.Kind == TimerKind.QuoteExpiry)
        {
            var instrument = state.Registry.Instruments[deadline.Subject];
            if (instrument.QuoteTimerUs != deadline.DueUs)
                return false;
            instrument.QuoteTimerUs = 0;
            handle = instrument.LiveQuoteSide(state.Orders);

            // The timer may have been set for an earlier quote.
            if (state.Orders[handle].Expiry != deadline.DueUs)
                state.SetExpiry(state.Orders[handle]);
        }

        bool holds = state.Orders.IsLive(handle) && state.Orders[handle].Expiry == deadline.DueUs;
        if (holds)
            Look(new Sweep(SweepCause.ExpireTime), state.Orders[handle]);
        return holds;
    }

    private void Look(in Sweep sweep, in Order order) => _looksLeft -= orders.TryEnd(sweep, order) ? LooksPerOrder : 1;
}
