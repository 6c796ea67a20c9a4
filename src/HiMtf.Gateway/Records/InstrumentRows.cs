using HiMtf.Engine.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

/// <summary>
/// Tells of each change to an instrument's <see cref="Standing"/>. The journal has only what those follow from, often
/// in several records. So they are worked out once an event is over, and compared with the last.
/// </summary>
internal sealed class InstrumentRows(ReadContext context) : IEventSource
{
    private const string ByOperator = "operator";
    private const string ByConfiguration = "configuration";
    private const string ByTimetable = "timetable";

    private readonly List<Standing> _standings = [];
    private readonly SortedSet<int> _newTerms = [];
    private HashSet<int> _unknownTerms = [];
    private bool _hasNewRulebook;
    private bool _isInCommand;
    private long _changedUs;

    // When phases were last worked out, and when pre-trading next begins, which the journal does not mark.
    private long _phaseUs;
    private long _nextPreTradingUs = long.MaxValue;

    private List<Instrument> Instruments => context.Registry.Instruments;

    private long NowUs => context.Walk.Stamp.MarketUs;

    public void Visit(in JournalRecord record)
    {
        switch (record.Outcome)
        {
            case OutcomeKind.StatusChanged:
                TellOfHalt(record.As<TradingStatus>());
                break;
            case OutcomeKind.TermsChanged:
                _changedUs = NowUs;
                _newTerms.Add(record.As<InstrumentTerms>().Instrument);
                _unknownTerms.Remove(record.As<InstrumentTerms>().Instrument);
                break;
            case OutcomeKind.RulebookAdopted or OutcomeKind.RulebookEdited:
                _hasNewRulebook = true;
                break;
            case OutcomeKind.TimetablePassed:
                PassTimetable(record.As<long>());
                break;
            case (OutcomeKind)RecordKind.Received
            or (OutcomeKind)RecordKind.Audited
            or (OutcomeKind)RecordKind.Commanded:
                EndBatch();
                _isInCommand = record.Kind == RecordKind.Commanded;
                break;
        }
    }

    public void EndBatch()
    {
        PassPreTrading(untilUs: NowUs + 1);
        if (_hasNewRulebook)
            CompareAll(NowUs, ByConfiguration);
        else if (_newTerms.Count > 0)
            CompareNewTerms(_changedUs);
        _isInCommand = false;
    }

    /// <summary>Takes the instruments as they stand, with no rows.</summary>
    public void StartAt(long phaseUs, IEnumerable<int> unknownTerms)
    {
        _unknownTerms = [.. unknownTerms];
        _phaseUs = phaseUs;
        _standings.AddRange(Instruments.Select(StandingOf));
        FindNextPreTrading();
    }

    public void Save(Stream stream)
    {
        stream.Put(_phaseUs);
        stream.PutJson(_unknownTerms);
    }

    public void Load(Stream stream) => StartAt(stream.Take<long>(), stream.TakeJson<int[]>());

    private void PassTimetable(long timeUs)
    {
        // A reload sets the timetable going again before its new instruments have their terms.
        if (_hasNewRulebook && (_isInCommand || _standings.Count == 0))
            return;
        PassPreTrading(untilUs: timeUs);
        if (!_hasNewRulebook)
            CompareNewTerms(Math.Min(_changedUs, timeUs));
        CompareAll(timeUs, _hasNewRulebook ? ByConfiguration : ByTimetable);
    }

    private void PassPreTrading(long untilUs)
    {
        while (_nextPreTradingUs < untilUs)
        {
            _phaseUs = _nextPreTradingUs;
            for (int index = 0; index < _standings.Count; index++)
                Compare(index, _standings[index] with { Phase = PhaseOf(Instruments[index]) }, _phaseUs, ByTimetable);
            FindNextPreTrading();
        }
    }

    private void FindNextPreTrading()
    {
        var startsUs = Instruments.Select(instrument => context.Market.RulesOf(instrument).PreTrading.StartUs);
        _nextPreTradingUs = startsUs.Where(startUs => startUs > _phaseUs).DefaultIfEmpty(long.MaxValue).Min();
    }

    private void CompareNewTerms(long timeUs)
    {
        foreach (int index in _newTerms.Where(index => index < _standings.Count))
        {
            var instrument = Instruments[index];
            string byMarket = instrument.Segment == Segment.OrderDriven ? "auction" : "close";
            Compare(index, StandingOf(instrument), timeUs, _isInCommand ? ByOperator : byMarket);
        }

        _newTerms.Clear();
    }

    private void CompareAll(long timeUs, string cause)
    {
        _phaseUs = Math.Max(_phaseUs, timeUs);
        _standings.AddRange(new Standing[Instruments.Count - _standings.Count]);
        foreach (var instrument in Instruments)
            Compare(instrument.Index, StandingOf(instrument), timeUs, cause);
        FindNextPreTrading();
        _newTerms.Clear();
        _hasNewRulebook = false;
    }

    private void Compare(int index, Standing after, long timeUs, string cause)
    {
        var before = _standings[index];
        _standings[index] = after;
        if (before.IsListed != after.IsListed)
            Tell(after.IsListed ? "listed" : "delisted");
        if (!before.IsListed || !after.IsListed)
            return;

        if (before.Phase != after.Phase)
            Tell("phase");
        if (before.Band != after.Band)
            Tell("band");
        if (before.Reference != after.Reference)
            Tell("reference-price");
        else if (before.Limits != after.Limits || before.Collar != after.Collar)
            Tell("limits");

        void Tell(string what) =>
            context.Emit(new InstrumentRow(timeUs, Instruments[index].Listing.Isin, what, cause, after));
    }

    // A halt can begin and end within one event, so it is told at once.
    private void TellOfHalt(in TradingStatus status)
    {
        int index = status.Instrument;
        if (index >= _standings.Count)
            return;
        var before = _standings[index];
        bool isBreakerSame = (before.BreakerUntilUs == 0) == (status.BreakerUntilUs == 0);
        var after = _standings[index] = before with { Halts = status.Halts, BreakerUntilUs = status.BreakerUntilUs };
        if (!before.IsListed || (isBreakerSame && before.Halts == after.Halts))
            return;

        bool isNewHalt = (after.Halts & ~before.Halts) != 0 || (!isBreakerSame && after.BreakerUntilUs != 0);
        bool isByBreaker = before.Halts == after.Halts && (isNewHalt || !_isInCommand);

        // If the clock has jumped, a breaker has still ended when it was due.
        bool hasRunOut = isByBreaker && !isNewHalt;
        long timeUs = hasRunOut ? Math.Min(NowUs, context.Walk.Stamp.Moment.ToMarketUs(before.BreakerUntilUs)) : NowUs;
        string what = isNewHalt ? "halted" : "resumed";
        string isin = Instruments[index].Listing.Isin;
        context.Emit(new InstrumentRow(timeUs, isin, what, isByBreaker ? "circuit-breaker" : ByOperator, after));
    }

    private Phase PhaseOf(Instrument instrument) => context.Market.RulesOf(instrument).PhaseAt(_phaseUs);

    private Standing StandingOf(Instrument instrument)
    {
        var status = instrument.Status;
        var standing = new Standing(instrument.IsListed, PhaseOf(instrument), status.Halts, status.BreakerUntilUs)
        {
            Band = instrument.Listing.Bands?.On(context.Market.Day.Date),
        };
        if (_unknownTerms.Contains(instrument.Index))
            return standing;
        var rules = context.Market.RulesOf(instrument);
        return standing with { Reference = rules.Reference, Limits = rules.Limits, Collar = rules.Collar };
    }
}
