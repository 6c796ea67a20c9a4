using HiMtf.Market.Instruments;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Market.PreTrade;

/// <summary>Runs the checks in the rulebook's order, and notes the first that fails. It reads nothing of the core's.</summary>
internal sealed class PreTradeChecks
{
    private Throttle _throttle = new();
    private RuleSnapshot? _adopted;

    private static RejectCode CheckOrder(in Request order, InstrumentRules rules) =>
        !SessionTimesCheck.Passes(order, rules) ? RejectCode.MarketClosed
        : order.Kind == RequestKind.Replace && rules.Segment == Segment.OrderDriven ? RejectCode.NotModifiable
        : CheckTerms(order, rules);

    public static RejectCode CheckTerms(in Request order, InstrumentRules rules) =>
        !OrderTypeCheck.Passes(order, rules) ? RejectCode.OrderType
        : !InstructionCheck.Passes(order, rules) ? RejectCode.OrderType
        : !ValidityCheck.Passes(order, rules) ? RejectCode.Validity
        : !LotCheck.Passes(order, rules) ? RejectCode.Lot
        : !TickCheck.Passes(order, rules) ? RejectCode.Tick
        : !PriceCollarCheck.Passes(order, rules) ? RejectCode.PriceCollar
        : !MaxQuantityCheck.Passes(order, rules) ? RejectCode.MaxQuantity
        : !MaxValueCheck.Passes(order, rules) ? RejectCode.MaxValue
        : RejectCode.None;

    /// <summary>Puts a failed check into words. That waits until the core knows that no earlier code applies.</summary>
    public static Reason Explain(
        RejectCode code,
        in Request request,
        ReadOnlySpan<byte> text,
        RuleSnapshot rules,
        Reason reason
    ) =>
        code switch
        {
            RejectCode.Throttle => Throttle.Explain(request, rules, reason.For(code)),
            RejectCode.DuplicateOrder => DuplicateCheck.Explain(request, text, reason.For(code)),
            RejectCode.NotPermitted => PermissionCheck.Explain(
                request,
                rules.Sessions[request.Session],
                reason.For(code)
            ),
            RejectCode.UnknownInstrument => InstrumentCheck.Explain(request, text, reason.For(code)),
            RejectCode.OrderType when !request.Unoffered.IsEmpty => ExplainUnoffered(
                request,
                text,
                rules,
                reason.For(code)
            ),
            _ when request.IsQuoting => QuoteChecks.Explain(
                code,
                request,
                rules.Instruments[request.Instrument],
                reason.For(code)
            ),
            _ => Explain(code, request, rules.Instruments[request.Instrument], reason.For(code)),
        };

    /// <summary>Takes the rules that follow a barrier.</summary>
    public void Adopt(RuleSnapshot rules)
    {
        if (rules != _adopted)
            _throttle.Adopt(_adopted = rules);
    }

    /// <summary>As after a restart.</summary>
    public void ForgetRates() => (_throttle, _adopted) = (new Throttle(), null);

    /// <summary>Sets the request's instrument and verdict.</summary>
    /// <param name="request">The request.</param>
    /// <param name="text">Its text.</param>
    /// <param name="elapsedUs">When it arrived, for the rate limit.</param>
    /// <param name="isOverRate">The rate limit's answer, for a replay that cannot know it.</param>
    public void Run(ref Request request, ReadOnlySpan<byte> text, long elapsedUs, bool? isOverRate = null)
    {
        var rules = _adopted!;
        request.Instrument = rules.FindInstrument(request.Isin.In(text), request.Symbol.In(text));
        request.TimetableUs = Math.Max(request.TimeUs, rules.TimetableUs);

        bool isThrottled = !IsCancel(request) && (isOverRate ?? !_throttle.Passes(request, rules, elapsedUs));
        request.Verdict = isThrottled ? RejectCode.Throttle : Check(request, rules);
    }

    // A cancel lowers a member's risk, so no rate limit refuses one.
    private static bool IsCancel(in Request request) =>
        request.Kind
            is RequestKind.Cancel
                or RequestKind.MassCancel
                or RequestKind.CancelQuote
                or RequestKind.CancelAllQuotes;

    private static RejectCode Check(in Request request, RuleSnapshot rules)
    {
        if (!PermissionCheck.Passes(request, rules))
            return RejectCode.NotPermitted;
        if (!InstrumentCheck.Passes(request))
            return RejectCode.UnknownInstrument;

        switch (request.Kind)
        {
            case RequestKind.NewOrder or RequestKind.Replace:
                return CheckOrder(request, rules.Instruments[request.Instrument]);
            case RequestKind.Quote or RequestKind.MassQuoteEntry:
                var firm = rules.Sessions[request.Session].FirmStatus;
                bool isExcused = rules.AreCircumstancesExceptional || firm.IsExcused;
                return QuoteChecks.Check(request, rules.Instruments[request.Instrument], isExcused);
            case RequestKind.Cancel:
            case RequestKind.MassCancel when request.Scope == Scope.Instrument:
                bool isOpen = SessionTimesCheck.Passes(request, rules.Instruments[request.Instrument]);
                return isOpen ? CheckInstructions(request) : RejectCode.MarketClosed;
            default:
                return CheckInstructions(request);
        }
    }

    private static RejectCode CheckInstructions(in Request cancel) =>
        cancel.Unoffered.IsEmpty ? RejectCode.None : RejectCode.OrderType;

    // A stop order would still be refused without its stop price, so its type is named too.
    private static Reason ExplainUnoffered(
        in Request request,
        ReadOnlySpan<byte> text,
        RuleSnapshot rules,
        Reason reason
    )
    {
        bool isOrder = request.Kind is RequestKind.NewOrder or RequestKind.Replace;
        if (isOrder && !OrderTypeCheck.Passes(request, rules.Instruments[request.Instrument]))
            OrderTypeCheck.Explain(request, rules.Instruments[request.Instrument], reason).Say($". ");
        return reason.Say($"{request.Unoffered.In(text)}");
    }

    public static Reason Explain(RejectCode code, in Request order, InstrumentRules rules, Reason reason) =>
        code switch
        {
            RejectCode.MarketClosed => SessionTimesCheck.Explain(order, rules, reason),
            RejectCode.NotModifiable => reason.Say(
                $"an order in the weekly auction cannot be modified; cancel it and enter another"
            ),
            RejectCode.OrderType when !OrderTypeCheck.Passes(order, rules) => OrderTypeCheck.Explain(
                order,
                rules,
                reason
            ),
            RejectCode.OrderType => InstructionCheck.Explain(order, rules, reason),
            RejectCode.Validity => ValidityCheck.Explain(order, rules, reason),
            RejectCode.Lot => LotCheck.Explain(order, rules, reason),
            RejectCode.Tick => TickCheck.Explain(order, rules, reason),
            RejectCode.PriceCollar => PriceCollarCheck.Explain(order, rules, reason),
            RejectCode.MaxQuantity => MaxQuantityCheck.Explain(order, rules, reason),
            _ => MaxValueCheck.Explain(order, rules, reason),
        };
}
