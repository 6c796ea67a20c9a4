using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <param name="IsByFirm">The firm's own risk officer asks, who cannot end a block that the venue's limit set.</param>
/// <param name="Scopes">Only these; or null for all.</param>
[StoredAs("release-blocks")]
internal sealed record ReleaseBlocks(string Firm, bool IsByFirm = false, RiskScopeName[]? Scopes = null) : Command
{
    private const int MaxNamed = 10;

    public override string InWords(string idPrefix) =>
        $"Release {(Scopes is null ? "the blocks" : "the chosen blocks")} of {Firm}";

    public override Plan PlanOn(MarketParts market) => market.WithFirm(Firm, firm => PlanFor(firm, market));

    private Plan PlanFor(Firm firm, MarketParts market)
    {
        var blocked = market.State.Risk.BlockedOf(firm.Index);
        if (Scopes?.Select(name => name with { Firm = firm.Name }).ToHashSet() is { } chosen)
        {
            if (chosen.Except(blocked.Select(scope => scope.Name)).FirstOrDefault() is { } free)
                return CommandResult.Refused($"There is no block on {free}.");
            blocked.RemoveAll(scope => !chosen.Contains(scope.Name));
        }

        var kept = blocked.FindAll(scope => IsByFirm && scope.BlockedBy.HasFlag(BlockedBy.Venue));
        string names = string.Join(", ", kept.Take(MaxNamed).Select(scope => scope.Title));
        string venueBlocks = $"A limit of the venue's has blocked {names}. Only the venue's operator can release that.";
        if (kept.Count > 0 && kept.Count == blocked.Count)
            return CommandResult.Forbidden(venueBlocks);

        var released = blocked.Except(kept).ToList();
        var changes = released.Select(scope => new ValueChange(scope.Title, "blocked", true, false));
        var plan = Plan.To(() => released.ForEach(Unblock), changes);
        return kept.Count == 0 ? plan : plan.Noting(venueBlocks);

        void Unblock(RiskScope scope)
        {
            var unblocked = new RiskBlockChanged(scope.Limits.Scope, BlockedBy.None);
            market.Recorder.Record(OutcomeKind.RiskBlockChanged, unblocked);

            // Only its block has kept it.
            if (scope.Limits.All.Length == 0)
                market.Recorder.Record(new OwnLimitsSet(new OwnLimits(scope.Name, [])));
        }
    }
}
