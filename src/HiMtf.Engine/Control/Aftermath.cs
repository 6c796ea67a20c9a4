using HiMtf.Engine.Recovery;
using HiMtf.Engine.Translation;
using HiMtf.Journal.Storage;
using HiMtf.Market;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Control;

/// <summary>What a change does to a copy of the market. To read that from the journal costs a restart.</summary>
internal sealed class Rehearsal : IOutcomeSink
{
    private int _ordersTakenOff;
    private int _fills;
    private bool _missesAuction;

    public static Rehearsal Of(Change change, IFolder folder, Moment now)
    {
        using var copy = Restart.Recover(folder, out _);
        var market = copy.Market;
        var rehearsal = new Rehearsal();
        var core = new MatchingCore(market, rehearsal, Attribution.Merge);
        core.AdvanceTo(now.ElapsedUs > copy.Stamp.ElapsedUs ? now : copy.Stamp.Moment);

        long takenOffBefore = market.OrdersTakenOff;
        change.Rehearse(core, market.Now);
        while (market.NeedsStep)
            core.StepMarket();
        rehearsal._ordersTakenOff = (int)(market.OrdersTakenOff - takenOffBefore);
        return rehearsal;
    }

    public CommandResult AddTo(CommandResult result)
    {
        var plan = new Plan(result with { Cancelled = result.Cancelled with { Count = _ordersTakenOff } });
        if (_fills > 0)
            plan = plan.Noting($"Trades that would be made: {_fills / 2}.");
        if (_missesAuction)
            plan = plan.Warning("An auction's whole phase has passed, so that week has none.");
        return plan.Result;
    }

    void IOutcomeSink.Record(in ExecutionRecord report) => _fills += report.Execution.Type == ExecType.Trade ? 1 : 0;

    void IOutcomeSink.Record(OutcomeKind kind, ReadOnlySpan<byte> outcome) =>
        _missesAuction |=
            kind == OutcomeKind.Notice && new RecordReader(outcome).Read<Notice>().Kind == NoticeKind.AuctionMissed;

    void IOutcomeSink.Tell(MemberSession session, bool isKept, ReadOnlySpan<byte> attribution, MemberSession? owner) { }
}
