using System.Text;
using HiMtf.Market.Commands;
using HiMtf.Market.Exposure;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Operations;

/// <summary>The commands about member risk limits.</summary>
internal sealed class RiskCommands(MarketState state, Recorder recorder)
{
    public Plan SetLimits(Firm firm, SetRiskLimits set)
    {
        var scope = set.Scope with { Firm = firm.Name };
        var before = state.Risk.OwnLimits.Find(own => own.Scope == scope)?.Limits ?? [];
        List<string> faults =
        [
            .. FindScopeFaults(firm, scope, isKnown: before.Length > 0),
            .. FindLimitFaults(set, before),
        ];
        if (faults.Count > 0)
            return CommandResult.Refused(faults);

        var limits = Change(before, set with { Scope = scope });
        int others = state
            .Risk.OwnLimits.Where(own => own.Scope.Firm == firm.Name && own.Scope != scope)
            .Sum(own => own.Limits.Length);
        if (others + limits.Length > RiskLimit.MaxOfFirm)
            return CommandResult.Refused($"A firm may set {RiskLimit.MaxOfFirm} limits of its own. Remove some first.");

        return Plan.To(CarryOut, RiskLimitChanges.Between(before, limits)).Noting(NoteLooserLimits(scope, limits));

        void CarryOut() => recorder.Record(OutcomeKind.OwnRiskLimitsSet, StoredJson.Pack(new OwnLimits(scope, limits)));
    }

    public Plan Release(Firm firm, bool isByFirm)
    {
        var blocked = state.Risk.Scopes.FindAll(scope => scope.Firm == firm.Index && scope.BlockedBy != BlockedBy.None);
        var kept = blocked.FindAll(scope => isByFirm && scope.BlockedBy.HasFlag(BlockedBy.Venue));
        string names = string.Join(", ", kept.Take(10).Select(scope => scope.Title));
        string venueBlocks = $"A limit of the venue's has blocked {names}. Only the venue's operator can release that.";
        if (kept.Count > 0 && kept.Count == blocked.Count)
            return CommandResult.Forbidden(venueBlocks);

        var released = blocked.Except(kept).ToList();
        var changes = released.Select(scope => new ValueChange(scope.Title, "blocked", true, false));
        var plan = Plan.To(() => released.ForEach(Unblock), changes);
        return kept.Count == 0 ? plan : plan.Noting(venueBlocks);

        void Unblock(RiskScope scope) =>
            recorder.Record(OutcomeKind.RiskBlockChanged, new RiskBlockChanged(scope.Limits.Scope, BlockedBy.None));
    }

    public Plan Grant(Firm firm, GrantOverride grant)
    {
        if (
            state.Registry.FindSession(grant.CompId) is not { IsListed: true, CanTrade: true } session
            || session.Firm != firm
        )
            return CommandResult.NotFound($"trading session {grant.CompId} of {firm.Name}");
        if (!IsFixText(grant.ClOrdId, Request.MaxIdLength))
            return CommandResult.Refused($"clOrdId must have from 1 to {Request.MaxIdLength} Latin-1 characters.");

        byte[] id = Encoding.Latin1.GetBytes(grant.ClOrdId);
        long nowUs = recorder.Now.ElapsedUs;
        if (state.Ids.Find(session.Index, id) != IdRegister.None)
            return CommandResult.Refused(
                $"{grant.CompId} has used {grant.ClOrdId} already, if only for a reject. Name a new ClOrdID."
            );
        if (grant.MaxQuantity is <= 0 or > Listing.MaxQuantityLimit)
            return CommandResult.Refused($"maxQuantity must be from 1 to {Listing.MaxQuantityLimit}.");
        if (grant.MaxValue is { } value && (value <= 0 || RiskMeasure.MaxOrderValue.FindFault(value) is not null))
            return CommandResult.Refused("maxValue must be above 0, with at most 15 digits and two decimals.");
        if (state.Risk.Overrides.Count(granted => granted.UntilUs > nowUs) >= RiskOverride.MaxAtOnce)
            return CommandResult.Refused($"{RiskOverride.MaxAtOnce} overrides have been given in five minutes. Wait.");

        var result = new RiskOverride(
            session.Index,
            id,
            grant.MaxQuantity,
            grant.MaxValue,
            nowUs + RiskOverride.LastsUs
        );
        string order = $"order {grant.ClOrdId} of {grant.CompId}";
        return Plan.To(
            () => recorder.Record(OutcomeKind.OverrideGranted, StoredJson.Pack(result)),
            new ValueChange(order, "overridden", false, true),
            new ValueChange(order, "maxQuantity", null, grant.MaxQuantity),
            new ValueChange(order, "maxValue", null, grant.MaxValue)
        );
    }

    private static bool IsFixText(string text, int maxLength) =>
        text.Length >= 1 && text.Length <= maxLength && text.All(c => !char.IsControl(c) && c <= byte.MaxValue);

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
        if (scope.Account is { } account && !IsFixText(account, RiskScopeName.MaxAccountLength))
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

        if (set.Restricted?.Length > RiskLimit.MaxIsins)
            yield return $"restricted may have {RiskLimit.MaxIsins} ISINs.";
        var unknown = (set.Restricted ?? []).Where(isin =>
            state.Registry.FindInstrument(isin) is not { IsListed: true }
        );
        foreach (string isin in unknown.Take(10))
            yield return $"There is no instrument {isin}.";
    }

    private IEnumerable<string> NoteLooserLimits(RiskScopeName name, RiskLimit[] ownLimits)
    {
        var limits = state.Risk.Scopes.Find(scope => scope.Name == name)?.Limits.All ?? [];
        foreach (var ofVenue in limits.Where(limit => !limit.IsOwn))
        {
            if (ownLimits.Any(own => own.Measure == ofVenue.Measure && own.Value > ofVenue.Terms.Value))
                yield return FormattableString.Invariant(
                    $"The venue's {ofVenue.Measure.Name()} of {ofVenue.Terms.Value} is lower, and still applies."
                );
        }
    }
}
