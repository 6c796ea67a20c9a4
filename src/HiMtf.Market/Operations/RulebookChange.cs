using HiMtf.Market.Calendar;
using HiMtf.Market.Certificates;
using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Prices;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;
using HiMtf.Market.Surveillance;

namespace HiMtf.Market.Operations;

/// <summary>
/// Puts a new rulebook in force. Only a value that was edited overrides what the market has made of it.
/// </summary>
internal sealed class RulebookChange(MarketState state, Recorder recorder, VenueCancels cancels, Notices notices)
{
    private const int MaxWarnings = 20;

    public Plan Adopt(Rulebook rulebook)
    {
        var moves = new SessionMoves(state, rulebook);
        List<string> faults = [.. FindInstrumentFaults(rulebook), .. moves.FindFaults()];
        if (faults.Count > 0)
            return CommandResult.Refused(faults);
        if (!state.IsConfigured)
            return Plan.To(() => PutInForce(rulebook, RomeTime.DateOf(recorder.TimeUs)));

        var hours = new HoursChange(state.Day, state.TimetableTimeOf(recorder.TimeUs));
        if (hours.FindCalendarFault(rulebook) is { } fault)
            return CommandResult.Refused(fault);

        var (forToday, notes) = hours.KeepWhatMustWait(rulebook);
        var edited = RulesOfEdited(forToday).ToList();
        var outside = edited.SelectMany(edit => state.FindOutside(edit.Instrument, edit.Rules));
        var restricted = state.FindRestricted(rulebook.RiskLimits ?? []);
        return Plan.To(CarryOut)
            .Noting(notes)
            .Cancelling(state.OrdersAmong(outside.Except(restricted)))
            .Restricting(state, rulebook.RiskLimits ?? [], recorder.TimeUs)
            .Warning(moves.FindWarnings().Take(MaxWarnings))
            .Warning(edited.SelectMany(WarningsOf).Take(MaxWarnings));

        IEnumerable<string> WarningsOf((Instrument Instrument, InstrumentRules Rules) edit) =>
            LimitWarnings.Between(state.RulesOf(edit.Instrument), edit.Rules);

        void CarryOut()
        {
            PutInForce(forToday, state.Day.Date);
            if (notes.Count > 0)
                recorder.Record(OutcomeKind.RulebookDeferred, StoredJson.Pack(rulebook));
        }
    }

    /// <summary>The rules to come of each instrument that has a new reference price, or has orders.</summary>
    private IEnumerable<(Instrument Instrument, InstrumentRules Rules)> RulesOfEdited(Rulebook rulebook)
    {
        TradingDay? day = null;
        foreach (var listing in rulebook.Listings)
        {
            if (state.Registry.FindInstrument(listing.Isin) is not { } instrument)
                continue;

            if (!instrument.HasOrders && listing.ReferencePrice == instrument.Listing.ReferencePrice)
                continue;

            day ??= new TradingDay(rulebook, state.Day.Date);
            var terms = WithEdits(instrument.Terms, instrument.Listing, listing);
            yield return (instrument, new InstrumentRules(listing, terms, day));
        }
    }

    private static Segment? SegmentIfListed(Instrument instrument) => instrument.IsListed ? instrument.Segment : null;

    private void PutInForce(Rulebook rulebook, DateOnly date)
    {
        var before = state.Registry.Instruments.ConvertAll(instrument =>
            (Instrument: instrument, Rules: state.RulesOf(instrument))
        );
        var listedIn = state.Registry.Instruments.ConvertAll(SegmentIfListed);
        recorder.Record(date, rulebook);

        // An event that the new rulebook puts earlier today has not been missed: it was never due.
        recorder.Record(OutcomeKind.TimetablePassed, state.TimetableTimeOf(recorder.TimeUs));
        foreach (var instrument in state.Registry.Instruments)
        {
            TakeEdits(instrument, before.ElementAtOrDefault(instrument.Index).Rules?.Listing);
            if (instrument.IsListed && listedIn.ElementAtOrDefault(instrument.Index) != instrument.Segment)
                JoinSegment(instrument);
        }

        cancels.EnforceRestrictions(rulebook.RiskLimits ?? []);
        new TransactionCapacity(state, recorder).Assign();

        notices.TellOfNewLimits(before);
        state.Registry.Instruments.ForEach(notices.TellOfBreachesIfClosed);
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
                ? ObservationYear.At(start, state.Day.Date, state.Assumptions)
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

    private IEnumerable<string> FindInstrumentFaults(Rulebook rulebook)
    {
        var listings = rulebook.Listings.ToDictionary(listing => listing.Isin);
        foreach (var instrument in state.Registry.Instruments.Where(instrument => instrument.HasOrders))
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
