using HiMtf.Market.Auction;
using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;
using HiMtf.Market.Matching;
using HiMtf.Market.Members;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Surveillance;

namespace HiMtf.Market.Operations;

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

    public Plan PlanFor(Command command) =>
        command switch
        {
            AdoptRulebook adopt => new RulebookChange(state, recorder, venueCancels, notices).Adopt(adopt.Rulebook),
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

    private static string[] NamesOf(Listing certificate) =>
        [certificate.Isin, certificate.Type!, $"{certificate.Class}"];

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
        recorder.Record(OutcomeKind.IdsSkipped, counters);
    }

    private Plan DeclareStress(DeclareStress stress)
    {
        var listed = state.Registry.Instruments.Where(instrument => instrument.IsListed);
        var certificates = listed.Where(instrument => instrument.Segment == Segment.HiCert).ToList();
        var byName = certificates
            .SelectMany(certificate => NamesOf(certificate.Listing).Select(name => (certificate, name)))
            .ToLookup(entry => entry.name, entry => entry.certificate, StringComparer.OrdinalIgnoreCase);

        string[] names = [.. stress.Isins, .. stress.Groups];
        if (names.FirstOrDefault(name => !byName.Contains(name)) is { } unknown)
            return CommandResult.NotFound($"certificate {unknown}");

        var named = names.Length == 0 ? certificates : names.SelectMany(name => byName[name]).Distinct();
        var changed = named.Where(certificate => certificate.Status.IsStressed != stress.IsStressed).ToList();
        return Plan.To(CarryOut, changed.Select(ChangeOf));

        ValueChange ChangeOf(Instrument certificate) =>
            new(certificate.Listing.Isin, "stressed", !stress.IsStressed, stress.IsStressed);

        void CarryOut()
        {
            changed.ForEach(certificate => recorder.Record(certificate.Status with { IsStressed = stress.IsStressed }));
            notices.TellOfStress(changed, stress.IsStressed);
        }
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
