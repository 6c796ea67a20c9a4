using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Recovery;

/// <summary>
/// Lets time pass on a copy of the market, since only that can tell what a move of the clock would do.
/// </summary>
internal sealed class ClockTrial : IOutcomeSink
{
    private int _ordersFilled;
    private int _fills;
    private bool _missesAuction;

    /// <summary>What would expire, be cancelled or trade by then, as any hold ends. It costs a restart.</summary>
    public static CommandResult AddTo(CommandResult preview, IFolder folder, long marketUs)
    {
        using var copy = Restart.Recover(folder, out _);
        var market = copy.Market;
        int liveBefore = CountLive(market);

        var trial = new ClockTrial();
        var core = new MatchingCore(market, trial, Attribution.Merge);
        core.AdvanceTo(copy.Stamp.Moment.MovedTo(marketUs));
        core.Execute(new EndOutage());
        while (market.NeedsStep)
            core.StepMarket();
        while (market.SessionsNeedingSteps is [var session, ..])
            core.Step(session.Index);

        return preview with
        {
            Cancelled = new(liveBefore - CountLive(market) - trial._ordersFilled, []),
            Notes = trial._fills > 0 ? [$"Trades that would be made: {trial._fills / 2}."] : [],
            Warnings = trial._missesAuction ? ["An auction's whole phase has passed, so that week has none."] : [],
        };
    }

    public void Record(in ExecutionRecord report)
    {
        if (report.Execution is { Type: ExecType.Trade, Status: OrderStatus.Filled })
            _ordersFilled++;
        if (report.Execution.Type == ExecType.Trade)
            _fills++;
    }

    public void Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) =>
        _missesAuction |=
            kind == OutcomeKind.Notice && new RecordReader(outcome).Read<Notice>().Kind == NoticeKind.AuctionMissed;

    public void Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner) { }

    private static int CountLive(MarketState market) => market.Registry.Sessions.Sum(session => session.Orders.Count);
}
