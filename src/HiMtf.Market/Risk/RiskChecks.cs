using System.Runtime.CompilerServices;
using HiMtf.Market.Exposure;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Risk;

/// <summary>
/// Holds an order, a replace or a quote against its scopes' blocks and limits. It changes nothing: what follows from a
/// breach is for RiskActions, once the request has had its answer.
/// </summary>
internal sealed class RiskChecks(MarketState state)
{
    private const int MaxBreaches = 3 * 2 * RiskMeasures.Count;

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
        var used = scope.Figures.Of(limit.Measure);
        if (limit.Measure.IsInEuro() && !request.Rate.Exists)
            return change.AddsRisk ? new Breach(scope, index, BreachAction.Reject, used, MostQuantity: 0) : null;

        bool isBreached = limit.Measure switch
        {
            RiskMeasure.MaxOrderQuantity => change.GrownQuantity > limit.Bound,
            RiskMeasure.MaxOrderValue => change.GrownValue > limit.Bound,
            RiskMeasure.Restricted => change.AddsRisk && limit.Instruments.Contains(request.Instrument.Index),
            RiskMeasure.MaxRepeats => request.Repeat is { } key
                && scope.Repeats.HasReached((int)limit.Bound, key, nowUs),
            _ => scope.CountState == CountState.Counted && WouldExceed(limit, used, change.RiseOf(limit.Measure)),
        };
        if (!isBreached)
            return null;
        long most = MostQuantity(limit, used, request, change);
        return new Breach(scope, index, limit.Terms.OnBreach, used, most - (most % request.Rules.Lot));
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
            return EuroRates.MostFor(limit.Bound, request.Rules.PriceForOrderValue(leg.Side, leg.Price), request.Rate);

        var room = Int128.Max(0, limit.Bound - used) + change.Replaced.Of(limit.Measure);
        return leg.Filled + EuroRates.MostFor(room, leg.Price, request.Rate);
    }

    // The short way, for the new limit order that comes near no limit. It may say no where the long way says yes.
    private bool HasRoomEverywhere(in Request order, ushort firm)
    {
        var risk = state.Risk;
        var rate = state.RulesOf(state.Registry.Instruments[order.Instrument]).EurRate;
        var value = EuroRates.ToEuro(order.Price * order.Quantity, rate);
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
