using HiMtf.Engine.Recovery;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Engine.Control;

/// <summary>
/// What a plan that <see cref="Plan.NeedsRehearsal"/> leads to. The copy and the real market are counted alike.
/// </summary>
internal sealed record Consequences(long OrdersTakenOff, long CancelsDeferred, long Trades, long AuctionsMissed)
{
    public static Consequences SoFar(MarketState market) =>
        new(market.OrdersTakenOff, market.CancelsDeferred, market.Counters.LastTradeId, market.AuctionsMissed);

    /// <summary>Makes the change on a copy of the market. To read that from the journal costs a restart.</summary>
    public static Consequences OfRehearsal(Change change, IFolder folder, Moment now)
    {
        using var copy = Restart.Recover(folder, out _);
        var market = copy.Market;
        var core = new MatchingCore(market, new NoOutcomes(), Attribution.Merge);
        core.AdvanceTo(now.ElapsedUs > copy.Stamp.ElapsedUs ? now : copy.Stamp.Moment);

        var before = SoFar(market);
        change.Rehearse(core, market.Now);
        while (market.NeedsStep)
            core.StepMarket();
        return SoFar(market).Since(before);
    }

    public Consequences Since(Consequences before) =>
        new(
            OrdersTakenOff - before.OrdersTakenOff,
            CancelsDeferred - before.CancelsDeferred,
            Trades - before.Trades,
            AuctionsMissed - before.AuctionsMissed
        );

    public CommandResult AddTo(CommandResult result, bool isPreview)
    {
        // The plan's own figure includes orders that were waiting already.
        int frozen = Math.Max(result.Cancelled.Frozen, (int)CancelsDeferred);
        var cancelled = result.Cancelled with { Count = (int)OrdersTakenOff, Frozen = frozen };
        var plan = new Plan(result with { Cancelled = cancelled });
        if (Trades > 0)
            plan = plan.Noting($"Trades that {(isPreview ? "would be" : "were")} made: {Trades}.");
        if (AuctionsMissed > 0)
            plan = plan.Warning("An auction's whole phase has passed, so that week has none.");
        return plan.Result;
    }
}
