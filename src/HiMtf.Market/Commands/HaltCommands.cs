using HiMtf.Market.Commands;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>The commands that stop trading, and start it again.</summary>
internal sealed class HaltCommands(
    MarketState state,
    Recorder recorder,
    WeeklyAuction auction,
    ContinuousMatcher matcher,
    TradingPauses pauses
)
{
    private bool IsAuctionPhase => state.Day.Auction.Contains(state.TimetableTimeOf(recorder.TimeUs));

    /// <summary>An instrument that is resumed by name is let out of its segment's halt too.</summary>
    public Plan Halt(Instrument instrument, bool isHalted)
    {
        var status = instrument.Status;
        var halts = isHalted ? status.Halts | OperatorHalts.OfInstrument : OperatorHalts.None;
        var change = new ValueChange(instrument.Listing.Isin, "halted", status.IsHaltedByOperator, isHalted);
        var plan = Plan.To(() => SetHalts(instrument, halts), change);
        if (isHalted)
            return plan.Cancelling(state.OrdersLostAtHalt(instrument));

        if (status.BreakerUntilUs != 0)
            return plan.Noting("The circuit breaker still halts it. Resume it again to end that early too.");

        return plan.Warning(WarnOfCrossedBooks([instrument]));
    }

    public Plan Halt(Segment segment, bool isHalted)
    {
        List<Instrument> changed = [];
        List<Instrument> withWork = [];
        int haltedBefore = 0;
        int haltedAfter = 0;
        foreach (var instrument in state.Registry.Instruments.Where(each => each.IsListed && each.Segment == segment))
        {
            haltedBefore += instrument.Status.IsHaltedByOperator ? 1 : 0;
            haltedAfter += HaltsAfter(instrument) == OperatorHalts.None ? 0 : 1;
            if (HaltsAfter(instrument) == instrument.Status.Halts)
                continue;
            changed.Add(instrument);
            if (isHalted ? instrument.Queue.Count > 0 : instrument.IsCrossed)
                withWork.Add(instrument);
        }

        var plan = Plan.To(
            CarryOut,
            new ValueChange(Words.Of(segment), "halted", state.HaltedSegments.Contains(segment), isHalted),
            new ValueChange(Words.Of(segment), "instrumentsHalted", haltedBefore, haltedAfter)
        );
        if (isHalted)
            return plan.Cancelling(CancelledOrders.Sum(withWork.Select(state.OrdersLostAtHalt)));

        var resumed = withWork.Where(instrument => HaltsAfter(instrument) == OperatorHalts.None);
        plan = plan.Warning(WarnOfCrossedBooks(resumed));
        return haltedAfter == 0
            ? plan
            : plan.Noting($"Instruments that were halted by name stay halted: {haltedAfter}.");

        OperatorHalts HaltsAfter(Instrument instrument) => instrument.Status.Halts.WithSegmentHalt(isHalted);

        void CarryOut()
        {
            recorder.Record(OutcomeKind.SegmentHaltChanged, new SegmentHalt(segment, isHalted));
            changed.ForEach(instrument => SetHalts(instrument, HaltsAfter(instrument)));
        }
    }

    public Plan EndBreaker(Instrument instrument)
    {
        string isin = instrument.Listing.Isin;
        if (instrument.Status.BreakerUntilUs == 0)
            return CommandResult.Refused($"No circuit breaker halts {isin}.");

        var plan = Plan.To(
            () => matcher.EndBreaker(instrument),
            new ValueChange(isin, "circuitBreaker", true, false),
            new ValueChange(
                isin,
                "dynamicPrice",
                instrument.DynamicPrice.Value,
                matcher.PriceAfterBreaker(instrument).Value
            )
        );
        return instrument.Status.IsHaltedByOperator
            ? plan.Noting("The operator's halt of it stays.")
            : plan.Warning(WarnOfCrossedBooks([instrument]));
    }

    private IEnumerable<string> WarnOfCrossedBooks(IEnumerable<Instrument> resumed)
    {
        var crossed = resumed.Where(each => each.IsCrossed && (each.Segment != Segment.OrderDriven || IsAuctionPhase));
        return crossed
            .Take(CancelledOrders.MaxIds)
            .Select(instrument =>
                $"The book of {instrument.Listing.Isin} is crossed, and trades as soon as it is open."
            );
    }

    private void SetHalts(Instrument instrument, OperatorHalts halts)
    {
        recorder.Record(instrument.Status with { Halts = halts });
        if (instrument.Segment == Segment.OrderDriven && IsAuctionPhase)
            auction.Uncross(instrument);
        else if (halts != OperatorHalts.None)
            pauses.OnHalt(instrument);
        else
            matcher.Open(instrument);
    }
}
