using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>Judges operators' commands, and says how to carry them out. Making a plan changes nothing.</summary>
internal sealed class CommandHandler(
    MarketState state,
    Recorder recorder,
    VenueCancels venueCancels,
    WeeklyAuction auction,
    ContinuousMatcher matcher,
    TradingPauses pauses,
    Notices notices,
    TradeCancels tradeCancels
)
{
    private readonly RiskCommands _risk = new(state, recorder, venueCancels);
    private readonly OverrideCommands _overrides = new(state, recorder);
    private readonly CancelCommands _cancels = new(state, recorder, venueCancels);
    private readonly HaltCommands _halts = new(state, recorder, auction, matcher, pauses);
    private readonly LimitCommands _limits = new(state, recorder, venueCancels, notices);
    private readonly OutageCommands _outages = new(state, recorder, auction, matcher);
    private readonly RulebookChange _rulebook = new(state, recorder, venueCancels, notices);

    public Plan PlanFor(Command command) =>
        command switch
        {
            AdoptRulebook adopt => _rulebook.Adopt(adopt.Rulebook),
            EditRulebook edit => _rulebook.Edit(edit.Edit),
            BeginOutage => Plan.To(_outages.Begin),
            EndOutage => Plan.To(_outages.End),
            SuspendFirm suspend => WithFirm(suspend.Firm, firm => _cancels.Suspend(firm, suspend)),
            CancelOrder cancel => _cancels.Cancel(cancel),
            HaltInstrument halt => WithInstrument(halt.Isin, instrument => _halts.Halt(instrument, halt.IsHalted)),
            HaltSegment halt => _halts.Halt(halt.Segment, halt.IsHalted),
            EndBreaker end => WithInstrument(end.Isin, _halts.EndBreaker),
            SetReferencePrice set => WithInstrument(set.Isin, instrument =>
                _limits.SetReference(instrument, set.Price)
            ),
            SetLimits set => WithInstrument(set.Isin, instrument => _limits.SetLimits(instrument, set)),
            DeclareStress stress => DeclareStress(stress),
            DeclareExceptional { Firm: { } name } declared => WithFirm(name, firm =>
                DeclareExceptional(firm, declared.IsInForce)
            ),
            DeclareExceptional declared => DeclareExceptional(null, declared.IsInForce),
            CancelTrade cancel => tradeCancels.Cancel(cancel),
            SetRiskLimits set => WithFirm(set.Scope.Firm, firm => _risk.SetLimits(firm, set)),
            ReleaseBlocks release => WithFirm(release.Firm, firm => _risk.Release(firm, release.IsByFirm)),
            GrantOverride grant => WithFirm(grant.Firm, firm => _overrides.Grant(firm, grant)),
            WithdrawOverride withdraw => WithFirm(withdraw.Firm, firm => _overrides.Withdraw(firm, withdraw)),
            SkipIds skip => Plan.To(() => Skip(skip)),
            _ => throw new ArgumentOutOfRangeException(nameof(command)),
        };

    private Plan WithFirm(string name, Func<Firm, Plan> plan) =>
        state.Registry.FindFirm(name) is { } firm ? plan(firm) : CommandResult.NotFound($"firm {name}");

    private Plan WithInstrument(string isin, Func<Instrument, Plan> plan) =>
        state.Registry.FindInstrument(isin) is { IsListed: true } instrument
            ? plan(instrument)
            : CommandResult.NotFound($"instrument {isin}");

    private void Skip(SkipIds skip)
    {
        var counters = state.Counters;
        counters.LastOrderId = Math.Max(counters.LastOrderId, skip.LastOrderId);
        counters.LastExecId = Math.Max(counters.LastExecId, skip.LastExecId);
        counters.LastTradeId = Math.Max(counters.LastTradeId, skip.LastTradeId);
        counters.LastRfeNumber += counters.LastExecId - state.Counters.LastExecId;
        recorder.Record(OutcomeKind.IdsSkipped, counters);
    }

    private Plan DeclareStress(DeclareStress stress)
    {
        string[] names = [.. stress.Isins, .. stress.Groups];
        var named = names.Length == 0 ? [CertificatesWhere(_ => true)] : Array.ConvertAll(names, CertificatesNamed);
        if (names.Length > 0 && Array.FindIndex(named, found => found.Count == 0) is >= 0 and var unknown)
            return CommandResult.NotFound($"certificate {names[unknown]}");

        var all = named.Length == 1 ? named[0] : named.SelectMany(found => found).Distinct();
        var changed = all.Where(certificate => certificate.Status.IsStressed != stress.IsStressed).ToList();
        return new Plan(CommandResult.Done with { Changes = new LazyChanges<Instrument>(changed, ChangeOf) }, CarryOut);

        ValueChange ChangeOf(Instrument certificate) =>
            new(certificate.Listing.Isin, "stressed", !stress.IsStressed, stress.IsStressed);

        void CarryOut()
        {
            changed.ForEach(certificate => recorder.Record(certificate.Status with { IsStressed = stress.IsStressed }));
            notices.TellOfStress(changed, stress.IsStressed);
        }
    }

    private List<Instrument> CertificatesWhere(Predicate<Listing> matches) =>
        state.Registry.Instruments.FindAll(each =>
            each is { IsListed: true, Segment: Segment.HiCert } && matches(each.Listing)
        );

    /// <param name="name">An ISIN, a type or a class, in any case.</param>
    private List<Instrument> CertificatesNamed(string name)
    {
        if (state.Registry.FindInstrument(name.ToUpperInvariant()) is { IsListed: true, Segment: Segment.HiCert } one)
            return [one];
        return CertificatesWhere(listing => IsName(listing.Type) || IsName(Enum.GetName(listing.Class)));

        bool IsName(string? other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);
    }

    private Plan DeclareExceptional(Firm? firm, bool isInForce)
    {
        bool wasInForce = firm?.Status.IsExcused ?? state.Counters.AreCircumstancesExceptional;
        if (isInForce == wasInForce)
            return CommandResult.Done;

        var change = new ValueChange(firm?.Name ?? "market", "exceptionalCircumstances", wasInForce, isInForce);
        return Plan.To(CarryOut, change);

        void CarryOut()
        {
            if (firm is null)
                recorder.Record(OutcomeKind.CircumstancesChanged, isInForce);
            else
                recorder.Record(firm.Status with { IsExcused = isInForce });
            notices.TellOfExceptionalCircumstances(firm, isInForce);
        }
    }
}
