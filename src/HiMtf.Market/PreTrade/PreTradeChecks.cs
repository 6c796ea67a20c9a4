namespace HiMtf.Market;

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
        : !ValidityCheck.Passes(order, rules) ? RejectCode.Validity
        : !LotCheck.Passes(order, rules) ? RejectCode.Lot
        : !TickCheck.Passes(order, rules) ? RejectCode.Tick
        : !PriceCollarCheck.Passes(order, rules) ? RejectCode.PriceCollar
        : !MaxQuantityCheck.Passes(order, rules) ? RejectCode.MaxQuantity
        : !MaxValueCheck.Passes(order, rules) ? RejectCode.MaxValue
        : RejectCode.None;

    /// <summary>Puts a failed check into words. That waits until the core knows that no earlier code applies.</summary>
    public static Reason Explain(RejectCode code, in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules, Reason reason) => code switch
    {
        RejectCode.Throttle => Throttle.Explain(request, rules, reason.For(code)),
        RejectCode.DuplicateOrder => DuplicateCheck.Explain(request, text, reason.For(code)),
        RejectCode.NotPermitted => PermissionCheck.Explain(request, rules.Sessions[request.Session], reason.For(code)),
        RejectCode.UnknownInstrument => InstrumentCheck.Explain(request, text, reason.For(code)),
        _ when request.IsQuoting => QuoteChecks.Explain(code, request, rules.Instruments[request.Instrument], reason.For(code)),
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
    /// <param name="isOverRate">The rate limit's answer, for a replay that cannot know it.</param>
    public void Run(ref Request request, ReadOnlySpan<byte> text, bool? isOverRate = null)
    {
        var rules = _adopted!;
        request.Instrument = rules.FindInstrument(request.Isin.In(text), request.Symbol.In(text));

        // A cancel lowers a member's risk, so no rate limit refuses one.
        bool isCancel = request.Kind is RequestKind.Cancel or RequestKind.CancelQuote or RequestKind.CancelAllQuotes or RequestKind.MassCancel;
        request.Verdict = !isCancel && (isOverRate ?? !_throttle.Passes(request, rules)) ? RejectCode.Throttle
            : !PermissionCheck.Passes(request, rules) ? RejectCode.NotPermitted
            : !InstrumentCheck.Passes(request) ? RejectCode.UnknownInstrument
            : request.Kind switch
            {
                RequestKind.NewOrder or RequestKind.Replace => CheckOrder(request, rules.Instruments[request.Instrument]),
                RequestKind.Quote or RequestKind.MassQuoteEntry =>
                    QuoteChecks.Check(request, rules.Instruments[request.Instrument], rules.AreCircumstancesExceptional || rules.Sessions[request.Session].FirmStatus.IsExcused),
                RequestKind.Cancel or RequestKind.MassCancel when request.Scope is default(Scope) or Scope.Instrument
                    && !SessionTimesCheck.Passes(request, rules.Instruments[request.Instrument]) => RejectCode.MarketClosed,
                _ => RejectCode.None,
            };
    }

    public static Reason Explain(RejectCode code, in Request order, InstrumentRules rules, Reason reason) => code switch
    {
        RejectCode.MarketClosed => SessionTimesCheck.Explain(order, rules, reason),
        RejectCode.NotModifiable => reason.Say($"an order in the weekly auction cannot be modified; cancel it and enter another"),
        RejectCode.OrderType => OrderTypeCheck.Explain(order, rules, reason),
        RejectCode.Validity => ValidityCheck.Explain(order, rules, reason),
        RejectCode.Lot => LotCheck.Explain(order, rules, reason),
        RejectCode.Tick => TickCheck.Explain(order, rules, reason),
        RejectCode.PriceCollar => PriceCollarCheck.Explain(order, rules, reason),
        RejectCode.MaxQuantity => MaxQuantityCheck.Explain(order, rules, reason),
        _ => MaxValueCheck.Explain(order, rules, reason),
    };
}
