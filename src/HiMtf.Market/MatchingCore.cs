using HiMtf.Market.Commands;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;
using HiMtf.Market.Storage;

namespace HiMtf.Market;

/// <summary>
/// Decides. Its outcomes are a pure function of its state and its input: it reads no clock, file or socket.
/// Only a command, a step and an <see cref="AdvanceTo"/> into a new minute can change <see cref="Rules"/>.
/// </summary>
internal sealed class MatchingCore
{
    private readonly MarketState _state;
    private readonly Recorder _recorder;
    private readonly VenueCancels _venueCancels;
    private readonly SweptOrders _swept;
    private readonly Sweeper _sweeper;
    private readonly ContinuousMatcher _matcher;
    private readonly RiskActions _risk;
    private readonly OrderHandler _orders;
    private readonly StatusHandler _statuses;
    private readonly MassRequestHandler _massRequests;
    private readonly QuoteHandler _quotes;
    private readonly MarketParts _parts;
    private readonly Timetable _timetable;
    private RuleSnapshot? _rules;

    public MatchingCore(MarketState state, IOutcomeSink sink, MergeAttributions mergeAttributions)
    {
        _state = state;

        // What records the outcomes.
        _recorder = new Recorder(state, sink);
        var writer = new ExecutionWriter(state, _recorder, new Attributions(mergeAttributions));
        var orderReports = new OrderReports(state, _recorder, writer);
        var tradeReports = new TradeReports(state, _recorder, writer);
        var rejectReports = new RejectReports(state, _recorder, writer);
        var statusReports = new StatusReports(state, _recorder, writer);
        var quoteReports = new QuoteReports(state, _recorder);
        var notices = new Notices(state, _recorder);

        // What trades and cancels.
        _swept = new SweptOrders(state, _recorder, orderReports, quoteReports);
        _sweeper = new Sweeper(state, _recorder, _swept);
        _venueCancels = new VenueCancels(state, orderReports, quoteReports, _sweeper);
        var pauses = new TradingPauses(state, _recorder, orderReports, notices);
        _matcher = new ContinuousMatcher(state, _recorder, orderReports, tradeReports, pauses, _swept, Work);
        var auction = new WeeklyAuction(state, _recorder, tradeReports, _venueCancels, _sweeper, _swept);

        // What answers members.
        var riskChecks = new RiskChecks(state);
        _risk = new RiskActions(state, _recorder, riskChecks, _venueCancels, _sweeper);
        _orders = new OrderHandler(
            state,
            new CoreChecks(state, writer, riskChecks, new RfeQueueCheck(state, Work)),
            orderReports,
            rejectReports,
            _matcher,
            _swept
        );
        _statuses = new StatusHandler(state, statusReports);
        _massRequests = new MassRequestHandler(state, _recorder, orderReports, statusReports, Work);
        _quotes = new QuoteHandler(state, _recorder, quoteReports, riskChecks, _matcher);

        // What follows the operator and the clock.
        _parts = new MarketParts(state, _recorder, _venueCancels, auction, _matcher, pauses, tradeReports, notices);
        var continuous = new ContinuousDay(_recorder, _matcher, _venueCancels, notices);
        _sweeper.OnClosed = continuous.Close;
        _timetable = new Timetable(state, _recorder, auction, continuous, _sweeper, notices);
        if (state.IsConfigured)
            _timetable.Refresh();
    }

    /// <summary>The rules for the pre-trade checks, as they stand.</summary>
    public RuleSnapshot Rules
    {
        get
        {
            if (_rules is null || _rules.Version != _state.RulesVersion)
                _rules = new RuleSnapshot(_state);
            return _rules;
        }
    }

    /// <summary>What requests and steps have cost beyond trading.</summary>
    public WorkCounter Work { get; } = new();

    /// <summary>When, by each clock, something next falls due with no request to prompt it.</summary>
    public Moment NextDue => new(Math.Min(_timetable.NextDueUs, NextExpiryUs), _state.Timeouts.NextDueUs);

    /// <summary>
    /// The latest time to give it next. Midnight needs all steps taken, and would otherwise take them in one go.
    /// </summary>
    public long HorizonUs
    {
        get
        {
            if (!_state.IsConfigured)
                return long.MaxValue;
            long lastUs = _state.Day.EndUs - 1;
            bool hasSteps = !_state.Sweeps.IsEmpty || _state.SessionsNeedingSteps.Count > 0;
            return _state.Now.MarketUs < lastUs || hasSteps ? lastUs : _state.Day.EndUs;
        }
    }

    private long NextExpiryUs => _state.Sweeps.HasExpireTimes ? long.MaxValue : _state.Expiries.NextDueUs;

    /// <summary>Sets the time of the next input. All that falls due by then is done first, at its own time.</summary>
    public void AdvanceTo(Moment now)
    {
        _sweeper.BeginEvent();
        while (RunNextDue(now))
            _risk.Settle();

        _recorder.Now = now;
        _state.Now = now;
        _state.Orders.PackFinished();
    }

    /// <summary>A hint that this request is coming, so that what it needs is in the cache by then.</summary>
    public void Prefetch(in Request request, ReadOnlySpan<byte> text)
    {
        if (!request.Id.IsEmpty && !request.IsQuoting)
            _state.Ids.Prefetch(request.Session, request.Id.In(text));
        if (request is { IsWithinOrderLimits: true, AccountScope: >= 0 })
            Caches.PrefetchObject(_state.Risk.Scopes[request.AccountScope]);
    }

    /// <summary>Answers a request that <see cref="PreTradeChecks"/> has seen under the present rules.</summary>
    public void Handle(in Request request, ReadOnlySpan<byte> text)
    {
        // A session's answers leave in the order of its requests.
        if (_state.SessionsNeedingSteps.Count > 0)
            _massRequests.Finish(_state.Registry.Sessions[request.Session]);

        if (!_state.Sweeps.IsEmpty && request.Instrument != Request.NoInstrument)
            _swept.ClearQuote(_state.Registry.Instruments[request.Instrument]);

        bool hasChangedBook = Answer(request, text);
        if (!hasChangedBook)
            Work.Answer();
        _risk.Settle();
        _state.Orders.PackFinished();
    }

    /// <summary>Carries on with a session's long answer. Steps are input, so when they come is on record.</summary>
    public void Step(ushort session) => _massRequests.Step(_state.Registry.Sessions[session]);

    /// <summary>Carries on with the sweeps, and with the count for new risk limits. This is input too.</summary>
    public void StepMarket()
    {
        _sweeper.Step();
        _risk.StepCount();
        _risk.Settle();
    }

    /// <summary>What a command would do now. It changes nothing.</summary>
    public Plan PlanFor(Command command) => command.PlanOn(_parts);

    /// <param name="plan">The command's, if it has been made already.</param>
    public CommandResult Execute(Command command, Plan? plan = null)
    {
        plan ??= PlanFor(command);
        if (command is AdoptRulebook or EditRulebook { Edit.Members: not null })
            _massRequests.FinishAll();
        _sweeper.BeginEvent();
        plan.CarryOut?.Invoke();
        _timetable.Refresh();
        _risk.StepCount();
        _risk.Settle();
        return plan.Result;
    }

    /// <summary>The first input of a run. It mends what the rules of an earlier format could leave behind.</summary>
    /// <param name="format">That in which the journal ends.</param>
    public void Upgrade(int format, Moment now)
    {
        if (format >= 3 || !_state.IsConfigured)
            return;

        _recorder.Now = now;
        if (format == 1)
            _recorder.Record(OutcomeKind.Upgraded, []);
        _recorder.Record(new Format3Began());

        // Format 2 may have been in the middle of a close.
        _sweeper.BeginEvent();
        _sweeper.Begin(new Sweep(SweepCause.Close));
        _state.Registry.Instruments.ForEach(_venueCancels.EnforcePriceLimits);
        var limits = _state.Risk.Scopes.SelectMany(scope => scope.Limits.All);
        _venueCancels.EnforceRestrictions([.. limits.Select(limit => limit.Terms)]);

        // Format 1 could leave an open book crossed.
        if (format == 1)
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
        if (request.IsResent && !request.IsQuoting && _statuses.TryAnswerResent(request, text))
            return false;

        switch (request.Kind)
        {
            case RequestKind.NewOrder:
                return _orders.Enter(request, text, Rules);
            case RequestKind.Cancel or RequestKind.Replace:
                return _orders.CancelOrReplace(request, text, Rules);
            case RequestKind.Quote or RequestKind.MassQuoteEntry:
                return _quotes.Enter(request, text, Rules);
            case RequestKind.CancelQuote or RequestKind.CancelAllQuotes:
                return _quotes.Cancel(request, text, Rules);
            case RequestKind.MassCancel:
                return _massRequests.MassCancel(request, text, Rules);
            case RequestKind.MassStatus:
                _massRequests.TellMassStatus(request, text, Rules);
                return false;
            default:
                _statuses.TellStatus(request, text, Rules);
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
            if (dueUs == _state.Day.EndUs)
                _massRequests.FinishAll();
            _timetable.RunNext();
        }
        else if (dueUs == NextExpiryUs)
        {
            _sweeper.OnExpiryTimer();
        }
        else
        {
            Fire(_state.Timeouts.Take());
        }

        return true;
    }

    // No deadline is ever withdrawn, so each is checked against the state.
    private void Fire(Deadline deadline)
    {
        switch (deadline.Kind)
        {
            case TimerKind.CancelOnDisconnect:
                var session = _state.Registry.Sessions[deadline.Subject];
                if (session.Presence.CancelAtUs == deadline.DueUs)
                    CancelOnDisconnect(session);
                break;
            case TimerKind.BreakerEnd when !_state.IsDown:
                var halted = _state.Registry.Instruments[deadline.Subject];
                if (halted.Status.BreakerUntilUs == deadline.DueUs)
                    _matcher.EndBreaker(halted);
                break;
            case TimerKind.RfeEnd when !_state.IsDown:
                var waiting = _state.Registry.Instruments[deadline.Subject];
                if (waiting.Status.RfeUntilUs == deadline.DueUs)
                    _matcher.EndRfe(waiting);
                break;
        }
    }

    private void CancelOnDisconnect(MemberSession session)
    {
        _venueCancels.CancelAll(session, SweepCause.Disconnect);
        _recorder.Record(OutcomeKind.PresenceChanged, session.Presence with { CancelAtUs = 0 });
    }
}
