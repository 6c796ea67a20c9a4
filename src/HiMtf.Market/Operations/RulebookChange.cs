using HiMtf.Market.Auction;
using HiMtf.Market.Calendar;
using HiMtf.Market.Certificates;
using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;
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
internal sealed class RulebookChange(MarketState state, Recorder recorder, WeeklyAuction auction, Notices notices)
{
    private const int MaxWarnings = 20;

    public Plan Adopt(Rulebook rulebook)
    {
        List<string> faults = [.. FindInstrumentFaults(rulebook), .. FindSessionFaults(rulebook)];
        if (faults.Count > 0)
            return CommandResult.Refused(faults);
        if (!state.IsConfigured)
            return Plan.To(() => PutInForce(rulebook, RomeTime.DateOf(recorder.TimeUs)));

        var hours = new HoursChange(state.Day, state.TimetableTimeOf(recorder.TimeUs));
        if (hours.FindCalendarFault(rulebook) is { } fault)
            return CommandResult.Refused(fault);

        var (forToday, notes) = hours.KeepWhatMustWait(rulebook);
        var edited = RulesOfEdited(forToday).ToList();
        return Plan.To(CarryOut)
            .Noting(notes)
            .Cancelling(CancelledOrders.Sum(edited.Select(edit => state.OrdersOutside(edit.Instrument, edit.Rules))))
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

    /// <summary>The rules to come of each instrument that has a new reference price, or has auction orders.</summary>
    private IEnumerable<(Instrument Instrument, InstrumentRules Rules)> RulesOfEdited(Rulebook rulebook)
    {
        TradingDay? day = null;
        foreach (var listing in rulebook.Listings)
        {
            if (state.Registry.FindInstrument(listing.Isin) is not { } instrument)
                continue;

            bool hasAuctionOrders = instrument is { Segment: Segment.OrderDriven, HasOrders: true };
            if (!hasAuctionOrders && listing.ReferencePrice == instrument.Listing.ReferencePrice)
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
        new TransactionCapacity(state, recorder).Assign();

        notices.TellOfNewLimits(before);
        state.Registry.Instruments.ForEach(notices.TellOfBreachesIfClosed);
    }

    private void TakeEdits(Instrument instrument, Listing? before)
    {
        var terms = WithEdits(instrument.Terms, before, instrument.Listing);
        if (terms != instrument.Terms)
            recorder.Record(terms);
        auction.EnforceCollar(instrument);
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

    private IEnumerable<string> FindSessionFaults(Rulebook rulebook)
    {
        var members = rulebook.Members.ToDictionary(member => member.CompId);
        foreach (var session in state.Registry.Sessions.Where(session => session.Orders.Count > 0))
        {
            var old = session.Membership;
            if (!members.TryGetValue(old.CompId, out var member) || member.Firm != old.Firm || member.Role != old.Role)
                yield return $"Session {old.CompId} has live orders, "
                    + "so it cannot be removed or given another firm or role.";
        }

        int added = members.Keys.Count(compId => state.Registry.FindSession(compId) is null);
        if (state.Registry.Sessions.Count + added > Membership.MaxSessions)
            yield return $"A data folder holds at most {Membership.MaxSessions} sessions, "
                + "counting those that were removed.";
    }
}
