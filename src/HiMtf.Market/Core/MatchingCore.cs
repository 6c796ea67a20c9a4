using HiMtf.Market.Auction;
using HiMtf.Market.Calendar;
using HiMtf.Market.Certificates;
using HiMtf.Market.Commands;
using HiMtf.Market.Matching;
using HiMtf.Market.Members;
using HiMtf.Market.Operations;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Schedule;
using HiMtf.Market.State;
using HiMtf.Market.Surveillance;

namespace HiMtf.Market.Core;

/// <summary>
/// Decides. Its outcomes are a pure function of its state and its input: it reads no clock, file or socket.
/// Only <see cref="Execute"/> and an <see cref="AdvanceTo"/> into a new minute can change <see cref="Rules"/>.
/// </summary>
internal sealed class MatchingCore
{
    private readonly MarketState _state;
    private readonly Recorder _recorder;
    private readonly OrderReports _reports;
    private readonly VenueCancels _withdrawals;
    private readonly OrderHandler _orders;
    private readonly OrderServices _services;
    private readonly QuoteHandler _quotes;
    private readonly ContinuousMatcher _matcher;
    private readonly CommandHandler _operator;
    private readonly Timetable _timetable;
    private RuleSnapshot? _rules;

    public MatchingCore(MarketState state, IOutcomeSink sink, MergeAttributions mergeAttributions)
    {
        _state = state;
        _recorder = new Recorder(state, sink);
        _reports = new OrderReports(state, _recorder, new Attributions(mergeAttributions));
        var quoteReports = new QuoteReports(state, _recorder);
        var notices = new Notices(state, _recorder);
        _withdrawals = new VenueCancels(state, _reports, quoteReports);
        var interruptions = new TradingPauses(state, _recorder, _reports, notices);
        _matcher = new ContinuousMatcher(state, _recorder, _reports, interruptions, Work);
        _orders = new OrderHandler(state, _reports, _matcher);
        _services = new OrderServices(state, _recorder, _reports, Work);
        _quotes = new QuoteHandler(state, _recorder, quoteReports, _matcher);

        var auction = new WeeklyAuction(state, _recorder, _reports, _withdrawals);
        var errorTrades = new ErrorTrades(state, _recorder, _reports, notices);
        _operator = new CommandHandler(
            state,
            _recorder,
            _withdrawals,
            auction,
            _matcher,
            interruptions,
            notices,
            errorTrades
        );
        var continuous = new ContinuousDay(state, _recorder, _matcher, _withdrawals, notices);
        _timetable = new Timetable(state, _recorder, auction, continuous, notices);
        if (state.IsConfigured)
            _timetable.Refresh();
    }

    /// <summary>The rules for the pre-trade checks, as they stand.</summary>
    public RuleSnapshot Rules =>
        _rules?.Version == _state.RulesVersion ? _rules : _rules = new RuleSnapshot(_state, _rules);

    /// <summary>What requests and steps have cost beyond trading.</summary>
    public WorkCounter Work { get; } = new();

    /// <summary>When, by each clock, something next falls due with no request to prompt it.</summary>
    public Moment NextDue => new(Math.Min(_timetable.NextDueUs, _state.Expiries.NextDueUs), _state.Timeouts.NextDueUs);

    /// <summary>Sets the time of the input that follows. All that falls due until then is done first, at its own time.</summary>
    public void AdvanceTo(Moment now)
    {
        while (RunNextDue(now)) { }

        _recorder.Now = now;
        _state.Now = now;
    }

    /// <summary>Answers a request that has been through <see cref="PreTradeChecks"/> under the present rules.</summary>
    public void Handle(in Request request, ReadOnlySpan<byte> text)
    {
        // A session's answers leave in the order of its requests.
        if (_state.SessionsNeedingSteps.Count > 0)
            _services.Finish(_state.Registry.Sessions[request.Session]);

        bool hasChangedBook = Answer(request, text);
        if (!hasChangedBook)
            Work.Answer();
    }

    /// <summary>Carries on with a session's long answer. Steps are input, so when they come is on record.</summary>
    public void Step(ushort session) => _services.Step(_state.Registry.Sessions[session]);

    public CommandResult Execute(Command command)
    {
        _services.FinishAll(includesStatuses: command is AdoptRulebook);
        var result = _operator.Execute(command);
        _timetable.Refresh();
        return result;
    }

    /// <summary>The first input after a journal of format 1, whose rules could leave an open book crossed.</summary>
    public void Upgrade(Moment now)
    {
        _recorder.Now = now;
        _recorder.Record(OutcomeKind.Upgraded, []);
        _state.Registry.Instruments.ForEach(_matcher.Open);
    }

    /// <summary>A session has logged on, or its connection has ended.</summary>
    public void SetConnected(ushort index, bool isConnected)
    {
        var session = _state.Registry.Sessions[index];
        if (isConnected == session.Presence.IsConnected)
            return;

        long cancelAtUs = 0;
        if (!isConnected && session.Membership.CancelOnDisconnectMs is { } graceMs)
            cancelAtUs = _recorder.Now.ElapsedUs + (graceMs * RomeTime.UsPerMs);
        _recorder.Record(OutcomeKind.PresenceChanged, new Presence(index, isConnected, cancelAtUs));
        AdvanceTo(_recorder.Now);
    }

    /// <returns>Whether an order or a quote was entered, changed or taken out.</returns>
    private bool Answer(in Request request, ReadOnlySpan<byte> text)
    {
        if (request.IsResent && _services.TryAnswerResent(request, text))
            return false;

        switch (request.Kind)
        {
            case RequestKind.NewOrder:
                return _orders.Enter(request, text, Rules);
            case RequestKind.Cancel or RequestKind.Replace:
                return _orders.Amend(request, text, Rules);
            case RequestKind.Quote or RequestKind.MassQuoteEntry:
                return _quotes.Enter(request, text, Rules);
            case RequestKind.CancelQuote or RequestKind.CancelAllQuotes:
                return _quotes.Cancel(request, text, Rules);
            case RequestKind.MassCancel:
                return _services.CancelMany(request, text, Rules);
            case RequestKind.MassStatus:
                _services.TellMassStatus(request, text, Rules);
                return false;
            default:
                _services.TellStatus(request, text, Rules);
                return false;
        }
    }

    /// <returns>False if nothing is due by now.</returns>
    private bool RunNextDue(Moment now)
    {
        bool hasTimeout = _state.Timeouts.NextDueUs <= now.ElapsedUs;
        long timeoutUs = hasTimeout ? now.ToMarketUs(_state.Timeouts.NextDueUs) : long.MaxValue;
        long dueUs = Math.Min(NextDue.MarketUs, timeoutUs);
        if (dueUs > now.MarketUs)
            return false;

        _recorder.Now = now.MovedTo(dueUs);
        if (dueUs == _timetable.NextDueUs)
        {
            _services.FinishAll(includesStatuses: dueUs == _state.Day.EndUs);
            _timetable.RunNext();
        }
        else
        {
            Fire(dueUs == _state.Expiries.NextDueUs ? _state.Expiries.Take() : _state.Timeouts.Take());
        }

        return true;
    }

    // No deadline is ever withdrawn, so each is checked against the state.
    private void Fire(Deadline deadline)
    {
        switch (deadline.Kind)
        {
            case TimerKind.OrderExpiry:
                ref readonly var order = ref _state.Orders[deadline.Subject];
                if (order.IsLive && !order.AwaitsCancel && order.Expiry == deadline.DueUs)
                    _reports.Expire(deadline.Subject);
                break;
            case TimerKind.QuoteExpiry:
                var quoted = _state.Registry.Instruments[deadline.Subject];
                if (quoted.QuoteTimerUs == deadline.DueUs)
                    _quotes.OnExpiryTimer(quoted);
                break;
            case TimerKind.CancelOnDisconnect:
                var session = _state.Registry.Sessions[deadline.Subject];
                if (session.Presence.CancelAtUs == deadline.DueUs)
                    CancelOnDisconnect(session);
                break;
            case TimerKind.BreakerEnd:
                var halted = _state.Registry.Instruments[deadline.Subject];
                if (halted.Status.BreakerUntilUs == deadline.DueUs)
                    _matcher.EndBreaker(halted);
                break;
            case TimerKind.RfeEnd:
                var waiting = _state.Registry.Instruments[deadline.Subject];
                if (waiting.Status.RfeUntilUs == deadline.DueUs)
                    _matcher.EndRfe(waiting);
                break;
        }
    }

    private void CancelOnDisconnect(MemberSession session)
    {
        _withdrawals.WithdrawQuotes(session, OrderReports.DisconnectText);
        _services.CancelOnDisconnect(session);
        _recorder.Record(OutcomeKind.PresenceChanged, session.Presence with { CancelAtUs = 0 });
    }
}
