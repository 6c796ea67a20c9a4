using System.Runtime.CompilerServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.PreTrade;

/// <summary>
/// Holds an order, a replace or a quote against its scopes' blocks and limits. It changes nothing: what follows from a
/// breach is for RiskActions, once the request has had its answer.
/// </summary>
internal sealed class RiskChecks(MarketState state)
{
    private const int MaxBreaches = 3 * 3 * RiskMeasures.Count;

    private readonly Reason _reason = new();

    /// <summary>Those of the latest request.</summary>
    public List<Breach> Breaches { get; } = new(MaxBreaches);

    /// <summary>Null if the request stands, although it may have breached a limit that only alerts.</summary>
    /// <param name="handle">The order that a replace names.</param>
    /// <param name="isOverridden">The operator has let it pass all but blocks and restricted instruments.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Reason? FindFault(in Request request, ReadOnlySpan<byte> text, int handle, bool isOverridden)
    {
        ushort firm = state.Registry.Sessions[request.Session].Firm.Index;
        if (!state.Risk.Lookup.Covers(firm) || (request.IsWithinOrderLimits && HasRoomEverywhere(request, firm)))
            return null;
        return Judge(request, text, handle, isOverridden);
    }

    private static Breach? FindBreach(
        RiskScope scope,
        int index,
        in RiskRequest request,
        in RiskChange change,
        long nowUs
    )
    {
        var limit = scope.Limits.All[index];
        var (used, rise) = Measure(limit.Measure, scope, request, change);
        if (limit.Measure.IsInEuro() && !request.Rate.Exists)
            return change.GrowsInValue ? new Breach(scope, index, BreachAction.Reject, used, MostQuantity: 0) : null;

        bool isBreached = limit.Measure switch
        {
            RiskMeasure.MaxOrderQuantity => change.GrownQuantity > limit.Bound,
            RiskMeasure.MaxOrderValue => change.GrownValue > limit.Bound,
            RiskMeasure.Restricted => change.AddsRisk && limit.Instruments.Contains(request.Instrument.Index),
            RiskMeasure.UnlistedAccounts => change.AddsRisk && !request.HasListedAccount,
            RiskMeasure.MaxOrdersPerSecond => request.OrderCount > 0
                && scope.Accepted.HasReached((int)limit.Bound - request.OrderCount + 1, default, nowUs),
            RiskMeasure.MaxRepeats => request.Repeat is { } key
                && scope.Repeats.HasReached((int)limit.Bound, key, nowUs),
            _ => scope.CountState == CountState.Counted && WouldExceed(limit, used, rise),
        };
        if (!isBreached)
            return null;
        long most = MostQuantity(limit, used, request, change);
        return new Breach(scope, index, limit.Terms.OnBreach, used, most - (most % request.Rules.Lot));
    }

    /// <summary>A running figure, and by how much the request would raise it.</summary>
    private static (Int128 Used, Int128 Rise) Measure(
        RiskMeasure measure,
        RiskScope scope,
        in RiskRequest request,
        in RiskChange change
    )
    {
        if (measure != RiskMeasure.MaxPositionValue)
            return (scope.Figures.Of(measure), change.RiseOf(measure));

        // A quote can raise both figures, and is then judged by the one that would end higher.
        var longUsed = scope.Positions.FigureOf(request.Instrument.Index, Side.Buy);
        var shortUsed = scope.Positions.FigureOf(request.Instrument.Index, Side.Sell);
        var longRise = change.RiseOf(RiskMeasure.MaxLongValue);
        var shortRise = change.RiseOf(RiskMeasure.MaxShortValue);
        bool isLongWorse = longRise > 0 && (shortRise <= 0 || longUsed + longRise >= shortUsed + shortRise);
        return isLongWorse ? (longUsed, longRise) : (shortUsed, shortRise);
    }

    // A request is judged only by the limits that it would bring nearer.
    private static bool WouldExceed(LimitInForce limit, Int128 used, Int128 rise) =>
        rise > 0 && used + rise > limit.Bound;

    private static long MostQuantity(LimitInForce limit, Int128 used, in RiskRequest request, in RiskChange change)
    {
        var leg = request.First;
        if (limit.Measure == RiskMeasure.MaxOrderQuantity)
            return (long)limit.Bound;
        if (!limit.Measure.IsInEuro() || request.IsQuote)
            return 0;
        if (limit.Measure == RiskMeasure.MaxOrderValue)
            return EuroRates.MostFor(limit.Bound, leg.OrderValuePrice, request.Rate);

        var replaced =
            limit.Measure == RiskMeasure.MaxPositionValue ? change.Replaced.Open : change.Replaced.Of(limit.Measure);
        var room = Int128.Max(0, limit.Bound - used) + replaced;
        return leg.Filled + EuroRates.MostFor(room, leg.Price, request.Rate);
    }

    // The short way, for the new limit order that comes near no limit. It may say no where the long way says yes.
    private bool HasRoomEverywhere(in Request order, ushort firm)
    {
        var risk = state.Risk;
        var instrument = state.Registry.Instruments[order.Instrument];
        var rules = state.RulesOf(instrument);
        var price = state.RiskLedger.HighestPriceOf(instrument, order.Side, order.Price);

        // The pre-trade checks held it against max_order_value without seeing the book.
        if (price > rules.PriceForOrderValue(order.Side, order.Price) && rules.Segment != Segment.OrderDriven)
            return false;

        var value = EuroRates.ToEuro(price * order.Quantity, rules.EurRate);
        var key = new RepeatKey(order.Price, order.Quantity, order.Instrument, order.Side);
        long nowUs = state.Now.ElapsedUs;
        return risk.ScopeOf(risk.Lookup.OfFirm(firm))?.HasRoomFor(value, key, nowUs) != false
            && risk.ScopeOf(risk.Lookup.OfSession(order.Session))?.HasRoomFor(value, key, nowUs) != false
            && (order.AccountScope < 0 || risk.Scopes[order.AccountScope].HasRoomFor(value, key, nowUs));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Reason? Judge(in Request given, ReadOnlySpan<byte> text, int handle, bool isOverridden)
    {
        var request = RiskRequest.Of(given, text, handle, state);
        foreach (var scope in request.Scopes)
        {
            if (scope is { BlockedBy: not BlockedBy.None } && request.ChangeTo(scope, state).AddsRisk)
                return ExplainBlock(scope);
        }

        if (request.AccountLeft is { BlockedBy: not BlockedBy.None } left)
            return ExplainBlock(left);

        foreach (var scope in request.Scopes)
        {
            if (scope is not null)
                CollectBreaches(scope, request, isOverridden);
        }

        return Breaches.Count == 0 ? null : ExplainBreaches(request);
    }

    private void CollectBreaches(RiskScope scope, in RiskRequest request, bool isOverridden)
    {
        var change = request.ChangeTo(scope, state);
        for (int index = 0; index < scope.Limits.All.Length; index++)
        {
            bool isLifted = isOverridden && scope.Limits.All[index].Measure != RiskMeasure.Restricted;
            if (!isLifted && FindBreach(scope, index, request, change, state.Now.ElapsedUs) is { } breach)
                Breaches.Add(breach);
        }
    }

    private Reason ExplainBlock(RiskScope scope)
    {
        string who = scope.BlockedBy == BlockedBy.Firm ? "the firm's risk officer" : "the venue's operator";
        _reason.For(RejectCode.RiskBlocked).Say($"{scope.Title} is blocked after a breach of a risk limit; ");
        return _reason.Say($"only what lowers its risk is taken until {who} releases it");
    }

    private Reason? ExplainBreaches(in RiskRequest request)
    {
        var worst = Breaches[0];
        long most = long.MaxValue;
        foreach (var breach in Breaches)
        {
            if (breach.Outranks(worst))
                worst = breach;
            if (breach.Action != BreachAction.Alert)
                most = Math.Min(most, breach.MostQuantity);
        }

        if (worst.Action == BreachAction.Alert)
            return null;
        worst.SayLimit(_reason.For(RejectCode.RiskLimit));
        worst.SayRemedy(request, most, _reason);
        return worst.Action == BreachAction.Reject ? _reason : _reason.Say($"; {worst.Scope.Title} is now blocked");
    }
}
