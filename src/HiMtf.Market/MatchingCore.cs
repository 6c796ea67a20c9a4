namespace HiMtf.Market;

/// <summary>
/// Decides. Its outcomes are a pure function of its state and its input: it reads no clock, file or socket.
/// Only <see cref="Execute"/> and an <see cref="AdvanceTo"/> into a new minute can change <see cref="Rules"/>.
/// </summary>
internal sealed class MatchingCore
{
    private readonly MarketState _state;
    private readonly Recorder _recorder;
    private readonly OrderReports _reports;
    private readonly Withdrawals _withdrawals;
    private readonly OrderDesk _orders;
    private readonly OrderServices _services;
    private readonly QuoteDesk _quotes;
    private readonly ContinuousMatcher _matcher;
    private readonly OperatorDesk _operator;
    private readonly Timetable _timetable;
    private RuleSnapshot? _rules;

    public MatchingCore(MarketState state, IOutcomeSink sink)
    {
        _state = state;
        _recorder = new Recorder(state, sink);
        _reports = new OrderReports(state, _recorder);
        var quoteReports = new QuoteReports(state, _recorder);
        var notices = new Notices(state, _recorder);
        _withdrawals = new Withdrawals(state, _reports, quoteReports);
        _matcher = new ContinuousMatcher(state, _recorder, _reports, new Interruptions(state, _recorder, _reports, notices));
        _orders = new OrderDesk(state, _reports, _matcher);
        _services = new OrderServices(state, _recorder, _reports);
        _quotes = new QuoteDesk(state, _recorder, quoteReports, _matcher);

        var auction = new WeeklyAuction(state, _recorder, _reports, _withdrawals);
        _operator = new OperatorDesk(state, _recorder, _withdrawals, auction, _matcher, notices, new ErrorTrades(state, _recorder, _reports, notices));
        _timetable = new Timetable(state, _recorder, auction, new ContinuousDay(state, _recorder, _withdrawals, notices));
        if (state.IsConfigured)
            _timetable.Refresh();
    }

    /// <summary>The rules for the pre-trade checks, as they stand.</summary>
    public RuleSnapshot Rules => _rules?.Version == _state.RulesVersion ? _rules : _rules = new RuleSnapshot(_state, _rules);

    /// <summary>When something next falls due with no request to prompt it.</summary>
    public long NextDueUs => Math.Min(_timetable.NextDueUs, _state.Timers.NextDueUs);

    /// <summary>Does all that falls due up to this time, in order, each at its own time.</summary>
    public void AdvanceTo(long timeUs)
    {
        while (NextDueUs <= timeUs)
        {
            if (_timetable.NextDueUs <= _state.Timers.NextDueUs)
                _timetable.RunNext();
            else
                Fire(_state.Timers.Take());
        }

        _recorder.TimeUs = timeUs;
    }

    /// <summary>Answers a request that has been through <see cref="PreTradeChecks"/> under the present rules.</summary>
    public void Handle(in Request request, ReadOnlySpan<byte> text)
    {
        AdvanceTo(request.TimeUs);
        switch (request.Kind)
        {
            case RequestKind.NewOrder:
                _orders.Enter(request, text, Rules);
                break;
            case RequestKind.Cancel or RequestKind.Replace:
                _orders.Amend(request, text, Rules);
                break;
            case RequestKind.Quote or RequestKind.MassQuoteEntry:
                _quotes.Enter(request, text, Rules);
                break;
            case RequestKind.CancelQuote or RequestKind.CancelAllQuotes:
                _quotes.Cancel(request, text, Rules);
                break;
            case RequestKind.Status:
                _services.TellStatus(request, text, Rules);
                break;
            case RequestKind.MassStatus:
                _services.TellMassStatus(request, text, Rules);
                break;
            case RequestKind.MassCancel:
                _services.CancelMany(request, text, Rules);
                break;
        }
    }

    public CommandResult Execute(Command command, long timeUs)
    {
        AdvanceTo(timeUs);
        var result = _operator.Execute(command);
        _timetable.Refresh();
        return result;
    }

    /// <summary>A session has logged on, or its connection has ended.</summary>
    public void SetConnected(ushort index, bool isConnected, long timeUs)
    {
        AdvanceTo(timeUs);
        var session = _state.Roster.Sessions[index];
        long cancelAtUs = !isConnected && session.Membership.CancelOnDisconnectMs is { } graceMs ? timeUs + (graceMs * RomeTime.UsPerMs) : 0;
        if (isConnected != session.Presence.IsConnected)
            _recorder.Record(OutcomeKind.PresenceChanged, new Presence(index, isConnected, cancelAtUs));
        AdvanceTo(timeUs);
    }

    private void Fire(Deadline deadline)
    {
        _recorder.TimeUs = deadline.DueUs;
        switch (deadline.Kind)
        {
            case TimerKind.OrderExpiry when _state.Orders[deadline.Subject] is { IsLive: true } order && order.Expiry == deadline.DueUs:
                _reports.Expire(deadline.Subject);
                break;
            case TimerKind.CancelOnDisconnect when _state.Roster.Sessions[deadline.Subject] is var session && session.Presence.CancelAtUs == deadline.DueUs:
                _withdrawals.CancelAll(session, "Cancelled on disconnect"u8);
                _recorder.Record(OutcomeKind.PresenceChanged, session.Presence with { CancelAtUs = 0 });
                break;
            case TimerKind.BreakerEnd when _state.Roster.Instruments[deadline.Subject] is var halted && halted.Status.BreakerUntilUs == deadline.DueUs:
                _matcher.EndBreaker(halted);
                break;
            case TimerKind.RfeEnd when _state.Roster.Instruments[deadline.Subject] is var waiting && waiting.Status.RfeUntilUs == deadline.DueUs:
                _matcher.EndRfe(waiting);
                break;
        }
    }
}
