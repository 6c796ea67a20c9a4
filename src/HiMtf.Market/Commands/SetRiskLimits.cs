using HiMtf.Market.Orders;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>Changes the limits that one owner has set for a scope. Those that it does not name stay.</summary>
/// <param name="Values">Null removes a limit. That on unlisted accounts is set by a 0.</param>
/// <param name="Restricted">ISINs. An empty list removes the limit, and null leaves it.</param>
/// <param name="OnBreach">For the limits that are named; or if none is, for all of the scope's.</param>
[StoredAs("set-risk-limits")]
internal sealed record SetRiskLimits(
    RiskScopeName Scope,
    Dictionary<RiskMeasure, decimal?> Values,
    string[]? Restricted = null,
    BreachAction? OnBreach = null
) : Command
{
    /// <summary>The limits are the venue's, which the firm cannot touch.</summary>
    public bool IsVenues { get; init; }

    private bool NamesNoLimit => Values.Count == 0 && Restricted is null;

    public override string InWords(string idPrefix) =>
        $"Set the {(IsVenues ? "venue's" : "own")} risk limits of {Scope.WithFirm()}";

    // A firm keeps the spelling under which it was first listed.
    public override Plan PlanOn(MarketParts market) =>
        market.WithFirm(Scope.Firm, firm =>
            (this with { Scope = Scope with { Firm = firm.Name } }).PlanFor(firm, market)
        );

    private Plan PlanFor(Firm firm, MarketParts market)
    {
        var state = market.State;
        var ofOwner = state.Risk.OwnLimitsOf(firm.Index).Where(own => own.IsVenues == IsVenues).ToList();
        var before = ofOwner.Find(own => own.Scope == Scope)?.Limits ?? [];
        List<string> faults = [.. FindScopeFaults(firm, isKnown: before.Length > 0), .. FindLimitFaults(before, state)];
        if (faults.Count > 0)
            return CommandResult.Refused(faults);

        var limits = AppliedTo(before);
        int others = ofOwner.Where(own => own.Scope != Scope).Sum(own => own.Limits.Length);
        if (others + limits.Length > RiskLimit.MaxOfFirm)
            return CommandResult.Refused(
                $"An owner may set {RiskLimit.MaxOfFirm} limits for a firm. Remove some first."
            );

        return Plan.To(CarryOut, RiskLimitChanges.Between(before, limits))
            .Noting(NoteOtherLimits(limits, state))
            .Restricting(state, limits, market.NowUs)
            .Warning(RiskWarnings.Between(before, limits, state));

        void CarryOut()
        {
            market.Recorder.Record(new OwnLimitsSet(new OwnLimits(Scope, limits, IsVenues)));
            market.Cancels.EnforceRestrictions(limits);
        }
    }

    // A limit that is changed keeps its action, unless another is given.
    private RiskLimit[] AppliedTo(RiskLimit[] before)
    {
        if (NamesNoLimit && OnBreach is { } action)
            return [.. before.Select(limit => limit with { OnBreach = action })];

        var limits = before.ToDictionary(limit => limit.Measure);
        foreach (var (measure, value) in Values)
            Put(measure, value, isins: null);
        if (Restricted is not null)
            Put(RiskMeasure.Restricted, Restricted.Length == 0 ? null : 0, [.. Restricted.Distinct()]);
        return [.. limits.Values.OrderBy(limit => limit.Measure)];

        void Put(RiskMeasure measure, decimal? value, string[]? isins)
        {
            limits.Remove(measure, out var old);
            var onBreach = OnBreach ?? old?.OnBreach ?? BreachAction.Reject;
            if (value is not null)
                limits[measure] = new RiskLimit(Scope, measure, value.Value, onBreach) { Isins = isins };
        }
    }

    // The limits of a session that has since left the firm can still be removed.
    private IEnumerable<string> FindScopeFaults(Firm firm, bool isKnown)
    {
        if (Scope is { CompId: not null, Account: not null })
            yield return "Give comp_id or account, not both.";
        if (Scope.Account is { } account && !FixText.IsValid(account, RiskScopeName.MaxAccountLength))
            yield return $"An account must have from 1 to {RiskScopeName.MaxAccountLength} Latin-1 characters.";
        bool isTradingSession = firm.Sessions.Exists(session =>
            session.CanTrade && session.Membership.CompId == Scope.CompId
        );
        if (Scope.CompId is not null && !isTradingSession && !isKnown)
            yield return $"{firm.Name} has no trading session {Scope.CompId}.";
    }

    private IEnumerable<string> FindLimitFaults(RiskLimit[] before, MarketState state)
    {
        if (NamesNoLimit && (OnBreach is null || before.Length == 0))
            yield return "Name at least one limit, such as max_open_value.";

        foreach (var (measure, value) in Values)
        {
            if (measure == RiskMeasure.Restricted)
                yield return "restricted takes ISINs, not a number.";
            else if (value is not null && measure.FindFault(value.Value) is { } fault)
                yield return fault;
        }

        bool isWholeFirm = Scope is { CompId: null, Account: null };
        if (Values.GetValueOrDefault(RiskMeasure.UnlistedAccounts) is not null && !isWholeFirm)
            yield return "unlisted_accounts is for a whole firm, so leave out comp_id and account.";

        if (Restricted?.Length > RiskLimit.MaxIsins)
            yield return $"restricted may have {RiskLimit.MaxIsins} ISINs.";
        var unknown = (Restricted ?? []).Where(isin => state.Registry.FindInstrument(isin) is not { IsListed: true });
        foreach (string isin in unknown.Take(10))
            yield return $"There is no instrument {isin}.";
    }

    // Whoever raises or removes a limit must learn that another's still holds.
    private IEnumerable<string> NoteOtherLimits(RiskLimit[] limitsAfter, MarketState state)
    {
        var source = IsVenues ? LimitSource.VenueOperator : LimitSource.Firm;
        var inForce = state.Risk.ByName.GetValueOrDefault(Scope)?.Limits.All ?? [];
        foreach (var other in inForce.Where(limit => limit.Source != source))
        {
            var own = Array.Find(limitsAfter, limit => limit.Measure == other.Measure);
            bool isRestriction = other.Measure == RiskMeasure.Restricted;
            bool isNamed = isRestriction ? Restricted is not null : Values.ContainsKey(other.Measure);
            string whose = $"The {(other.IsOwn ? "firm" : "venue")}'s {other.Measure.Name()}";
            if (own?.Value > other.Terms.Value)
                yield return FormattableString.Invariant(
                    $"{whose} of {other.Terms.Value} is lower, and still applies."
                );
            else if (own is null && isNamed)
                yield return $"{whose} still applies.";
        }
    }
}

[StoredAs("own-limits-set")]
internal sealed record OwnLimitsSet(OwnLimits Limits) : RareOutcome
{
    public override void ApplyTo(MarketState state)
    {
        state.RiskScopes.SetOwnLimits(Limits);
        state.NoteNewRules();
    }
}
