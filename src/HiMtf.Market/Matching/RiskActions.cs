using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Does what an event's breaches and new figures call for, once its request has had its answer.</summary>
internal sealed class RiskActions(
    MarketState state,
    Recorder recorder,
    RiskChecks checks,
    VenueCancels cancels,
    Sweeper sweeper
)
{
    private const int CountedPerStep = 1_024;

    private readonly RiskNews _news = new(state, recorder);
    private readonly Reason _cause = new();

    /// <summary>Call it at the end of each event.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle()
    {
        if (checks.Breaches.Count > 0)
            ActOnBreaches();
        if (state.Risk.Touched.Count > 0)
            _news.TellOfWarnings();
    }

    /// <summary>Counts more of the day's orders, and then of its trades, for the scopes that are new.</summary>
    public void StepCount()
    {
        if (!state.Risk.IsCounting)
            return;
        var done = state.Risk.Progress;
        int moreOrders = Math.Min(CountedPerStep, state.Orders.Last - done.Orders);
        int moreTrades = Math.Min(CountedPerStep - moreOrders, state.Trades.Count - done.Trades);
        recorder.Record(OutcomeKind.RiskCounted, new CountProgress(done.Orders + moreOrders, done.Trades + moreTrades));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ActOnBreaches()
    {
        // All are told first, so that each limit that brings a new block is named.
        foreach (var breach in checks.Breaches)
        {
            bool isNewlyBlocked = breach.Action >= BreachAction.Block && breach.Scope.BlockedBy == BlockedBy.None;
            _news.TellOfBreach(breach, isNewlyBlocked);
        }

        sweeper.BeginEvent();
        foreach (var breach in checks.Breaches)
        {
            if (breach.Action >= BreachAction.Block)
                Block(breach);
            if (breach.Action == BreachAction.Cancel)
                CancelAll(breach.Scope);
        }

        checks.Breaches.Clear();
    }

    private void Block(in Breach breach)
    {
        var before = breach.Scope.BlockedBy;
        var blockedBy = before | (breach.Limit.IsOwn ? BlockedBy.Firm : BlockedBy.Venue);
        if (blockedBy == before)
            return;

        breach.SayLimit(_cause.Clear().Say($"A request would have broken a limit: ")).Say($".");
        var record = recorder.Begin();
        record.Write(new RiskBlockChanged(breach.Scope.Limits.Scope, blockedBy));
        record.Write(recorder.TimeUs);
        record.WriteText(_cause.Text);
        recorder.Record(OutcomeKind.RiskBlockChanged, record.Written);
    }

    private void CancelAll(RiskScope scope)
    {
        foreach (var session in state.Registry.Firms[scope.Firm].Sessions)
        {
            if (!scope.IsEmpty && (scope.Name.CompId is null || scope.Session == session.Index))
                cancels.CancelAll(session, SweepCause.RiskBreach, scope.Name.Account);
        }
    }
}
