using HiMtf.Market.Auction;
using HiMtf.Market.Certificates;
using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;
using HiMtf.Market.Matching;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Prices;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Surveillance;

namespace HiMtf.Market.Operations;

/// <summary>Carries out operators' commands.</summary>
internal sealed class CommandHandler(
    MarketState state,
    Recorder recorder,
    VenueCancels venueCancels,
    WeeklyAuction auction,
    ContinuousMatcher matcher,
    TradingPauses pauses,
    Notices notices,
    ErrorTrades errorTrades
)
{
    private readonly RiskCommands _risk = new(state, recorder);

    public CommandResult Execute(Command command) =>
        command switch
        {
            AdoptRulebook adopt => new RulebookChange(state, recorder, auction, notices).Adopt(adopt.Rulebook),
            SuspendFirm suspend => WithFirm(suspend.Firm, firm => Suspend(firm, suspend)),
            HaltInstrument halt => WithInstrument(halt.Isin, instrument => Halt(instrument, halt.IsHalted)),
            SetReferencePrice set => WithInstrument(set.Isin, instrument => SetReference(instrument, set.Price)),
            SetLimits set => WithInstrument(set.Isin, instrument => SetLimits(instrument, set)),
            DeclareStress stress => DeclareStress(stress),
            DeclareExceptional { Firm: { } name } declared => WithFirm(name, firm =>
                DeclareExceptional(firm, declared.IsInForce)
            ),
            DeclareExceptional declared => DeclareExceptional(null, declared.IsInForce),
            CancelTrade cancel => errorTrades.Cancel(cancel.TradeId, cancel.FairPrice),
            SetRiskLimits set => WithFirm(set.Scope.Firm, firm => _risk.SetLimits(firm, set)),
            ReleaseBlocks release => WithFirm(release.Firm, firm => _risk.Release(firm, release.IsByFirm)),
            GrantOverride grant => WithFirm(grant.Firm, firm => _risk.Grant(firm, grant)),
            CancelOrder cancel => Cancel(cancel),
            SkipIds skip => Skip(skip),
            _ => throw new ArgumentOutOfRangeException(nameof(command)),
        };

    private CommandResult WithFirm(string name, Func<Firm, CommandResult> action) =>
        state.Registry.FindFirm(name) is { } firm ? action(firm) : CommandResult.NotFound($"firm {name}");

    private CommandResult WithInstrument(string isin, Func<Instrument, CommandResult> action) =>
        state.Registry.FindInstrument(isin) is { IsListed: true } instrument
            ? action(instrument)
            : CommandResult.NotFound($"instrument {isin}");

    private CommandResult Skip(SkipIds skip)
    {
        var counters = state.Counters;
        counters.LastOrderId = Math.Max(counters.LastOrderId, skip.LastOrderId);
        counters.LastExecId = Math.Max(counters.LastExecId, skip.LastExecId);
        counters.LastTradeId = Math.Max(counters.LastTradeId, skip.LastTradeId);
        recorder.Record(OutcomeKind.IdsSkipped, counters);
        return CommandResult.Done;
    }

    private CommandResult Suspend(Firm firm, SuspendFirm suspend)
    {
        bool wasOwn = state.Risk.SuspendedByThemselves.Contains(firm.Index);
        bool isSuspendedByVenue = firm.Status.IsSuspended && !wasOwn;
        if (suspend is { IsByFirm: true, IsSuspended: false } && isSuspendedByVenue)
            return CommandResult.Forbidden("The venue has suspended the firm, and only its operator can resume it.");

        bool isOwn = suspend is { IsByFirm: true, IsSuspended: true } && !isSuspendedByVenue;
        if (isOwn != wasOwn)
            recorder.Record(OutcomeKind.OwnSuspensionChanged, new OwnSuspension(firm.Index, isOwn));
        recorder.Record(firm.Status with { IsSuspended = suspend.IsSuspended });
        if (suspend is { IsSuspended: true, IsByFirm: true })
            firm.Sessions.ForEach(session =>
                venueCancels.CancelAllOnceUnfrozen(session, "The firm has suspended itself"u8)
            );
        else if (suspend.IsSuspended)
            firm.Sessions.ForEach(session => venueCancels.CancelAll(session, "The firm has been suspended"u8));
        return CommandResult.Done;
    }

    private CommandResult Cancel(CancelOrder cancel)
    {
        var order = state.Orders.Read(state.Orders.Find(cancel.OrderId));
        bool isAnotherFirms = cancel.ByFirm is not null && state.Registry.FindFirm(cancel.ByFirm)?.Index != order.Firm;
        if (order.Handle == OrderStore.None || isAnotherFirms)
            return CommandResult.NotFound($"order {cancel.OrderId} today");
        if (!order.IsLive)
            return CommandResult.Refused($"The order is {Words.Of(order.Status)} already.");

        bool isOpen = state.RulesOf(state.InstrumentOf(order)).Entry.Contains(state.TimetableTimeOf(recorder.TimeUs));
        if (cancel.ByFirm is null)
            venueCancels.Cancel(order, "Cancelled by the venue's operator"u8);
        else if (isOpen || order.Has(OrderFlags.Quote))
            venueCancels.Cancel(order, "Cancelled by the firm's risk officer"u8);
        else
            return CommandResult.Forbidden(
                "The instrument is outside its entry hours, so the order cannot be cancelled now."
            );
        return CommandResult.Done;
    }

    private CommandResult Halt(Instrument instrument, bool isHalted)
    {
        recorder.Record(instrument.Status with { IsHaltedByOperator = isHalted });
        bool isAuctionPhase = state.Day.Auction.Contains(state.TimetableTimeOf(recorder.TimeUs));
        if (instrument.Segment == Segment.OrderDriven && isAuctionPhase)
            auction.Uncross(instrument);
        else if (isHalted)
            pauses.OnHalt(instrument);
        else
            matcher.Open(instrument);
        return CommandResult.Done;
    }

    private CommandResult DeclareStress(DeclareStress stress)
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
        changed.ForEach(certificate => recorder.Record(certificate.Status with { IsStressed = stress.IsStressed }));
        notices.TellOfStress(changed, stress.IsStressed);
        return CommandResult.Done;
    }

    private static string[] NamesOf(Listing certificate) =>
        [certificate.Isin, certificate.Type!, $"{certificate.Class}"];

    private CommandResult DeclareExceptional(Firm? firm, bool isInForce)
    {
        bool wasInForce = firm?.Status.IsExcused ?? state.Counters.AreCircumstancesExceptional;
        if (isInForce == wasInForce)
            return CommandResult.Done;
        if (firm is null)
            recorder.Record(OutcomeKind.CircumstancesChanged, isInForce);
        else
            recorder.Record(firm.Status with { IsExcused = isInForce });
        notices.TellOfExceptionalCircumstances(firm, isInForce);
        return CommandResult.Done;
    }

    private CommandResult SetReference(Instrument instrument, decimal price) =>
        Listing.IsValidReference(price)
            ? Change(instrument, instrument.Terms with { Reference = Price.From(price) })
            : CommandResult.Refused(Listing.ReferenceRule);

    private CommandResult SetLimits(Instrument instrument, SetLimits set)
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
            }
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

    private CommandResult Change(Instrument instrument, InstrumentTerms terms)
    {
        var before = state.RulesOf(instrument);
        recorder.Record(terms);
        auction.EnforceCollar(instrument);
        notices.TellOfNewLimits([(instrument, before)]);
        return CommandResult.Done;
    }
}
