using System.Text.Json.Nodes;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

[StoredAs("set-reference-price")]
internal sealed record SetReferencePrice(string Isin, decimal Price) : Command
{
    public override string InWords(string idPrefix) => $"Set the reference price of {Isin} to {Price}";

    public override Plan PlanOn(MarketParts market) => market.WithInstrument(Isin, found => PlanFor(found, market));

    private Plan PlanFor(Instrument instrument, MarketParts market)
    {
        if (!Listing.IsValidReference(Price))
            return CommandResult.Refused(Listing.ReferenceRule);
        var terms = instrument.Terms with { Reference = Rules.Price.From(Price) };
        return PriceLimits.Change(market, instrument, terms, setsReference: true);
    }
}

/// <summary>
/// Each is a percentage, <see cref="Off"/> or <see cref="FromRulebook"/>; or null to leave it as it is.
/// </summary>
[StoredAs("set-limits")]
internal sealed record SetLimits(string Isin, decimal? Collar, decimal? Limit2 = null, decimal? Spread = null) : Command
{
    public const decimal Off = -1;
    public const decimal FromRulebook = 0;

    public override string InWords(string idPrefix) => $"Change the limits of {Isin}";

    public override Plan PlanOn(MarketParts market) => market.WithInstrument(Isin, found => PlanFor(found, market));

    private static bool IsValid(decimal? percent) =>
        percent is null or Off or FromRulebook or (>= Listing.MinPercent and <= Listing.MaxPercent);

    private static Percent LimitFrom(decimal? percent, Percent current) =>
        percent switch
        {
            null => current,
            Off => Percent.Unlimited,
            _ => Percent.From(percent.Value),
        };

    private Plan PlanFor(Instrument instrument, MarketParts market)
    {
        if (!IsValid(Collar) || !IsValid(Limit2) || !IsValid(Spread))
            return CommandResult.Refused($"A limit must be from {Listing.MinPercent} to {Listing.MaxPercent} percent.");
        if (instrument.Segment != Segment.HiCert && (Limit2 ?? Spread) is not null)
            return CommandResult.Refused("Only a certificate has a Limit 2 and a spread.");

        var terms = instrument.Terms with
        {
            Collar = LimitFrom(Collar, instrument.Terms.Collar),
            Limit2 = LimitFrom(Limit2, instrument.Terms.Limit2),
            Spread = LimitFrom(Spread, instrument.Terms.Spread),
        };
        return PriceLimits.Change(market, instrument, terms, setsReference: false);
    }
}

/// <summary>What the commands that move an instrument's price limits have in common.</summary>
internal static class PriceLimits
{
    public static Plan Change(MarketParts market, Instrument instrument, InstrumentTerms terms, bool setsReference)
    {
        var before = market.State.RulesOf(instrument);
        var after = new InstrumentRules(instrument.Listing, terms, market.State.Day);
        List<ValueChange> changes = [.. ChangesBetween(before, after)];
        if (setsReference && instrument.Status.DynamicPrice.Exists)
            changes.Add(new(before.Listing.Isin, "dynamicPrice", instrument.DynamicPrice.Value, after.Reference.Value));

        return Plan.To(CarryOut, changes)
            .Cancelling(market.State.CountOutside(instrument, after.UnroundedCollar))
            .Warning(PriceWarnings.Between(before, after));

        void CarryOut()
        {
            market.Recorder.Record(terms);
            if (setsReference)
                market.Recorder.Record(new ReferenceSet(instrument.Index));
            market.Cancels.EnforcePriceLimits(instrument);
            market.Notices.TellOfNewLimits([(instrument, before)]);
        }
    }

    private static ValueChange[] ChangesBetween(InstrumentRules before, InstrumentRules after)
    {
        string isin = before.Listing.Isin;
        return
        [
            new(isin, "referencePrice", before.Reference.Value, after.Reference.Value),
            new(isin, "collarPercent", ValueOf(before.Collar), ValueOf(after.Collar)),
            new(isin, "lowLimit", before.Limits.Low.Value, after.Limits.Low.Value),
            new(isin, "highLimit", before.Limits.High.Value, after.Limits.High.Value),
            new(isin, "limit2Percent", ValueOf(before.Limit2), ValueOf(after.Limit2)),
            new(isin, "spreadPercent", ValueOf(before.Spread), ValueOf(after.Spread)),
            new(isin, "maxQuantity", before.MaxQuantity, after.MaxQuantity),
        ];
    }

    private static JsonNode ValueOf(Percent limit) => limit == Percent.Unlimited ? "off" : (JsonNode)limit.Value;
}
