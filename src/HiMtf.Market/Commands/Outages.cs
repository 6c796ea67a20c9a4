using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>
/// The venue is down from now on. No trade is backdated: orders expire and days pass, and matching waits. A start that
/// fails leaves the outage as it is.
/// </summary>
[StoredAs("begin-outage")]
internal sealed record BeginOutage : Command
{
    public override string InWords(string idPrefix) => "Begin an outage";

    public override Plan PlanOn(MarketParts market) =>
        market.State.IsDown
            ? CommandResult.Done
            : Plan.To(() => market.Recorder.Record(new OutageChanged(market.NowUs)));
}

/// <summary>What could not trade during the outage does so now, if its hours allow.</summary>
[StoredAs("end-outage")]
internal sealed record EndOutage : Command
{
    public override string InWords(string idPrefix) => "End the outage";

    public override Plan PlanOn(MarketParts market) =>
        market.State.IsDown ? Plan.To(() => End(market)) : CommandResult.Done;

    private static void End(MarketParts market)
    {
        market.Recorder.Record(new OutageChanged(DownSinceUs: null));
        if (market.State.Day.Auction.Contains(market.NowUs))
            market.Auction.UncrossAll();
        market.State.Registry.Instruments.ForEach(instrument => CatchUp(instrument, market));
    }

    // The timers of a circuit breaker and of a request for execution do nothing during an outage.
    private static void CatchUp(Instrument instrument, MarketParts market)
    {
        if (IsOver(instrument.Status.BreakerUntilUs))
            market.Matcher.EndBreaker(instrument);
        else if (IsOver(instrument.Status.RfeUntilUs))
            market.Matcher.EndRfe(instrument);
        else if (instrument.Segment != Segment.OrderDriven)
            market.Matcher.Open(instrument);

        bool IsOver(long untilUs) => untilUs != 0 && untilUs <= market.Recorder.Now.ElapsedUs;
    }
}

/// <summary>
/// After a repair or a restore: later ids start above these, since members may have seen ids that the journal lost.
/// </summary>
[StoredAs("skip-ids")]
internal sealed record SkipIds(long LastOrderId, long LastExecId, long LastTradeId) : Command
{
    public override string InWords(string idPrefix) => $"Skip the ids up to {LastOrderId}";

    public override Plan PlanOn(MarketParts market)
    {
        var counters = market.State.Counters;
        counters.LastOrderId = Math.Max(counters.LastOrderId, LastOrderId);
        counters.LastExecId = Math.Max(counters.LastExecId, LastExecId);
        counters.LastTradeId = Math.Max(counters.LastTradeId, LastTradeId);
        counters.LastRfeNumber += counters.LastExecId - market.State.Counters.LastExecId;
        return Plan.To(() => market.Recorder.Record(OutcomeKind.IdsSkipped, counters));
    }
}
