using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Commands;

[StoredAs("reload")]
internal sealed record AdoptRulebook(Rulebook Rulebook) : Command
{
    public override string InWords(string idPrefix) => "Adopt a rulebook";

    public override Plan PlanOn(MarketParts market) =>
        new RulebookChange(market.State, market.Recorder, market.Cancels, market.Notices).Adopt(Rulebook);
}

/// <summary>The same as to adopt the edited rulebook, at the cost of the edit.</summary>
[StoredAs("edit-rulebook")]
internal sealed record EditRulebook(RulebookEdit Edit) : Command
{
    public override string InWords(string idPrefix) => "Edit the rulebook";

    public override Plan PlanOn(MarketParts market) =>
        new RulebookChange(market.State, market.Recorder, market.Cancels, market.Notices).Edit(Edit);
}

/// <summary>
/// Puts a new rulebook in force. Only a value that was edited overrides what the market has made of it.
/// </summary>
internal sealed class RulebookChange(MarketState state, Recorder recorder, VenueCancels cancels, Notices notices)
{
    public Plan Adopt(Rulebook rulebook)
    {
        if (!state.IsConfigured)
            return Plan.To(() => PutInForce(rulebook, RomeTime.DateOf(recorder.TimeUs)));

        var moves = new SessionMoves(state, rulebook.Members);
        List<string> faults = [.. FindFaults(state.Day.Rulebook.Listings, rulebook.Listings), .. moves.FindFaults()];
        if (faults.Count > 0)
            return CommandResult.Refused(faults);

        var hours = new HoursChange(state.Day, state.TimetableTimeOf(recorder.TimeUs));
        if (hours.FindCalendarFault(rulebook) is { } fault)
            return CommandResult.Refused(fault);

        var (forToday, notes) = hours.KeepWhatMustWait(rulebook);
        var day = new TradingDay(forToday, state.Day.Date);
        var limits = rulebook.RiskLimits ?? [];
        return Describe(Plan.To(CarryOut).Noting(notes), day, forToday.Listings, limits, moves)
            .Warning(hours.WarnOfMovedAuctions(day.Calendar))
            .Warning(hours.WarnOfAuctionTimes(rulebook.Tables))
            .Warning(RiskWarnings.Between(state.Day.Rulebook.RiskLimits ?? [], limits, state));

        void CarryOut()
        {
            PutInForce(forToday, state.Day.Date);
            if (notes.Count > 0)
                recorder.Record(OutcomeKind.RulebookDeferred, StoredJson.Pack(rulebook));
        }
    }

    /// <summary>It looks only at the edited rows, so the edit must change no other instrument's rules.</summary>
    public Plan Edit(RulebookEdit edit)
    {
        var added = edit.Listings.Added;
        var removed = edit.Listings.RemovedFrom(state.Day.Rulebook.Listings);
        var moves = edit.Members is null ? null : new SessionMoves(state, edit.Members);
        List<string> faults = [.. FindFaults(removed, added), .. moves?.FindFaults() ?? []];
        if (faults.Count > 0)
            return CommandResult.Refused(faults);
        var old = state.Day.Rulebook;
        var hours = new HoursChange(state.Day, state.TimetableTimeOf(recorder.TimeUs));
        var calendar = edit.Holidays is null ? null : new TradingCalendar(old.Tables.AnnualClosures, edit.Holidays);
        var removedLimits = edit.RiskLimits.RemovedFrom(old.RiskLimits ?? []);
        return Describe(Plan.To(CarryOut), state.Day, added, edit.RiskLimits.Added, moves)
            .Warning(calendar is null ? [] : hours.WarnOfMovedAuctions(calendar))
            .Warning(RiskWarnings.Between(removedLimits, edit.RiskLimits.Added, state));

        void CarryOut()
        {
            var newFirms = (edit.Members ?? []).Select(each => each.Firm).Where(IsNewFirm).Distinct().ToList();
            Follow(added, edit.RiskLimits.Added, Record);
            var supported = state.Registry.FindSupportedBy(newFirms.ConvertAll(name => state.Registry.FindFirm(name)!));
            new TransactionCapacity(state, recorder).AssignIfNew(added.Concat(supported.Select(each => each.Listing)));
        }

        void Record() => recorder.Record(OutcomeKind.RulebookEdited, StoredJson.ToUtf8(edit));

        bool IsNewFirm(string name) => state.Registry.FindFirm(name) is null;
    }

    private static Segment? SegmentIfListed(Instrument instrument) => instrument.IsListed ? instrument.Segment : null;

    private static bool HaveSameDefaults(Rulebook old, Rulebook wanted) =>
        InstrumentRules.AreSameUnder(old.Settings, wanted.Settings) && StoredJson.AreEqual(old.Tables, wanted.Tables);

    /// <summary>Adds to a plan what these rows would cancel, and what about them looks like a slip.</summary>
    private Plan Describe(Plan plan, TradingDay day, Listing[] listings, RiskLimit[] limits, SessionMoves? moves)
    {
        var edited = RulesOfEdited(listings, day).ToList();
        var collars = edited
            .Where(edit => OrdersAtFault.MayHaveOutside(edit.Instrument, edit.Rules.UnroundedCollar))
            .ToDictionary(edit => edit.Instrument, edit => edit.Rules.UnroundedCollar);
        return plan.Cancelling(CancelledOrders.Sum(collars.Select(each => state.CountOutside(each.Key, each.Value))))
            .Restricting(state, limits, recorder.TimeUs, collars)
            .Warning(moves?.FindWarnings().Abridged() ?? [])
            .Warning(edited.SelectMany(WarningsOf).Abridged());

        IEnumerable<string> WarningsOf((Instrument Instrument, InstrumentRules Rules) edit) =>
            PriceWarnings.Between(state.RulesOf(edit.Instrument), edit.Rules);
    }

    /// <summary>The rules to come of each instrument that may have new price limits, or has orders.</summary>
    private IEnumerable<(Instrument Instrument, InstrumentRules Rules)> RulesOfEdited(
        Listing[] listings,
        TradingDay day
    )
    {
        bool keepsDefaults = day == state.Day || HaveSameDefaults(state.Day.Rulebook, day.Rulebook);
        foreach (var listing in listings)
        {
            if (state.Registry.FindInstrument(listing.Isin) is not { } instrument)
                continue;

            var old = instrument.Listing;
            bool keepsLimits =
                (listing.ReferencePrice, listing.CollarPercent) == (old.ReferencePrice, old.CollarPercent);
            if (!instrument.HasOrders && keepsLimits && keepsDefaults)
                continue;

            var terms = WithEdits(instrument.Terms, instrument.Listing, listing);
            yield return (instrument, new InstrumentRules(listing, terms, day));
        }
    }

    private void PutInForce(Rulebook rulebook, DateOnly date)
    {
        Follow(rulebook.Listings, rulebook.RiskLimits ?? [], () => recorder.Record(date, rulebook));
        new TransactionCapacity(state, recorder).Assign();
    }

    /// <summary>Records new rows, and then all that follows from them.</summary>
    private void Follow(Listing[] listings, RiskLimit[] limits, Action record)
    {
        var known = listings.Select(listing => state.Registry.FindInstrument(listing.Isin)).OfType<Instrument>();
        var before = known.ToDictionary(each => each, each => (Rules: state.RulesOf(each), In: SegmentIfListed(each)));
        record();

        // An event that the new rulebook puts earlier today has not been missed: it was never due.
        recorder.Record(OutcomeKind.TimetablePassed, state.TimetableTimeOf(recorder.TimeUs));
        var instruments = Array.ConvertAll(listings, listing => state.Registry.FindInstrument(listing.Isin)!);
        foreach (var instrument in instruments)
        {
            var (rules, listedIn) = before.GetValueOrDefault(instrument);
            TakeEdits(instrument, rules?.Listing);
            if (listedIn != instrument.Segment)
                JoinSegment(instrument);
        }

        cancels.EnforceRestrictions(limits);
        notices.TellOfNewLimits(before.Select(each => (each.Key, each.Value.Rules)));
        Array.ForEach(instruments, notices.TellOfBreachesIfClosed);
    }

    private void TakeEdits(Instrument instrument, Listing? before)
    {
        var terms = WithEdits(instrument.Terms, before, instrument.Listing);
        if (terms != instrument.Terms)
            recorder.Record(terms);
        if (before is not null && before.ReferencePrice != instrument.Listing.ReferencePrice)
            recorder.Record(new ReferenceSet(instrument.Index));
        cancels.EnforcePriceLimits(instrument);
    }

    private InstrumentTerms WithEdits(InstrumentTerms terms, Listing? before, Listing listing)
    {
        if (listing.ReferencePrice != before?.ReferencePrice)
            terms.Reference = Price.From(listing.ReferencePrice);
        if (listing.CollarPercent != before?.CollarPercent || listing.Segment != before?.Segment)
            terms.Collar = default;
        if (listing.PeriodStart != before?.PeriodStart)
            terms.Year = listing.PeriodStart is { } start
                ? ObservationYear.At(start, state.Day.Date, state.Settings)
                : default;
        return terms;
    }

    // It has no orders yet, so its status is all there is to change.
    private void JoinSegment(Instrument instrument)
    {
        var halts = instrument.Status.Halts.WithSegmentHalt(state.HaltedSegments.Contains(instrument.Segment));
        if (halts != instrument.Status.Halts)
            recorder.Record(instrument.Status with { Halts = halts });
    }

    private IEnumerable<string> FindFaults(IEnumerable<Listing> removed, Listing[] added)
    {
        var listings = added.ToDictionary(listing => listing.Isin);
        var instruments = removed.Select(listing => state.Registry.FindInstrument(listing.Isin)!);
        foreach (var instrument in instruments.Where(instrument => instrument.HasOrders))
        {
            var old = instrument.Listing;
            if (!listings.TryGetValue(old.Isin, out var listing) || listing.Segment != old.Segment)
            {
                yield return $"{old.Isin} has live orders, so it cannot be removed or moved to another segment.";
                continue;
            }

            bool hasLiveQuote = instrument.LiveQuoteSide(state.Orders) != OrderStore.None;
            if (hasLiveQuote && state.Registry.FindFirm(listing.Specialist) != state.Registry.FindFirm(old.Specialist))
                yield return $"{old.Isin} has a live quote, so it cannot be given another specialist.";
        }
    }
}
