using System.Text;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>Lets one named order pass the limits on size and risk, up to these amounts.</summary>
[StoredAs("grant-override")]
internal sealed record GrantOverride(
    string Firm,
    string CompId,
    string ClOrdId,
    long? MaxQuantity = null,
    decimal? MaxValue = null
) : Command
{
    public override string InWords(string idPrefix) =>
        $"Let order {ClOrdId} of {CompId} pass the limits on size and risk";

    public override Plan PlanOn(MarketParts market) => market.WithFirm(Firm, firm => PlanFor(firm, market));

    private Plan PlanFor(Firm firm, MarketParts market)
    {
        var state = market.State;
        var session = state.Registry.FindSession(CompId);
        if (session is not { IsListed: true, CanTrade: true } || session.Firm != firm)
            return CommandResult.NotFound($"trading session {CompId} of {firm.Name}");
        if (!FixText.IsValid(ClOrdId, Request.MaxIdLength))
            return CommandResult.Refused($"clOrdId must have from 1 to {Request.MaxIdLength} Latin-1 characters.");

        byte[] id = Encoding.Latin1.GetBytes(ClOrdId);
        long nowUs = market.Recorder.Now.ElapsedUs;
        if (state.Ids.Find(session.Index, id) != IdRegister.None)
            return CommandResult.Refused(
                $"{CompId} has used {ClOrdId} already, if only for a reject. Name a new ClOrdID."
            );
        if (MaxQuantity is <= 0 or > Listing.MaxQuantityLimit)
            return CommandResult.Refused($"maxQuantity must be from 1 to {Listing.MaxQuantityLimit}.");
        if (MaxValue is { } value && (value <= 0 || RiskMeasure.MaxOrderValue.FindFault(value) is not null))
            return CommandResult.Refused("maxValue must be above 0, with at most 15 digits and two decimals.");
        if (state.Risk.Overrides.Count(granted => granted.UntilUs > nowUs) >= RiskOverride.MaxAtOnce)
            return CommandResult.Refused($"{RiskOverride.MaxAtOnce} overrides have been given in five minutes. Wait.");

        var granted = new RiskOverride(session.Index, id, MaxQuantity, MaxValue, nowUs + RiskOverride.LastsUs);
        string order = $"order {ClOrdId} of {CompId}";
        return Plan.To(
                () => market.Recorder.Record(OutcomeKind.OverrideGranted, StoredJson.Pack(granted)),
                new ValueChange(order, "overridden", false, true),
                new ValueChange(order, "maxQuantity", null, MaxQuantity),
                new ValueChange(order, "maxValue", null, MaxValue)
            )
            .Warning(WarnOfWhatStillStopsIt(firm, state));
    }

    private IEnumerable<string> WarnOfWhatStillStopsIt(Firm firm, MarketState state)
    {
        const int MaxBlocksNamed = 10;
        if (firm.Status.IsSuspended)
            yield return $"{firm.Name} is suspended, so the order is refused all the same. Resume the firm first.";
        var blocked = state.Risk.BlockedOf(firm.Index).Where(scope => (scope.Name.CompId ?? CompId) == CompId);
        foreach (var scope in blocked.Take(MaxBlocksNamed))
            yield return $"{scope.Title} is blocked, and an override does not pass a block. Release it first.";
    }
}

[StoredAs("withdraw-override")]
internal sealed record WithdrawOverride(string Firm, string CompId, string ClOrdId) : Command
{
    public override string InWords(string idPrefix) => $"Withdraw the override for order {ClOrdId} of {CompId}";

    public override Plan PlanOn(MarketParts market) => market.WithFirm(Firm, firm => PlanFor(firm, market));

    private Plan PlanFor(Firm firm, MarketParts market)
    {
        var session = firm.Sessions.Find(session => session.Membership.CompId == CompId);
        byte[] id = Encoding.Latin1.GetBytes(ClOrdId);
        string order = $"order {ClOrdId} of {CompId}";
        bool isInForce = market.State.Risk.Overrides.Exists(granted =>
            session is not null && granted.IsFor(session.Index, id) && granted.UntilUs > market.Recorder.Now.ElapsedUs
        );
        if (!isInForce)
            return CommandResult.NotFound($"override for {order}");
        if (market.State.Ids.Find(session!.Index, id) != IdRegister.None)
            return CommandResult.Refused($"The {order} has arrived already. If it is live, cancel it.");

        return Plan.To(
            () => market.Recorder.Record(new OverrideWithdrawn(session.Index, id)),
            new ValueChange(order, "overridden", true, false)
        );
    }
}

[StoredAs("override-withdrawn")]
internal sealed record OverrideWithdrawn(ushort Session, byte[] ClOrdId) : RareOutcome
{
    public override void ApplyTo(MarketState state) =>
        state.Risk.Overrides.RemoveAll(granted => granted.IsFor(Session, ClOrdId));
}
