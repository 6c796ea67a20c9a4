using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>An instrument that is resumed by name is let out of its segment's halt too.</summary>
[StoredAs("halt-instrument")]
internal sealed record HaltInstrument(string Isin, bool IsHalted) : Command
{
    public override bool OnlyStopsTrading() => IsHalted;

    public override string InWords(string idPrefix) => $"{Halts.Verb(IsHalted)} {Isin}";

    public override Plan PlanOn(MarketParts market) => market.WithInstrument(Isin, found => PlanFor(found, market));

    private Plan PlanFor(Instrument instrument, MarketParts market)
    {
        var status = instrument.Status;
        var halts = IsHalted ? status.Halts | OperatorHalts.OfInstrument : OperatorHalts.None;
        var change = new ValueChange(Isin, "halted", status.IsHaltedByOperator, IsHalted);
        var plan = Plan.To(() => market.SetHalts(instrument, halts), change);
        if (IsHalted)
            return plan.Halting(market, [instrument]);
        if (status.BreakerUntilUs != 0)
            return plan.Noting("The circuit breaker still halts it. Resume it again to end that early too.");
        return plan.Opening(market, [instrument]);
    }
}

/// <summary>Ends the operator's halt; or if there is none, the circuit breaker's.</summary>
[StoredAs("resume-instrument")]
internal sealed record ResumeInstrument(string Isin) : Command
{
    public override string InWords(string idPrefix) => $"Resume {Isin}";

    public override Plan PlanOn(MarketParts market)
    {
        var status = market.State.Registry.FindInstrument(Isin)?.Status;
        if (status is { IsHalted: true, IsHaltedByOperator: false })
            return new EndBreaker(Isin).PlanOn(market).Warning($"This ends the circuit breaker of {Isin} early.");
        return new HaltInstrument(Isin, IsHalted: false).PlanOn(market);
    }
}

/// <summary>Its end leaves halted those instruments that were halted one by one.</summary>
[StoredAs("halt-segment")]
internal sealed record HaltSegment(Segment Segment, bool IsHalted) : Command
{
    public override bool OnlyStopsTrading() => IsHalted;

    public override string InWords(string idPrefix) => $"{Halts.Verb(IsHalted)} the segment {Words.Of(Segment)}";

    public override Plan PlanOn(MarketParts market)
    {
        var state = market.State;
        List<Instrument> changed = [];
        List<Instrument> withOrders = [];
        int haltedBefore = 0;
        int haltedAfter = 0;
        foreach (var instrument in state.Registry.Instruments.Where(each => each.IsListed && each.Segment == Segment))
        {
            haltedBefore += instrument.Status.IsHaltedByOperator ? 1 : 0;
            haltedAfter += HaltsAfter(instrument) == OperatorHalts.None ? 0 : 1;
            if (HaltsAfter(instrument) == instrument.Status.Halts)
                continue;
            changed.Add(instrument);
            if (instrument.HasOrders)
                withOrders.Add(instrument);
        }

        var plan = Plan.To(
            CarryOut,
            new ValueChange(Words.Of(Segment), "halted", state.HaltedSegments.Contains(Segment), IsHalted),
            new ValueChange(Words.Of(Segment), "instrumentsHalted", haltedBefore, haltedAfter)
        );
        if (IsHalted)
            return plan.Halting(market, withOrders);

        plan = plan.Opening(market, withOrders.FindAll(instrument => HaltsAfter(instrument) == OperatorHalts.None));
        return haltedAfter == 0
            ? plan
            : plan.Noting($"Instruments that were halted by name stay halted: {haltedAfter}.");

        void CarryOut()
        {
            market.Recorder.Record(OutcomeKind.SegmentHaltChanged, new SegmentHalt(Segment, IsHalted));
            changed.ForEach(instrument => market.SetHalts(instrument, HaltsAfter(instrument)));
        }
    }

    private OperatorHalts HaltsAfter(Instrument instrument) => instrument.Status.Halts.WithSegmentHalt(IsHalted);
}

/// <summary>Ends a circuit breaker's halt now, as its timer would.</summary>
[StoredAs("end-breaker")]
internal sealed record EndBreaker(string Isin) : Command
{
    public override string InWords(string idPrefix) => $"End the circuit breaker of {Isin}";

    public override Plan PlanOn(MarketParts market) => market.WithInstrument(Isin, found => PlanFor(found, market));

    private Plan PlanFor(Instrument instrument, MarketParts market)
    {
        if (instrument.Status.BreakerUntilUs == 0)
            return CommandResult.Refused($"No circuit breaker halts {Isin}.");

        var priceAfter = market.Matcher.PriceAfterBreaker(instrument);
        var plan = Plan.To(
            () => market.Matcher.EndBreaker(instrument),
            new ValueChange(Isin, "circuitBreaker", true, false),
            new ValueChange(Isin, "dynamicPrice", instrument.DynamicPrice.Value, priceAfter.Value)
        );
        return instrument.Status.IsHaltedByOperator
            ? plan.Noting("The operator's halt of it stays.")
            : plan.Opening(market, [instrument]);
    }
}

/// <summary>What the commands that stop trading, and start it again, have in common.</summary>
internal static class Halts
{
    public static string Verb(bool isHalted) => isHalted ? "Halt" : "Resume";

    /// <summary>Adds to a plan what becomes of the orders in these instruments.</summary>
    public static Plan Halting(this Plan plan, MarketParts market, List<Instrument> halted)
    {
        var day = market.State.Day;
        bool isAuctionAhead = market.NowUs < day.Auction.StartUs;
        var awaitingAuction = halted.Where(each => each is { Segment: Segment.OrderDriven, HasOrders: true });
        return plan.Cancelling(CancelledOrders.Sum(halted.Select(market.State.OrdersLostAtHalt)))
            .Warning(awaitingAuction.Select(WarnOfAuction).Abridged());

        string WarnOfAuction(Instrument share)
        {
            bool isForToday = isAuctionAhead || (IsAuctionPhase(market) && share.IsCrossed);
            var date = isForToday ? day.Date : day.NextAuctionDay;
            return $"Unless it is resumed before {day.AuctionEnd:HH:mm} on {date:O}, {share.Listing.Isin} sits out "
                + "that auction. Its orders then expire, but for those that are dated later.";
        }
    }

    /// <summary>Adds to a plan that these instruments may trade at once.</summary>
    public static Plan Opening(this Plan plan, MarketParts market, List<Instrument> resumed)
    {
        var trading = resumed.FindAll(each => each.Segment != Segment.OrderDriven || IsAuctionPhase(market));
        var warnings = trading
            .Where(each => each.IsCrossed)
            .Select(each => $"The book of {each.Listing.Isin} is crossed, and trades as soon as it is open.");
        return plan.Warning(warnings.Abridged()) with
        {
            NeedsRehearsal = trading.Exists(each => each.IsCrossed || each.Queue.Count > 0),
        };
    }

    public static void SetHalts(this MarketParts market, Instrument instrument, OperatorHalts halts)
    {
        market.Recorder.Record(instrument.Status with { Halts = halts });
        if (instrument.Segment == Segment.OrderDriven && IsAuctionPhase(market))
            market.Auction.Uncross(instrument);
        else if (halts != OperatorHalts.None)
            market.Pauses.OnHalt(instrument);
        else
            market.Matcher.Open(instrument);
    }

    private static bool IsAuctionPhase(MarketParts market) => market.State.Day.Auction.Contains(market.NowUs);
}
