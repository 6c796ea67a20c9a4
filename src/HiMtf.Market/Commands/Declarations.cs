using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

/// <summary>For the certificates named and those of the types or classes named. With neither, for all.</summary>
[StoredAs("declare-stress")]
internal sealed record DeclareStress(string[] Isins, string[] Groups, bool IsStressed) : Command
{
    private const int MaxNamesInWords = 10;

    public override string InWords(string idPrefix)
    {
        string[] names = [.. Isins, .. Groups];
        string subject = names.Length switch
        {
            0 => "every certificate",
            <= MaxNamesInWords => string.Join(", ", names),
            _ => $"{string.Join(", ", names[..MaxNamesInWords])} and {names.Length - MaxNamesInWords} more",
        };
        return $"{(IsStressed ? "Declare" : "End")} market stress for {subject}";
    }

    public override Plan PlanOn(MarketParts market)
    {
        var registry = market.State.Registry;
        string[] names = [.. Isins, .. Groups];
        var named =
            names.Length == 0
                ? [CertificatesWhere(registry, _ => true)]
                : Array.ConvertAll(names, name => CertificatesNamed(registry, name));
        if (names.Length > 0 && Array.FindIndex(named, found => found.Count == 0) is >= 0 and var unknown)
            return CommandResult.NotFound($"certificate {names[unknown]}");

        var all = named.Length == 1 ? named[0] : named.SelectMany(found => found).Distinct();
        var changed = all.Where(certificate => certificate.Status.IsStressed != IsStressed).ToList();
        return new Plan(CommandResult.Done with { Changes = new LazyChanges<Instrument>(changed, ChangeOf) }, CarryOut);

        ValueChange ChangeOf(Instrument certificate) =>
            new(certificate.Listing.Isin, "stressed", !IsStressed, IsStressed);

        void CarryOut()
        {
            changed.ForEach(certificate => market.Recorder.Record(certificate.Status with { IsStressed = IsStressed }));
            market.Notices.TellOfStress(changed, IsStressed);
        }
    }

    private static List<Instrument> CertificatesWhere(Registry registry, Predicate<Listing> matches) =>
        registry.Instruments.FindAll(each =>
            each is { IsListed: true, Segment: Segment.HiCert } && matches(each.Listing)
        );

    /// <param name="name">An ISIN, a type or a class, in any case.</param>
    private static List<Instrument> CertificatesNamed(Registry registry, string name)
    {
        if (registry.FindInstrument(name.ToUpperInvariant()) is { IsListed: true, Segment: Segment.HiCert } one)
            return [one];
        return CertificatesWhere(registry, listing => IsName(listing.Type) || IsName(Enum.GetName(listing.Class)));

        bool IsName(string? other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);
    }
}

/// <summary>For one specialist, or with none for the whole market.</summary>
[StoredAs("declare-exceptional")]
internal sealed record DeclareExceptional(string? Firm, bool IsInForce) : Command
{
    public override string InWords(string idPrefix) =>
        $"{(IsInForce ? "Declare" : "End")} exceptional circumstances for {Firm ?? "the market"}";

    public override Plan PlanOn(MarketParts market) =>
        Firm is null ? PlanFor(null, market) : market.WithFirm(Firm, firm => PlanFor(firm, market));

    private Plan PlanFor(Firm? firm, MarketParts market)
    {
        bool wasInForce = firm?.Status.IsExcused ?? market.State.Counters.AreCircumstancesExceptional;
        if (IsInForce == wasInForce)
            return CommandResult.Done;
        var change = new ValueChange(firm?.Name ?? "market", "exceptionalCircumstances", wasInForce, IsInForce);
        return Plan.To(CarryOut, change);

        void CarryOut()
        {
            if (firm is null)
                market.Recorder.Record(OutcomeKind.CircumstancesChanged, IsInForce);
            else
                market.Recorder.Record(firm.Status with { IsExcused = IsInForce });
            market.Notices.TellOfExceptionalCircumstances(firm, IsInForce);
        }
    }
}
