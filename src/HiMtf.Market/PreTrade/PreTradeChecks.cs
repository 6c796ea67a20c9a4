using HiMtf.Market.Orders;

namespace HiMtf.Market.PreTrade;

/// <summary>
/// Runs the checks that fit a request, in the order of their codes, and notes the first that fails. It reads nothing of
/// the core's. The checks on an order's terms are listed in <see cref="OrderChecks"/>, which is where a new one goes.
/// </summary>
internal sealed class PreTradeChecks
{
    private Throttle _throttle = new();
    private RuleSnapshot? _adopted;

    /// <summary>Takes the rules that follow a barrier.</summary>
    public void Adopt(RuleSnapshot rules)
    {
        if (rules == _adopted)
            return;
        _adopted = rules;
        _throttle.Adopt(rules);
    }

    /// <summary>As after a restart.</summary>
    public void ForgetRates()
    {
        _throttle = new Throttle();
        _adopted = null;
    }

    /// <summary>Sets the request's instrument and verdict.</summary>
    /// <param name="elapsedUs">When it arrived, for the rate limit.</param>
    /// <param name="isOverRate">The rate limit's answer, for a replay that cannot know it.</param>
    public void Run(ref Request request, ReadOnlySpan<byte> text, long elapsedUs, bool? isOverRate = null)
    {
        var rules = _adopted!;
        request.Instrument = rules.FindInstrument(request.Isin.In(text), request.Symbol.In(text));
        request.TimetableUs = Math.Max(request.TimeUs, rules.TimetableUs);

        // A cancel lowers a member's risk, so no rate limit refuses one.
        bool isThrottled = false;
        if (!IsCancel(request.Kind))
            isThrottled = isOverRate ?? !_throttle.Passes(request, rules, elapsedUs);
        request.Verdict = isThrottled ? RejectCode.Throttle : Check(request, rules);
        OrderRiskCheck.Run(ref request, text, rules);
    }

    /// <summary>Puts a failed check into words. That waits until the core knows that no earlier code applies.</summary>
    /// <param name="rules">The rules that the request was checked by.</param>
    public static Reason Explain(
        RejectCode code,
        in Request request,
        ReadOnlySpan<byte> text,
        RuleSnapshot rules,
        Reason reason
    )
    {
        reason.For(code);
        return code switch
        {
            RejectCode.Throttle => Throttle.Explain(request, rules, reason),
            RejectCode.DuplicateOrder => DuplicateCheck.Explain(request, text, reason),
            RejectCode.Stale => StaleCheck.Explain(request, rules, reason),
            RejectCode.NotPermitted => PermissionCheck.Explain(request, rules.Sessions[request.Session], reason),
            RejectCode.UnknownInstrument => InstrumentCheck.Explain(request, text, reason),
            RejectCode.OrderType when !request.Unoffered.IsEmpty => ExplainUnoffered(request, text, rules, reason),
            RejectCode.OrderType when !OutlastCheck.Passes(request, rules) => OutlastCheck.Explain(reason),
            _ when request.IsQuoting => QuoteChecks.Explain(code, request, RulesFor(request, rules), reason),
            _ => ExplainOrder(request, RulesFor(request, rules), reason),
        };
    }

    /// <summary>The checks that need only an order or a replace, and its instrument's rules.</summary>
    public static RejectCode CheckOrder(in Request order, InstrumentRules rules)
    {
        if (!SessionTimesCheck.Passes(order, rules))
            return SessionTimesCheck.Code;
        if (!ModifiableCheck.Passes(order, rules))
            return ModifiableCheck.Code;

        return OrderChecks.Check(order, rules);
    }

    /// <summary>Adds the words to a reason that has a code from <see cref="CheckOrder"/>.</summary>
    public static Reason ExplainOrder(in Request order, InstrumentRules rules, Reason reason) =>
        reason.Code switch
        {
            RejectCode.MarketClosed => SessionTimesCheck.Explain(order, rules, reason),
            RejectCode.NotModifiable => ModifiableCheck.Explain(order, rules, reason),
            _ => OrderChecks.Explain(order, rules, reason),
        };

    private static bool IsCancel(RequestKind kind) =>
        kind is RequestKind.Cancel or RequestKind.MassCancel or RequestKind.CancelQuote or RequestKind.CancelAllQuotes;

    private static InstrumentRules RulesFor(in Request request, RuleSnapshot rules) =>
        rules.Instruments[request.Instrument];

    /// <summary>The verdict on a request that the rate limit does not refuse.</summary>
    public static RejectCode Check(in Request request, RuleSnapshot rules)
    {
        if (!StaleCheck.Passes(request, rules))
            return RejectCode.Stale;
        if (!PermissionCheck.Passes(request, rules))
            return RejectCode.NotPermitted;
        if (!InstrumentCheck.Passes(request))
            return RejectCode.UnknownInstrument;

        switch (request.Kind)
        {
            case RequestKind.NewOrder or RequestKind.Replace:
                var code = CheckOrder(request, RulesFor(request, rules));
                return OutlastCheck.Passes(request, rules) || code.Precedes(RejectCode.OrderType)
                    ? code
                    : RejectCode.OrderType;
            case RequestKind.Quote or RequestKind.MassQuoteEntry:
                var firm = rules.Sessions[request.Session].FirmStatus;
                bool isExcused = rules.AreCircumstancesExceptional || firm.IsExcused;
                return QuoteChecks.Check(request, RulesFor(request, rules), isExcused);
            case RequestKind.Cancel:
            case RequestKind.MassCancel when request.Scope == Scope.Instrument:
                bool isOpen = SessionTimesCheck.Passes(request, RulesFor(request, rules));
                return isOpen ? CheckInstructions(request) : SessionTimesCheck.Code;
            default:
                return CheckInstructions(request);
        }
    }

    private static RejectCode CheckInstructions(in Request request) =>
        request.Unoffered.IsEmpty ? RejectCode.None : RejectCode.OrderType;

    // A stop order would still be refused without its stop price, so its type is named too.
    private static Reason ExplainUnoffered(
        in Request request,
        ReadOnlySpan<byte> text,
        RuleSnapshot rules,
        Reason reason
    )
    {
        bool isOrder = request.Kind is RequestKind.NewOrder or RequestKind.Replace;
        if (isOrder && !OrderTypeCheck.Passes(request, RulesFor(request, rules)))
            OrderTypeCheck.Explain(request, RulesFor(request, rules), reason).Say($". ");
        return reason.Say($"{request.Unoffered.In(text)}");
    }
}
