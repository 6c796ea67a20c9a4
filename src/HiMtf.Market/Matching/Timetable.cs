using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Carries out the day's fixed events: openings, closes, auctions and the change of date. Each falls on a whole minute.
/// </summary>
internal sealed class Timetable(
    MarketState state,
    Recorder recorder,
    WeeklyAuction auction,
    ContinuousDay continuous,
    Sweeper sweeper,
    Notices notices
)
{
    private (TradingDay Day, Rulebook Rulebook)? _source;
    private long[] _eventsUs = [];

    /// <summary>Set by <see cref="Refresh"/>.</summary>
    public long NextDueUs { get; private set; } = long.MaxValue;

    /// <summary>Finds the next event, after one has passed or the rulebook has changed.</summary>
    public void Refresh()
    {
        var day = state.Day;
        if (_source?.Day != day || !ReferenceEquals(_source?.Rulebook, day.Rulebook))
        {
            _source = (day, day.Rulebook);
            var windows = day.Entries.Append(day.Auction);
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
            StartNextDay();
        else
            Run(timeUs);

        recorder.Record(OutcomeKind.TimetablePassed, timeUs);
        Refresh();
    }

    private void Run(long timeUs)
    {
        var day = state.Day;
        if (timeUs == day.Auction.StartUs)
            auction.UncrossAll();
        else if (timeUs == day.Auction.EndUs)
            EndAuction();

        if (day.Entries.Any(window => window.EndUs == timeUs))
            sweeper.Begin(new Sweep(SweepCause.Close));
        bool updatesDynamicPrices = day.DynamicPriceUpdatesUs.Contains(timeUs);
        if (!updatesDynamicPrices && !day.Entries.Any(window => window.StartUs == timeUs))
            return;
        foreach (var instrument in state.Registry.Instruments)
        {
            if (instrument.Segment != Segment.OrderDriven)
                Run(instrument, timeUs, updatesDynamicPrices);
        }
    }

    private void Run(Instrument instrument, long timeUs, bool updatesDynamicPrices)
    {
        var entry = state.RulesOf(instrument).Entry;
        if (updatesDynamicPrices)
            continuous.UpdateDynamicPrice(instrument);
        if (timeUs == entry.StartUs)
            continuous.Open(instrument);
    }

    private void EndAuction()
    {
        bool wasMissed = state.DownSinceUs < state.Day.Auction.StartUs;
        if (wasMissed)
            notices.TellOfMissedAuction();
        sweeper.Begin(new Sweep(wasMissed ? SweepCause.MissedAuction : SweepCause.AuctionEnd));
    }

    private void StartNextDay()
    {
        sweeper.Begin(new Sweep(SweepCause.DayEnd));
        sweeper.Finish();
        var tomorrow = state.Day.Date.AddDays(1);
        foreach (var instrument in state.Registry.Instruments)
        {
            if (instrument.Segment != Segment.OrderDriven)
                continuous.EndDay(instrument);

            // A reload may have moved a certificate to any segment since its orders were counted.
            notices.TellOfBreaches(instrument);
            foreach (var figures in OtrFigures.Of(state, instrument))
                recorder.Record(OutcomeKind.OtrFigures, figures);
        }

        sweeper.Finish();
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
