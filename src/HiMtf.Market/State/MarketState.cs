using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>The market's clock, the last ids that it gave out, and what holds for all of it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct Counters
{
    /// <summary>Everything in the timetable up to this instant has happened.</summary>
    public long TimetableUs;
    public long LastOrderId;
    public long LastExecId;
    public long LastTradeId;
    public long LastRfeNumber;
    public bool AreCircumstancesExceptional;
}

/// <summary>
/// All that the market remembers. It changes only in <see cref="Apply"/>, one outcome at a time, whether the outcome
/// was just decided or is read back from the journal. So recovery rebuilds the same state without deciding again.
/// </summary>
internal sealed class MarketState : IDisposable
{
    public Counters Counters;

    /// <summary>The latest, oldest first.</summary>
    public NativeList<Notice> Notices;

    private TradingDay? _day;

    public bool IsConfigured => _day is not null;

    public TradingDay Day => _day ?? throw new InvalidOperationException("The market has no rulebook yet.");

    public Assumptions Assumptions => Day.Rulebook.Assumptions;

    public Roster Roster { get; } = new();

    public OrderStore Orders { get; private set; } = new();

    public IdRegister Ids { get; private set; } = new();

    public Slab<Trade> Trades { get; } = new();

    public TimerQueue Timers { get; } = new();

    /// <summary>Counts the changes to what the pre-trade checks read.</summary>
    public long RulesVersion { get; private set; }

    public InstrumentRules RulesOf(Instrument instrument) =>
        instrument.CachedRules ??= new InstrumentRules(instrument, Day, Roster.FindFirm(instrument.Listing.Specialist));

    public Instrument InstrumentOf(in Order order) => Roster.Instruments[order.Instrument];

    /// <summary>An instrument's trades of today, the latest first.</summary>
    public IEnumerable<(long Id, Trade Trade)> TradesOf(Instrument instrument)
    {
        for (int number = instrument.LastTrade; number != 0; number = Trades[number - 1].Previous)
            yield return (Counters.LastTradeId - Trades.Count + number, Trades[number - 1]);
    }

    /// <summary>The price of an instrument's last trade of today that stands; or none.</summary>
    public Price LastPriceOf(Instrument instrument) => TradesOf(instrument).FirstOrDefault(entry => !entry.Trade.IsCancelled).Trade.Price;

    /// <summary>Null unless the trade is one of today's.</summary>
    public int? TradeIndexOf(long tradeId) => tradeId <= Counters.LastTradeId && Counters.LastTradeId - tradeId < Trades.Count ? (int)(tradeId - Counters.LastTradeId + Trades.Count - 1) : null;

    public ref Activity ActivityOf(Instrument certificate, ushort session)
    {
        ushort firm = Roster.Sessions[session].Firm.Index;
        ref var activities = ref certificate.Activities;
        int low = 0;
        for (int high = activities.Count, middle; low < high; (low, high) = activities[middle].Firm < firm ? (middle + 1, high) : (low, middle))
            middle = (low + high) / 2;
        if (low == activities.Count || activities[low].Firm != firm)
            activities.Insert(low, new Activity { Firm = firm });
        return ref activities[low];
    }

    public void Apply(OutcomeKind kind, ReadOnlySpan<byte> outcome)
    {
        var reader = new RecordReader(outcome);
        switch (kind)
        {
            case OutcomeKind.Execution:
                new OrderChanges(this).Apply(new ExecutionRecord(outcome));
                break;
            case OutcomeKind.Refusal:
                new OrderChanges(this).Apply(new RefusalRecord(outcome));
                break;
            case OutcomeKind.Quote:
                new QuoteChanges(this).Apply(new QuoteRecord(outcome));
                break;
            case OutcomeKind.MassCancel when reader.Read<MassCancel>() is { UsesId: true } cancel:
                Ids.Add(cancel.Session, reader.ReadText());
                break;
            case OutcomeKind.Rfe:
                Counters.LastRfeNumber = reader.Read<RfeOutcome>().Number;
                break;
            case OutcomeKind.Notice:
                Notices.RemoveFirst(Notices.Count < Notice.Kept ? 0 : 1);
                Notices.Add(reader.Read<Notice>());
                break;
            case OutcomeKind.CircumstancesChanged:
                Counters.AreCircumstancesExceptional = reader.Read<bool>();
                RulesVersion++;
                break;
            case OutcomeKind.IdsSkipped:
                Counters = reader.Read<Counters>();
                break;
            case OutcomeKind.Placed:
                new OrderChanges(this).Apply(reader.Read<Placed>());
                break;
            case OutcomeKind.StatusChanged:
                SetStatus(reader.Read<TradingStatus>());
                break;
            case OutcomeKind.TermsChanged:
                SetTerms(reader.Read<InstrumentTerms>());
                break;
            case OutcomeKind.FirmChanged:
                var firm = reader.Read<FirmStatus>();
                Roster.Firms[firm.Firm].Status = firm;
                RulesVersion++;
                break;
            case OutcomeKind.PresenceChanged:
                var presence = reader.Read<Presence>();
                Roster.Sessions[presence.Session].Presence = presence;
                Timers.AddIfSet(presence.CancelAtUs, TimerKind.CancelOnDisconnect, presence.Session);
                break;
            case OutcomeKind.TimetablePassed:
                Counters.TimetableUs = reader.Read<long>();
                break;
            case OutcomeKind.DayStarted:
                SetDay(Day.Rulebook, reader.Read<DateOnly>());
                ForgetYesterday();
                break;
            case OutcomeKind.RulebookAdopted:
                var date = reader.Read<DateOnly>();
                var rulebook = StoredJson.Unpack<Rulebook>(reader.Rest);
                Roster.Adopt(rulebook.Listings, rulebook.Members);
                SetDay(rulebook, date);
                break;
        }
    }

    public void SetDay(Rulebook rulebook, DateOnly date)
    {
        _day = new TradingDay(rulebook, date);
        Roster.Instruments.ForEach(instrument => instrument.CachedRules = null);
        RulesVersion++;
    }

    /// <summary>The timers follow from the rest of the state, so they are not stored.</summary>
    public void SetTimers()
    {
        Roster.Instruments.ForEach(instrument => SetTimers(instrument.Status));
        foreach (var session in Roster.Sessions)
        {
            Timers.AddIfSet(session.Presence.CancelAtUs, TimerKind.CancelOnDisconnect, session.Index);
            foreach (int handle in session.Orders.In(Orders))
                Timers.AddIfSet(InstrumentOf(Orders[handle]).Segment == Segment.HiCert ? Orders[handle].Expiry : 0, TimerKind.OrderExpiry, handle);
        }
    }

    public void Dispose()
    {
        Roster.Dispose();
        Orders.Dispose();
        Ids.Dispose();
        Trades.Dispose();
        Timers.Dispose();
        Notices.Dispose();
    }

    private void SetTimers(in TradingStatus status)
    {
        Timers.AddIfSet(status.BreakerUntilUs, TimerKind.BreakerEnd, status.Instrument);
        Timers.AddIfSet(status.RfeUntilUs, TimerKind.RfeEnd, status.Instrument);
    }

    private void SetStatus(in TradingStatus status)
    {
        var instrument = Roster.Instruments[status.Instrument];
        instrument.Status = status;
        if (!status.HasNewMids)
            instrument.Mids.Clear();
        SetTimers(status);
    }

    private void SetTerms(in InstrumentTerms terms)
    {
        var instrument = Roster.Instruments[terms.Instrument];
        (instrument.Terms, instrument.CachedRules) = (terms, null);
        RulesVersion++;
    }

    private void ForgetYesterday()
    {
        using OrderStore oldOrders = Orders;
        using IdRegister oldIds = Ids;
        (Orders, Ids) = (new OrderStore(), new IdRegister());
        Trades.Dispose();
        Timers.Dispose();
        new Overnight(this, oldOrders, oldIds).CarryLiveOrders();
        SetTimers();
    }
}
