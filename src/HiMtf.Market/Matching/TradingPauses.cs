using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Starts the two things that stop a certificate's matching: a request for execution, and the circuit breaker.
/// </summary>
internal sealed class TradingPauses(MarketState state, Recorder recorder, OrderReports reports, Notices notices)
{
    /// <summary>Puts the order at the head of the queue, and asks the specialist to confirm its quote.</summary>
    public void RequestExecution(int handle, Price price, int quoteSide)
    {
        var instrument = state.InstrumentOf(state.Orders[handle]);
        long untilUs = recorder.Now.ElapsedUs + (state.Settings.RfeTimeoutMs * RomeTime.UsPerMs);
        reports.PutAtHeadOfQueue(handle, price);
        recorder.Record(instrument.Status with { RfeUntilUs = untilUs });

        var record = recorder.Begin();
        record.Write(new RfeOutcome(state.Counters.LastRfeNumber + 1, recorder.Now.ToMarketUs(untilUs)));
        record.WriteText(instrument.Isin);
        record.WriteText(instrument.Symbol);
        recorder.Record(OutcomeKind.Rfe, record.Written);
        ref readonly var quote = ref state.Orders[quoteSide];
        recorder.TellIfThere(state.Registry.Sessions[quote.Session], state.Ids.TextOf(quote.Attribution));
    }

    /// <summary>Halts the instrument, because a trade would have printed at this price.</summary>
    public void TripBreaker(Instrument instrument, Price price)
    {
        long untilUs = recorder.Now.ElapsedUs + (state.Settings.CircuitBreakerSeconds * RomeTime.UsPerSecond);
        recorder.Record(instrument.Status with { BreakerUntilUs = untilUs, BreakerPrice = price });
        notices.Alert(NoticeKind.CircuitBreaker, instrument, price);
        long move = price.DistanceTo(instrument.DynamicPrice);
        if (state.RulesOf(instrument).StressMove.IsExceeded(move, instrument.DynamicPrice))
            notices.Alert(NoticeKind.StressAlert, instrument, price);
        OnHalt(instrument);
    }

    /// <summary>
    /// A halt ends the wait for the specialist. The orders that can wait for its end keep their places.
    /// </summary>
    public void OnHalt(Instrument instrument)
    {
        if (instrument.Status.IsAwaitingSpecialist)
            recorder.Record(instrument.Status with { RfeUntilUs = 0 });
        foreach (int handle in instrument.Queue.In(state.Orders))
        {
            ref readonly var order = ref state.Orders[handle];
            if (order.Validity.IsImmediate() && !order.AwaitsCancel)
                reports.CancelByVenue(handle, "HALTED: the instrument was halted while the order waited"u8);
        }
    }
}
