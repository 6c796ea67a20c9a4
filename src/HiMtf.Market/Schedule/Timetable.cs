using HiMtf.Market.Auction;
using HiMtf.Market.Calendar;
using HiMtf.Market.Certificates;
using HiMtf.Market.Instruments;
using HiMtf.Market.Matching;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Surveillance;

namespace HiMtf.Market.Schedule;

/// <summary>
/// Carries out the day's fixed events: openings, closes, auctions and the change of date. Each falls on a whole minute.
/// </summary>
internal sealed class Timetable(
    MarketState state,
    Recorder recorder,
    WeeklyAuction auction,
    ContinuousDay continuous,
    OrderExpiry expiry,
    Notices notices
)
{
    private TradingDay? _day;
    private long[] _eventsUs = [];

    /// <summary>Set by <see cref="Refresh"/>.</summary>
    public long NextDueUs { get; private set; } = long.MaxValue;

    /// <summary>Finds the next event, after one has passed or the rulebook has changed.</summary>
    public void Refresh()
    {
        if (_day != state.Day)
        {
            var day = state.Day;
            _day = day;
            var windows = day.Rulebook.Listings.Select(day.EntryOf).Append(day.Auction).Distinct();
            var edgesUs = windows.SelectMany(window => (long[])[window.StartUs, window.EndUs]);
            _eventsUs = [.. edgesUs.Concat(day.DynamicPriceUpdatesUs).Append(day.EndUs).Distinct().Order()];
        }

        NextDueUs = _eventsUs.First(timeUs => timeUs > state.Counters.TimetableUs);
    }

    /// <summary>Carries out the event at <see cref="NextDueUs"/>.</summary>
    public void RunNext()
    {
        long timeUs = NextDueUs;
        if (timeUs == state.Day.EndUs)
        {
            StartNextDay();
        }
        else
        {
            expiry.BeginCloses();
            foreach (var instrument in state.Registry.Instruments)
                Run(instrument, timeUs);
        }

        recorder.Record(OutcomeKind.TimetablePassed, timeUs);
        Refresh();
    }

    private void Run(Instrument instrument, long timeUs)
    {
        var day = state.Day;
        if (instrument.Segment == Segment.OrderDriven)
        {
            if (timeUs == day.Auction.StartUs)
                auction.Uncross(instrument);
            else if (timeUs == day.Auction.EndUs)
                auction.EndPhase(instrument);
        }
        else if (timeUs == state.RulesOf(instrument).Entry.EndUs)
        {
            continuous.Close(instrument);
        }
        else
        {
            if (day.DynamicPriceUpdatesUs.Contains(timeUs))
                continuous.UpdateDynamicPrice(instrument);
            if (timeUs == state.RulesOf(instrument).Entry.StartUs)
                continuous.Open(instrument);
        }
    }

    private void StartNextDay()
    {
        expiry.Finish();
        var tomorrow = state.Day.Date.AddDays(1);
        foreach (var instrument in state.Registry.Instruments)
        {
            if (instrument.Segment == Segment.OrderDriven)
                auction.EndDay(instrument);
            else
                continuous.EndDay(instrument);

            // A reload may have moved a certificate to any segment since its orders were counted.
            notices.TellOfBreaches(instrument);
            foreach (var figures in OtrFigures.Of(state, instrument))
                recorder.Record(OutcomeKind.OtrFigures, figures);
        }

        recorder.Record(OutcomeKind.DayStarted, tomorrow);
        if (state.NextRulebook is { } deferred)
            recorder.Record(tomorrow, deferred);
        foreach (var instrument in state.Registry.Instruments)
        {
            if (instrument.IsListed && instrument.Segment == Segment.OrderDriven)
                auction.StartDay(instrument);
        }

        new TransactionCapacity(state, recorder).Assign();
    }
}
