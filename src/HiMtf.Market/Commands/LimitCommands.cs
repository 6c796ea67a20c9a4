using System.Text.Json.Nodes;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>The commands that move an instrument's price limits.</summary>
internal sealed class LimitCommands(MarketState state, Recorder recorder, VenueCancels cancels, Notices notices)
{
    public Plan SetReference(Instrument instrument, decimal price) =>
        Listing.IsValidReference(price)
            ? Change(instrument, instrument.Terms with { Reference = Price.From(price) }, setsReference: true)
            : CommandResult.Refused(Listing.ReferenceRule);

    public Plan SetLimits(Instrument instrument, SetLimits set)
    {
        if (!IsValidLimit(set.Collar) || !IsValidLimit(set.Limit2) || !IsValidLimit(set.Spread))
            return CommandResult.Refused($"A limit must be from 0.0001 to {Commands.SetLimits.MaxPercent} percent.");
        if (instrument.Segment != Segment.HiCert && (set.Limit2 ?? set.Spread) is not null)
            return CommandResult.Refused("Only a certificate has a Limit 2 and a spread.");

        var terms = instrument.Terms;
        return Change(
            instrument,
            terms with
            {
                Collar = LimitFrom(set.Collar, terms.Collar),
                Limit2 = LimitFrom(set.Limit2, terms.Limit2),
                Spread = LimitFrom(set.Spread, terms.Spread),
            },
            setsReference: false
        );
    }

    private static bool IsValidLimit(decimal? percent)
    {
        if (percent is null or Commands.SetLimits.Off or Commands.SetLimits.FromRulebook)
            return true;

        return percent is >= 0.0001m and <= Commands.SetLimits.MaxPercent;
    }

    private static Percent LimitFrom(decimal? percent, Percent current)
    {
        if (percent is null)
            return current;

        return percent == Commands.SetLimits.Off ? Percent.Unlimited : Percent.From(percent.Value);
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

    private Plan Change(Instrument instrument, InstrumentTerms terms, bool setsReference)
    {
        var before = state.RulesOf(instrument);
        var after = new InstrumentRules(instrument.Listing, terms, state.Day);
        List<ValueChange> changes = [.. ChangesBetween(before, after)];
        if (setsReference && instrument.Status.DynamicPrice.Exists)
            changes.Add(new(before.Listing.Isin, "dynamicPrice", instrument.DynamicPrice.Value, after.Reference.Value));
        return Plan.To(CarryOut, changes)
            .Cancelling(state.CountOutside(instrument, after.UnroundedCollar))
            .Warning(LimitWarnings.Between(before, after));

        void CarryOut()
        {
            recorder.Record(terms);
            if (setsReference)
                recorder.Record(new ReferenceSet(instrument.Index));
            cancels.EnforcePriceLimits(instrument);
            notices.TellOfNewLimits([(instrument, before)]);
        }
    }
}
