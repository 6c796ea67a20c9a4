using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Risk;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>
/// All that the market remembers. It changes only in its Apply methods, one outcome at a time, whether the outcome
/// was just decided or is read back from the journal. So recovery rebuilds the same state without deciding again.
/// </summary>
internal sealed class MarketState : IDisposable
{
    public Counters Counters;

    /// <summary>The last <see cref="Order.Arrival"/> given out.</summary>
    public long LastArrival;

    /// <summary>The number in the OrderID(37) of the last answer to a mass cancel.</summary>
    public long LastMassCancelId;

    /// <summary>The latest, oldest first.</summary>
    public NativeList<Notice> Notices;

    private TradingDay? _day;
    private TradeTape? _tape;

    /// <param name="findAccount">Without it, no order has an account.</param>
    public MarketState(FindAccount? findAccount = null)
    {
        Risk = new RiskBook(findAccount ?? (_ => default));
        RiskLedger = new RiskLedger(this);
        RiskChanges = new RiskChanges(this);
        RiskScopes = new RiskScopes(this);
        Rules = new RulesCache(this);
    }

    public bool IsConfigured => _day is not null;

    public TradingDay Day => _day ?? throw new InvalidOperationException("The market has no rulebook yet.");

    public MarketSettings Settings => Day.Rulebook.Settings;

    /// <summary>A rulebook whose new hours wait for midnight. The rest of it is in force already.</summary>
    public Rulebook? NextRulebook { get; set; }

    /// <summary>Null before the first. Any thread may read it.</summary>
    public Rulebook? RulebookInForce => _day?.Rulebook;

    /// <summary>The last that was taken, as its files had it; or null before the first.</summary>
    public Rulebook? LatestRulebook => NextRulebook ?? RulebookInForce;

    public Registry Registry { get; } = new();
    public SortedSet<Segment> HaltedSegments { get; } = [];

    public OrderStore Orders { get; private set; } = new();

    public IdRegister Ids { get; private set; } = new();

    public TradeStore Trades { get; } = new();

    /// <summary>
    /// The last trades of earlier days, for subscribers that midnight found behind. It is not stored.
    /// </summary>
    public TradeTape Tape => _tape ??= new TradeTape(this);

    /// <summary>Orders and quotes that are good till a time, by the market clock.</summary>
    public TimerQueue Expiries { get; } = new();

    /// <summary>Halts, requests for execution and disconnections, by elapsed time.</summary>
    public TimerQueue Timeouts { get; } = new();

    public SweepQueue Sweeps { get; } = new();

    /// <summary>When the outage that is under way began; or null.</summary>
    public long? DownSinceUs { get; set; }

    public bool IsDown => DownSinceUs is not null;

    public RiskBook Risk { get; }

    public RiskLedger RiskLedger { get; }

    public RiskChanges RiskChanges { get; }

    public RiskScopes RiskScopes { get; }

    public RulesCache Rules { get; }

    /// <summary>A sweep, or the count for a new risk limit, is under way.</summary>
    public bool NeedsStep => !Sweeps.IsEmpty || Risk.IsCounting;

    /// <summary>The sessions with a long answer under way, in no order that any outcome depends on.</summary>
    public List<MemberSession> SessionsNeedingSteps { get; } = new(64);

    /// <summary>Counts the changes to <see cref="SessionsNeedingSteps"/>.</summary>
    public long StepsVersion { get; private set; }

    /// <summary>The last moment seen. It is not stored.</summary>
    public Moment Now { get; set; }

    public DayCapacity Capacity => new(this);

    /// <summary>Counts the changes to what the pre-trade checks read.</summary>
    public long RulesVersion { get; private set; }

    /// <summary>Counts the orders and sides of quotes that have left a book or a queue unasked.</summary>
    public long OrdersTakenOff { get; set; }

    /// <summary>Live orders that go after an auction. It is not stored, so only a difference means anything.</summary>
    public long CancelsDeferred { get; set; }

    /// <summary>It is not stored either.</summary>
    public long AuctionsMissed { get; private set; }

    /// <summary>Counts the starts and ends of instruments' halts.</summary>
    public long HaltsVersion { get; private set; }

    public InstrumentRules RulesOf(Instrument instrument) => instrument.CachedRules ?? Rules.WorkOut(instrument);

    /// <summary>An order's Account(1); empty if it has none.</summary>
    public ReadOnlySpan<byte> AccountOf(scoped in Order order) =>
        Risk.Lookup.FindAccount(Ids.TextOf(order.Attribution));

    public Instrument InstrumentOf(in Order order) => Registry.Instruments[order.Instrument];

    /// <summary>The time by which trading hours are judged. A clock that steps back does not undo a close.</summary>
    public long TimetableTimeOf(long marketUs) => Math.Max(marketUs, Counters.TimetableUs);

    /// <summary>From the close of entry on auction day until the uncrossing, which a halt can put off.</summary>
    public bool IsFrozen(Instrument instrument, long marketUs)
    {
        if (instrument.Segment != Segment.OrderDriven)
            return false;
        long timeUs = TimetableTimeOf(marketUs);
        bool awaitsAuction = timeUs >= Day.AuctionEntry.EndUs && timeUs < Day.Auction.StartUs;
        return awaitsAuction || (Day.Auction.Contains(timeUs) && instrument.IsCrossed);
    }

    /// <summary>Keeps <see cref="SessionsNeedingSteps"/> true after a change to a session's queues.</summary>
    public void NoteSteps(MemberSession session)
    {
        SessionsNeedingSteps.Remove(session);
        if (session.NeedsStep)
            SessionsNeedingSteps.Add(session);
        StepsVersion++;
    }

    public void Apply(in ExecutionRecord report) => new OrderChanges(this).Apply(report);

    /// <summary>Applies any outcome but an execution.</summary>
    public void Apply(OutcomeKind kind, ReadOnlySpan<byte> outcome)
    {
        var reader = new RecordReader(outcome);
        switch (kind)
        {
            case OutcomeKind.Refusal:
                new OrderChanges(this).Apply(new RefusalRecord(outcome));
                break;
            case OutcomeKind.Quote:
                new QuoteChanges(this).Apply(new QuoteRecord(outcome));
                break;
            case OutcomeKind.MassCancel:
                var answer = new MassCancelRecord(outcome);
                LastMassCancelId = Math.Max(LastMassCancelId, answer.Id);
                if (answer.Cancel.UsesId)
                    Ids.Add(answer.Cancel.Session, answer.ClOrdId);
                break;
            case OutcomeKind.OrdersSelected:
                new SelectionChanges(this).Apply(outcome);
                break;
            case OutcomeKind.Rfe:
                Counters.LastRfeNumber = reader.Read<RfeOutcome>().Number;
                break;
            case OutcomeKind.Notice:
                AddNotice(reader.Read<Notice>(), reader.Rest);
                break;
            case OutcomeKind.CircumstancesChanged:
                Counters.AreCircumstancesExceptional = reader.Read<bool>();
                RulesVersion++;
                break;
            case OutcomeKind.SegmentHaltChanged:
                var halt = reader.Read<SegmentHalt>();
                HaltedSegments.Remove(halt.Segment);
                if (halt.IsHalted)
                    HaltedSegments.Add(halt.Segment);
                break;
            case OutcomeKind.IdsSkipped:
                var skipped = reader.Read<Counters>();
                LastMassCancelId += skipped.LastExecId - Counters.LastExecId;
                Counters = skipped;
                break;
            case OutcomeKind.Upgraded:
                new FormatUpgrade(this).ToFormat2();
                break;
            case OutcomeKind.Placed:
                new OrderChanges(this).Apply(reader.Read<Placed>());
                break;
            case OutcomeKind.Rested:
                new OrderChanges(this).Apply(reader.Read<Rested>());
                break;
            case OutcomeKind.SweepQueued:
                Sweeps.Add(reader.Read<Sweep>());
                break;
            case OutcomeKind.SweepProgressed:
                Sweeps.MoveTo(reader.Read<SweepPlace>());
                break;
            case OutcomeKind.RulebookDeferred:
                NextRulebook = StoredJson.Unpack<Rulebook>(reader.Rest);
                break;
            case OutcomeKind.StatusChanged:
                SetStatus(reader.Read<TradingStatus>());
                break;
            case OutcomeKind.TermsChanged:
                SetTerms(reader.Read<InstrumentTerms>());
                break;
            case OutcomeKind.FirmChanged:
                var firm = reader.Read<FirmStatus>();
                Registry.Firms[firm.Firm].Status = firm;
                RulesVersion++;
                break;
            case OutcomeKind.PresenceChanged:
                var presence = reader.Read<Presence>();
                Registry.Sessions[presence.Session].Presence = presence;
                Timeouts.AddIfSet(presence.CancelAtUs, TimerKind.CancelOnDisconnect, presence.Session);
                break;
            case OutcomeKind.TimetablePassed:
                Counters.TimetableUs = reader.Read<long>();
                RulesVersion++;
                break;
            case OutcomeKind.DayStarted:
                SetDay(Day.Rulebook, reader.Read<DateOnly>());
                ForgetYesterday();
                break;
            case OutcomeKind.RulebookAdopted:
                var date = reader.Read<DateOnly>();
                new RulebookChanges(this).Adopt(StoredJson.Unpack<Rulebook>(reader.Rest), date);
                break;
            case OutcomeKind.RulebookEdited:
                new RulebookChanges(this).Apply(StoredJson.FromUtf8<RulebookEdit>(outcome));
                break;
            case >= OutcomeKind.OwnRiskLimitsSet and <= OutcomeKind.CancelDeferred:
                RiskChanges.Apply(kind, outcome);
                RulesVersion += kind == OutcomeKind.OwnRiskLimitsSet ? 1 : 0;
                break;
            case OutcomeKind.Rare:
                StoredJson.FromUtf8<RareOutcome>(outcome).ApplyTo(this);
                break;
            case OutcomeKind.MassQuote or OutcomeKind.MassQuoteAnswer or OutcomeKind.OtrFigures:
            case OutcomeKind.ExpiryProgressed:
                break;
            default:
                throw new InvalidDataException($"this release knows no outcome of kind {(int)kind}");
        }
    }

    public void SetDay(Rulebook rulebook, DateOnly date)
    {
        _day = new TradingDay(rulebook, date);
        Rules.ForgetAll();
        RulesVersion++;
    }

    public void NoteNewRules() => RulesVersion++;

    /// <summary>Timers and indexes follow from the rest of the state, so they are not stored.</summary>
    public void RebuildIndexes()
    {
        Expiries.Dispose();
        Timeouts.Dispose();
        foreach (var instrument in Registry.Instruments)
        {
            SetTimers(instrument.Status);
            instrument.OrdersBySession.Dispose();
            instrument.QuoteTimerUs = 0;
        }

        foreach (var session in Registry.Sessions)
        {
            Timeouts.AddIfSet(session.Presence.CancelAtUs, TimerKind.CancelOnDisconnect, session.Index);
            NoteSteps(session);
            session.Quotes = default;
            session.BuyCount = 0;
            foreach (int handle in session.Orders.In(Orders))
            {
                new OrderChanges(this).AddToGroup(ref Orders[handle]);
                SetExpiry(Orders[handle]);
            }
        }
    }

    public void SetExpiry(in Order order)
    {
        if (!Expiry.IsInstant(order.Expiry))
            return;
        if (!order.Has(OrderFlags.Quote))
        {
            Expiries.AddIfSet(order.Expiry, TimerKind.OrderExpiry, order.Handle);
            return;
        }

        // Quotes come too fast for each to have a timer. An earlier one is set again when it fires.
        var instrument = InstrumentOf(order);
        if (instrument.QuoteTimerUs != 0 && instrument.QuoteTimerUs <= order.Expiry)
            return;
        instrument.QuoteTimerUs = order.Expiry;
        Expiries.AddIfSet(order.Expiry, TimerKind.QuoteExpiry, instrument.Index);
    }

    public void Dispose()
    {
        Registry.Dispose();
        Orders.Dispose();
        Ids.Dispose();
        Trades.Dispose();
        Expiries.Dispose();
        Timeouts.Dispose();
        Sweeps.Dispose();
        Risk.Dispose();
        Notices.Dispose();
        _tape?.Dispose();
    }

    private void SetTimers(in TradingStatus status)
    {
        Timeouts.AddIfSet(status.BreakerUntilUs, TimerKind.BreakerEnd, status.Instrument);
        Timeouts.AddIfSet(status.RfeUntilUs, TimerKind.RfeEnd, status.Instrument);
    }

    private void SetStatus(in TradingStatus status)
    {
        var instrument = Registry.Instruments[status.Instrument];
        HaltsVersion += instrument.Status.IsHalted == status.IsHalted ? 0 : 1;
        instrument.Status = status;
        if (!status.HasNewMids)
            instrument.Mids.Clear();
        SetTimers(status);
    }

    private void SetTerms(in InstrumentTerms terms)
    {
        var instrument = Registry.Instruments[terms.Instrument];
        instrument.Terms = terms;
        Rules.Forget(instrument);
        RulesVersion++;
    }

    private void AddNotice(in Notice notice, ReadOnlySpan<byte> texts)
    {
        if (notice.Kind is NoticeKind.RiskWarning or NoticeKind.RiskBreach)
        {
            var reader = new RecordReader(texts);
            reader.ReadText();
            RiskChanges.AddAlert(notice, text: reader.ReadText());
            return;
        }

        if (Notices.Count >= Notice.Kept)
            Notices.RemoveFirst(1);
        Notices.Add(notice);
        if (notice.Kind == NoticeKind.AuctionMissed)
            AuctionsMissed++;
        if (notice.Kind == NoticeKind.OtrBreach)
            Registry.Instruments[notice.Instrument].FirmsToldOfBreach.Add((ushort)notice.Firm);
    }

    private void ForgetYesterday()
    {
        Tape.KeepToday();
        using OrderStore oldOrders = Orders;
        using IdRegister oldIds = Ids;
        Orders = new OrderStore();
        Ids = new IdRegister();
        Trades.Dispose();
        new DayRollover(this, oldOrders, oldIds).CarryLiveOrders();
        RebuildIndexes();
        RiskChanges.OnNewDay();
    }
}
