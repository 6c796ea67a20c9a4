using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

/// <summary>Each command as a person would say it, for previews and the audit trail.</summary>
internal static class CommandWords
{
    private const int MaxNames = 10;

    public static string Of(Command command, string idPrefix) =>
        command switch
        {
            SuspendFirm suspend => $"{(suspend.IsSuspended ? "Suspend" : "Resume")} {suspend.Firm}",
            HaltInstrument halt => $"{HaltVerb(halt.IsHalted)} {halt.Isin}",
            HaltSegment halt => $"{HaltVerb(halt.IsHalted)} the segment {Words.Of(halt.Segment)}",
            EndBreaker end => $"End the circuit breaker of {end.Isin}",
            SetReferencePrice set => $"Set the reference price of {set.Isin} to {set.Price}",
            SetLimits set => $"Change the limits of {set.Isin}",
            DeclareStress stress => $"{DeclareVerb(stress.IsStressed)} market stress for {SubjectOf(stress)}",
            DeclareExceptional declared =>
                $"{DeclareVerb(declared.IsInForce)} exceptional circumstances for {declared.Firm ?? "the market"}",
            CancelTrade { FairPrice: null } cancel => $"Cancel trade {idPrefix}{cancel.TradeId}",
            CancelTrade cancel => $"Cancel trade {idPrefix}{cancel.TradeId}, at a fair price of {cancel.FairPrice}",
            CancelOrder cancel => $"Cancel order {idPrefix}{cancel.OrderId}",
            SetRiskLimits set => $"Set the {(set.IsVenues ? "venue's" : "own")} risk limits of {set.Scope}",
            ReleaseBlocks release => $"Release the blocks of {release.Firm}",
            GrantOverride grant => $"Let order {grant.ClOrdId} of {grant.CompId} pass the limits on size and risk",
            WithdrawOverride withdraw => $"Withdraw the override for order {withdraw.ClOrdId} of {withdraw.CompId}",
            _ => throw new ArgumentOutOfRangeException(nameof(command)),
        };

    private static string HaltVerb(bool isHalted) => isHalted ? "Halt" : "Resume";

    private static string DeclareVerb(bool isInForce) => isInForce ? "Declare" : "End";

    private static string SubjectOf(DeclareStress stress)
    {
        string[] names = [.. stress.Isins, .. stress.Groups];
        return names.Length switch
        {
            0 => "every certificate",
            <= MaxNames => string.Join(", ", names),
            _ => $"{string.Join(", ", names[..MaxNames])} and {names.Length - MaxNames} more",
        };
    }
}
