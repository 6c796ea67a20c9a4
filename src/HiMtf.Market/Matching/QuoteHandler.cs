using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Answers a specialist's quotes and their cancels. A refused quote leaves the last one as it was.</summary>
internal sealed class QuoteHandler(
    MarketState state,
    Recorder recorder,
    QuoteReports reports,
    RiskChecks risk,
    ContinuousMatcher matcher
)
{
    private readonly Reason _reason = new();
    private readonly MassQuoteTally _tally = new(state, recorder);

    // The instruments with a quote to match or an RFE to end, once the specialist has had its answer.
    private readonly List<Instrument> _toMatch = new(Request.MaxEntries);

    /// <returns>Whether the quote was accepted.</returns>
    public bool Enter(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var fault = FindFault(request, text, rules)
            ?? FindClash(request, text)
            ?? risk.FindFault(request, text, OrderStore.None, isOverridden: false);
        if (fault is null && !state.Capacity.HasRoomForQuote(request.Session))
            fault = CoreChecks.ExplainFullDay(_reason);
        if (fault is null)
            Accept(request, text);
        else
            reports.Answer(request, text, QuoteStatus.Rejected, fault);

        if (request.Kind == RequestKind.MassQuoteEntry)
        {
            _tally.Count(request, text, fault);
            if (request.HasMore)
                return fault is null;
            _tally.Record(request, text);
        }

        recorder.Tell(state.Registry.Sessions[request.Session], request.Route.In(text));
        MatchWaiting();
        return fault is null;
    }

    /// <returns>Whether any quote was withdrawn.</returns>
    public bool Cancel(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var session = state.Registry.Sessions[request.Session];
        bool hasWithdrawn = false;
        if (FindFault(request, text, rules) is { } fault)
        {
            reports.Answer(request, text, QuoteStatus.Rejected, fault);
        }
        else if (request.Kind == RequestKind.CancelAllQuotes)
        {
            hasWithdrawn = WithdrawAll(request, text, session.Firm);
        }
        else
        {
            hasWithdrawn = WithdrawOne(request, text);
        }

        recorder.Tell(session, request.Route.In(text));
        MatchWaiting();
        return hasWithdrawn;
    }

    private Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        // No rate limit refuses the answer to an RFE, or the old quote would trade.
        var verdict = request.Verdict;
        if (verdict == RejectCode.Throttle && AnswersRfe(request, rules))
            verdict = PreTradeChecks.Check(request, rules);
        return verdict == RejectCode.None ? null : PreTradeChecks.Explain(verdict, request, text, rules, _reason);
    }

    private bool AnswersRfe(in Request quote, RuleSnapshot rules) =>
        quote.Instrument != Request.NoInstrument
        && state.Registry.Instruments[quote.Instrument].Status.IsAwaitingSpecialist
        && PermissionCheck.Passes(quote, rules);

    /// <summary>Whether the quote may not take the place of the last one.</summary>
    private Reason? FindClash(in Request quote, ReadOnlySpan<byte> text)
    {
        var instrument = state.Registry.Instruments[quote.Instrument];
        if (quote.IsResent && WasTaken(quote, text))
            return _reason.For(RejectCode.DuplicateOrder).Say($"quote {quote.Id.In(text)} has been taken before");
        if (quote.Client.IsEmpty)
            return null;

        ref readonly var last = ref state.Orders[instrument.LiveQuoteSide(state.Orders)];
        var clientTag = quote.Client.In(text)[..(quote.Client.In(text).IndexOf((byte)'=') + 1)];
        bool namesClient = state.Ids.TextOf(last.Attribution).StartsWith(clientTag);
        if (!namesClient || OrderCriteria.OfClient(quote, text).Match(last, state))
            return null;
        return _reason.For(RejectCode.NotPermitted).Say($"the quote in this instrument is another client's");
    }

    private bool WasTaken(in Request quote, ReadOnlySpan<byte> text)
    {
        var bid = quote.HasSide(Side.Buy) ? (quote.Price, quote.Quantity) : default;
        var offer = quote.HasSide(Side.Sell) ? (quote.OfferPrice, quote.OfferQuantity) : default;
        ulong fingerprint = TakenQuotes.FingerprintOf(quote.Id.In(text), quote.Instrument, bid, offer);
        return state.Registry.Sessions[quote.Session].TakenQuotes.Contains(fingerprint);
    }

    private void Accept(in Request request, ReadOnlySpan<byte> text)
    {
        var instrument = state.Registry.Instruments[request.Instrument];
        reports.Accept(request, text, instrument);
        if (instrument.Status.IsAwaitingSpecialist || instrument.IsCrossed)
            _toMatch.Add(instrument);
    }

    /// <returns>Whether there was a quote.</returns>
    private bool WithdrawOne(in Request request, ReadOnlySpan<byte> text)
    {
        var instrument = state.Registry.Instruments[request.Instrument];
        ref readonly var side = ref state.Orders[instrument.LiveQuoteSide(state.Orders)];
        bool isAnothers = side.IsLive && !OrderCriteria.Of(request, text, state).Match(side, state);
        bool isFound = side.IsLive && !isAnothers;
        var status = isFound ? QuoteStatus.Cancelled : QuoteStatus.NotFound;
        reports.Answer(request, text, status, isAnothers ? SayOthersStay(request) : null);
        if (!isAnothers)
            _toMatch.Add(instrument);
        return isFound;
    }

    /// <inheritdoc cref="WithdrawOne"/>
    private bool WithdrawAll(in Request request, ReadOnlySpan<byte> text, Firm firm)
    {
        var criteria = OrderCriteria.Of(request, text, state);
        foreach (var session in firm.Sessions)
            NoteQuotesOf(session, criteria);
        foreach (var instrument in _toMatch)
            reports.Withdraw(instrument, QuoteStatus.Cancelled);

        bool leavesSome = firm.Sessions.Exists(static session => session.Quotes.Count > 0);
        reports.Answer(request, text, QuoteStatus.AllCancelled, leavesSome ? SayOthersStay(request) : null);
        return _toMatch.Count > 0;
    }

    /// <returns>Null for a hub's client, which must learn nothing of another.</returns>
    private Reason? SayOthersStay(in Request cancel) =>
        cancel.Client.IsEmpty ? _reason.Clear().Say($"Quotes of other accounts stay live") : null;

    private void NoteQuotesOf(MemberSession session, scoped in OrderCriteria criteria)
    {
        foreach (int handle in session.Quotes.In(state.Orders))
        {
            var instrument = state.InstrumentOf(state.Orders[handle]);
            bool isFirstSide = handle == instrument.LiveQuoteSide(state.Orders);
            if (isFirstSide && criteria.Match(state.Orders[handle], state))
                _toMatch.Add(instrument);
        }
    }

    private void MatchWaiting()
    {
        foreach (var instrument in _toMatch)
            matcher.EndRfe(instrument);
        _toMatch.Clear();
    }
}
