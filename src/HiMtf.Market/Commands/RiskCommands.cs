using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>The commands about member risk limits.</summary>
internal sealed class RiskCommands(MarketState state, Recorder recorder, VenueCancels cancels)
{
    public Plan SetLimits(Firm firm, SetRiskLimits set)
    {
        var scope = set.Scope with { Firm = firm.Name };
        var ofOwner = state.Risk.OwnLimitsOf(firm.Index).Where(own => own.IsVenues == set.IsVenues).ToList();
        var before = ofOwner.Find(own => own.Scope == scope)?.Limits ?? [];
        List<string> faults =
        [
            .. FindScopeFaults(firm, scope, isKnown: before.Length > 0),
            .. FindLimitFaults(set, before),
        ];
        if (faults.Count > 0)
            return CommandResult.Refused(faults);

        var limits = Change(before, set with { Scope = scope });
        int others = ofOwner.Where(own => own.Scope != scope).Sum(own => own.Limits.Length);
        if (others + limits.Length > RiskLimit.MaxOfFirm)
            return CommandResult.Refused(
                $"An owner may set {RiskLimit.MaxOfFirm} limits for a firm. Remove some first."
            );

        return Plan.To(CarryOut, RiskLimitChanges.Between(before, limits))
            .Noting(NoteOtherLimits(set with { Scope = scope }, limits))
            .Restricting(state, limits, recorder.TimeUs);

        void CarryOut()
        {
            recorder.Record(new OwnLimitsSet(new OwnLimits(scope, limits, set.IsVenues)));
            cancels.EnforceRestrictions(limits);
        }
    }

    public Plan Release(Firm firm, bool isByFirm)
    {
        var blocked = state.Risk.BlockedOf(firm.Index);
        var kept = blocked.FindAll(scope => isByFirm && scope.BlockedBy.HasFlag(BlockedBy.Venue));
        string names = string.Join(", ", kept.Take(10).Select(scope => scope.Title));
        string venueBlocks = $"A limit of the venue's has blocked {names}. Only the venue's operator can release that.";
        if (kept.Count > 0 && kept.Count == blocked.Count)
            return CommandResult.Forbidden(venueBlocks);

        var released = blocked.Except(kept).ToList();
        var changes = released.Select(scope => new ValueChange(scope.Title, "blocked", true, false));
        var plan = Plan.To(() => released.ForEach(Unblock), changes);
        return kept.Count == 0 ? plan : plan.Noting(venueBlocks);

        void Unblock(RiskScope scope)
        {
            recorder.Record(OutcomeKind.RiskBlockChanged, new RiskBlockChanged(scope.Limits.Scope, BlockedBy.None));

            // Only its block has kept it.
            if (scope.Limits.All.Length == 0)
                recorder.Record(new OwnLimitsSet(new OwnLimits(scope.Name, [])));
        }
    }

    // A limit that is changed keeps its action, unless another is given.
    private static RiskLimit[] Change(RiskLimit[] before, SetRiskLimits set)
    {
        var limits = before.ToDictionary(limit => limit.Measure);
        if (set is { Values.Count: 0, Restricted: null, OnBreach: { } action })
            return [.. before.Select(limit => limit with { OnBreach = action })];

        foreach (var (measure, value) in set.Values)
            Put(measure, value, isins: null);
        if (set.Restricted is { } restricted)
            Put(RiskMeasure.Restricted, restricted.Length == 0 ? null : 0, [.. restricted.Distinct()]);
        return [.. limits.Values.OrderBy(limit => limit.Measure)];

        void Put(RiskMeasure measure, decimal? value, string[]? isins)
        {
            limits.Remove(measure, out var old);
            var onBreach = set.OnBreach ?? old?.OnBreach ?? BreachAction.Reject;
            if (value is not null)
                limits[measure] = new RiskLimit(set.Scope, measure, value.Value, onBreach) { Isins = isins };
        }
    }

    // The limits of a session that has since left the firm can still be removed.
    private static IEnumerable<string> FindScopeFaults(Firm firm, RiskScopeName scope, bool isKnown)
    {
        if (scope is { CompId: not null, Account: not null })
            yield return "Give comp_id or account, not both.";
        if (scope.Account is { } account && !FixText.IsValid(account, RiskScopeName.MaxAccountLength))
            yield return $"An account must have from 1 to {RiskScopeName.MaxAccountLength} Latin-1 characters.";
        bool isTradingSession = firm.Sessions.Exists(session =>
            session.CanTrade && session.Membership.CompId == scope.CompId
        );
        if (scope.CompId is not null && !isTradingSession && !isKnown)
            yield return $"{firm.Name} has no trading session {scope.CompId}.";
    }

    private IEnumerable<string> FindLimitFaults(SetRiskLimits set, RiskLimit[] before)
    {
        bool namesNoLimit = set is { Values.Count: 0, Restricted: null };
        if (namesNoLimit && (set.OnBreach is null || before.Length == 0))
            yield return "Name at least one limit, such as max_open_value.";
        foreach (var (measure, value) in set.Values)
        {
            if (measure == RiskMeasure.Restricted)
                yield return "restricted takes ISINs, not a number.";
            else if (value is not null && measure.FindFault(value.Value) is { } fault)
                yield return fault;
        }

        bool isWholeFirm = set.Scope is { CompId: null, Account: null };
        if (set.Values.GetValueOrDefault(RiskMeasure.UnlistedAccounts) is not null && !isWholeFirm)
            yield return "unlisted_accounts is for a whole firm, so leave out comp_id and account.";
        if (set.Restricted?.Length > RiskLimit.MaxIsins)
            yield return $"restricted may have {RiskLimit.MaxIsins} ISINs.";
        var unknown = (set.Restricted ?? []).Where(isin =>
            state.Registry.FindInstrument(isin) is not { IsListed: true }
        );
        foreach (string isin in unknown.Take(10))
            yield return $"There is no instrument {isin}.";
    }

    // Whoever raises or removes a limit must learn that another's still holds.
    private IEnumerable<string> NoteOtherLimits(SetRiskLimits set, RiskLimit[] limitsAfter)
    {
        var source = set.IsVenues ? LimitSource.VenueOperator : LimitSource.Firm;
        var inForce = state.Risk.ByName.GetValueOrDefault(set.Scope)?.Limits.All ?? [];
        foreach (var other in inForce.Where(limit => limit.Source != source))
        {
            var own = Array.Find(limitsAfter, limit => limit.Measure == other.Measure);
            bool isRestriction = other.Measure == RiskMeasure.Restricted;
            bool isNamed = isRestriction ? set.Restricted is not null : set.Values.ContainsKey(other.Measure);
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
