using System.Text;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>The commands by which the operator lets one order pass the limits, and thinks better of it.</summary>
internal sealed class OverrideCommands(MarketState state, Recorder recorder)
{
    public Plan Grant(Firm firm, GrantOverride grant)
    {
        if (
            state.Registry.FindSession(grant.CompId) is not { IsListed: true, CanTrade: true } session
            || session.Firm != firm
        )
            return CommandResult.NotFound($"trading session {grant.CompId} of {firm.Name}");
        if (!FixText.IsValid(grant.ClOrdId, Request.MaxIdLength))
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

    public Plan Withdraw(Firm firm, WithdrawOverride withdraw)
    {
        var session = firm.Sessions.Find(session => session.Membership.CompId == withdraw.CompId);
        byte[] id = Encoding.Latin1.GetBytes(withdraw.ClOrdId);
        string order = $"order {withdraw.ClOrdId} of {withdraw.CompId}";
        bool isInForce = state.Risk.Overrides.Exists(granted =>
            session is not null && granted.IsFor(session.Index, id) && granted.UntilUs > recorder.Now.ElapsedUs
        );
        if (!isInForce)
            return CommandResult.NotFound($"override for {order}");
        if (state.Ids.Find(session!.Index, id) != IdRegister.None)
            return CommandResult.Refused($"The {order} has arrived already. If it is live, cancel it.");

        return Plan.To(
            () => recorder.Record(new OverrideWithdrawn(session.Index, id)),
            new ValueChange(order, "overridden", true, false)
        );
    }
}
