using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Tells a firm and the operator of a breach, and of a figure that is nearing its limit.</summary>
internal sealed class RiskNews(MarketState state, Recorder recorder)
{
    private const long QuietUs = RomeTime.UsPerMinute;

    private readonly Reason _words = new();

    /// <summary>Further breaches of the same limit are not told for a minute, unless one brings a block.</summary>
    public void TellOfBreach(in Breach breach, bool isNewlyBlocked)
    {
        var news = breach.Scope.News[breach.Index];
        long nowUs = recorder.Now.ElapsedUs;
        if (nowUs < news.QuietUntilUs && !isNewlyBlocked)
            return;

        Record(breach.Scope, breach.Index, news with { QuietUntilUs = nowUs + QuietUs });
        breach.SayLimit(_words.Start("RISK_BREACH")).Say($"; {OutcomeOf(breach.Action)}");
        Tell(NoticeKind.RiskBreach, "Risk limit breached"u8, breach.Scope);
    }

    /// <summary>Looks at the scopes whose figures have changed.</summary>
    public void TellOfWarnings()
    {
        foreach (var scope in state.Risk.Touched)
        {
            scope.IsTouched = false;
            scope.MeasureRoom();
            if (!scope.NeedsLook || scope.CountState != CountState.Counted)
                continue;
            Warn(scope);
            scope.IsPositionNear = false;
        }

        state.Risk.Touched.Clear();
    }

    private static string OutcomeOf(BreachAction action) =>
        action switch
        {
            BreachAction.Alert => "a request went over it",
            BreachAction.Reject => "a request was refused",
            BreachAction.Block => "a request was refused, and the scope is blocked",
            _ => "a request was refused, the scope is blocked, and its orders are cancelled",
        };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Warn(RiskScope scope)
    {
        for (int index = 0; index < scope.Limits.All.Length; index++)
        {
            var limit = scope.Limits.All[index];
            int percent = scope.PercentReached(limit);
            if (percent <= scope.News[index].WarnedPercent)
                continue;

            Record(scope, index, scope.News[index] with { WarnedPercent = percent });
            decimal used = RiskFigures.ToNumber(scope.FigureOf(limit.Measure), limit.Measure);
            _words.Start("RISK_WARNING").Say($"{limit.Measure.Name()} of {scope.Title} is {limit.Terms.Value} ");
            _words.Say($"and {used} is used, which has reached {percent}%");
            Tell(NoticeKind.RiskWarning, "Risk limit warning"u8, scope);
        }
    }

    private void Record(RiskScope scope, int limit, LimitNews news) =>
        recorder.Record(OutcomeKind.RiskNewsChanged, new RiskNewsChanged(scope.Limits.Scope, limit, news));

    private void Tell(NoticeKind kind, ReadOnlySpan<byte> headline, RiskScope scope)
    {
        var record = recorder.Begin();
        record.Write(new Notice(recorder.TimeUs, kind, Notice.None, scope.Firm, default));
        record.WriteText(headline);
        record.WriteText(_words.Text);
        recorder.Record(OutcomeKind.Notice, record.Written);
        foreach (var session in state.Registry.Firms[scope.Firm].Sessions)
        {
            if (session.Membership.Role != Role.MarketData)
                recorder.Tell(session);
        }
    }
}
