using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>A copy of a scope's figures. It is taken on the core's thread, and put into words on another.</summary>
internal readonly record struct ScopeReading(
    RiskScopeName Name,
    ScopeLimits Limits,
    RiskFigures Figures,
    Int128 HighestPosition,
    int Repeats,
    int OrdersInLastSecond,
    BlockedBy BlockedBy,
    BlockCause BlockCause,
    CountState CountState
)
{
    public bool IsBlocked => BlockedBy != BlockedBy.None;

    private string Scope => Name.CompId ?? Name.Account ?? Name.Firm;

    private string Kind =>
        Name switch
        {
            { CompId: not null } => "session",
            { Account: not null } => "account",
            _ => "firm",
        };

    public static ScopeReading Of(RiskScope scope, long elapsedUs) =>
        new(
            scope.Name,
            scope.Limits,
            scope.Figures,
            scope.Positions.FindHighest(),
            scope.Repeats.CountAt(elapsedUs),
            scope.Accepted.CountAt(elapsedUs),
            scope.BlockedBy,
            scope.BlockCause,
            scope.CountState
        );

    public static string Author(bool isFirm) => isFirm ? "firm" : "venue";

    public BlockView ToBlock()
    {
        DateTime? since = BlockCause.SinceUs is { } sinceUs ? RomeTime.ToLocal(sinceUs) : null;
        return new(Scope, Kind, Author(isFirm: !BlockedBy.HasFlag(BlockedBy.Venue)), since, BlockCause.Text);
    }

    /// <summary>Of two limits with one name, the lower comes first.</summary>
    public IEnumerable<LimitView> ToLimits() =>
        Limits.All.OrderBy(limit => limit.Measure).ThenBy(limit => limit.Bound).Select(ViewOf);

    // A limit of 0 is full once anything is used. Until then it must not hide the limits that are filling.
    private static decimal PercentOf(decimal used, decimal limit)
    {
        if (used <= 0)
            return 0;
        return limit == 0 ? 100 : decimal.Round(100 * used / limit, 2, MidpointRounding.ToZero);
    }

    public static string? SuspenderOf(MarketState market, Firm firm) =>
        firm.Status.IsSuspended ? Author(isFirm: market.Risk.SuspendedByThemselves.Contains(firm.Index)) : null;

    private LimitView ViewOf(LimitInForce limit)
    {
        var measure = limit.Measure;
        decimal used = measure switch
        {
            RiskMeasure.MaxRepeats => Repeats,
            RiskMeasure.MaxOrdersPerSecond => OrdersInLastSecond,
            RiskMeasure.MaxPositionValue => RiskFigures.ToNumber(HighestPosition, measure),
            _ => RiskFigures.ToNumber(Figures.Of(measure), measure),
        };
        return new LimitView(Scope, measure.Name(), limit.Terms.Value, used)
        {
            Kind = Kind,
            SetBy = Author(limit.IsOwn),
            OnBreach = Words.Of(limit.Terms.OnBreach),
            Blocked = IsBlocked,
            Percent = measure.IsRate() || measure.IsRunning() ? PercentOf(used, limit.Terms.Value) : null,
            IsCounting = CountState != CountState.Counted,
            Isins = limit.Terms.Isins,
        };
    }
}
