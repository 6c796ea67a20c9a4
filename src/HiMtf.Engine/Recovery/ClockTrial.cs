using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;
using HiMtf.Market.Core;
using HiMtf.Market.Members;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.State;

namespace HiMtf.Engine.Recovery;

/// <summary>
/// Lets time pass on a copy of the market, since only that can tell what a move of the clock would do.
/// </summary>
internal sealed class ClockTrial : IOutcomeSink
{
    private int _ordersFilled;

    /// <summary>The orders that would expire or be cancelled by then. It costs as much as a restart.</summary>
    public static int CountOrdersEnded(IFolder folder, long marketUs)
    {
        using var copy = Restart.Recover(folder, out _);
        var market = copy.Market;
        int liveBefore = CountLive(market);

        var trial = new ClockTrial();
        var core = new MatchingCore(market, trial, Attribution.Merge);
        core.AdvanceTo(copy.Stamp.Moment.MovedTo(marketUs));
        while (market.NeedsStep)
            core.StepMarket();
        while (market.SessionsNeedingSteps is [var session, ..])
            core.Step(session.Index);

        return liveBefore - CountLive(market) - trial._ordersFilled;
    }

    public void Record(in ExecutionRecord report)
    {
        if (report.Execution is { Type: ExecType.Trade, Status: OrderStatus.Filled })
            _ordersFilled++;
    }

    public void Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) { }

    public void Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner) { }

    private static int CountLive(MarketState market) => market.Registry.Sessions.Sum(session => session.Orders.Count);
}
