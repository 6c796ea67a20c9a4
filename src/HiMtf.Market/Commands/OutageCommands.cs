using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>No trade is backdated. While the venue is down, orders expire and days pass, and matching waits.</summary>
internal sealed class OutageCommands(
    MarketState state,
    Recorder recorder,
    WeeklyAuction auction,
    ContinuousMatcher matcher
)
{
    /// <summary>A start that fails leaves the outage as it is.</summary>
    public void Begin()
    {
        if (!state.IsDown)
            recorder.Record(new OutageChanged(state.TimetableTimeOf(recorder.TimeUs)));
    }

    public void End()
    {
        if (!state.IsDown)
            return;
        recorder.Record(new OutageChanged(DownSinceUs: null));
        if (state.Day.Auction.Contains(state.TimetableTimeOf(recorder.TimeUs)))
            auction.UncrossAll();
        state.Registry.Instruments.ForEach(CatchUp);
    }

    // The timers of a circuit breaker and of a request for execution do nothing during an outage.
    private void CatchUp(Instrument instrument)
    {
        var status = instrument.Status;
        if (IsOver(status.BreakerUntilUs))
            matcher.EndBreaker(instrument);
        else if (IsOver(status.RfeUntilUs))
            matcher.EndRfe(instrument);
        else if (instrument.Segment != Segment.OrderDriven)
            matcher.Open(instrument);
    }

    private bool IsOver(long untilUs) => untilUs != 0 && untilUs <= recorder.Now.ElapsedUs;
}
