namespace HiMtf.Market;

/// <summary>Answers a specialist's quotes and their cancels. A refused quote leaves the last one as it was.</summary>
internal sealed class QuoteDesk(MarketState state, Recorder recorder, QuoteReports reports, ContinuousMatcher matcher)
{
    private readonly Reason _reason = new();
    private readonly MassQuoteTally _tally = new(recorder);

    // The instruments with a quote to match or an RFE to end, once the specialist has had its answer.
    private readonly List<Instrument> _toMatch = new(Request.MaxEntries);

    public void Enter(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var fault = FindFault(request, text, rules) ?? (state.Ids.IsFull(int.MaxValue) ? Admission.Full(_reason) : null);
        if (fault is null)
            Accept(request, text);
        else
            reports.Answer(request, text, QuoteStatus.Rejected, fault);

        if (request.Kind == RequestKind.MassQuoteEntry)
        {
            _tally.Count(request, text, fault);
            if (request.HasMore)
                return;
            _tally.Record(request.Id.In(text));
        }

        recorder.Tell(state.Roster.Sessions[request.Session]);
        MatchWaiting();
    }

    public void Cancel(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var session = state.Roster.Sessions[request.Session];
        if (FindFault(request, text, rules) is { } fault)
        {
            reports.Answer(request, text, QuoteStatus.Rejected, fault);
        }
        else if (request.Kind == RequestKind.CancelAllQuotes)
        {
            foreach (var each in session.Firm.Sessions)
                WithdrawQuotesOf(each);
            reports.Answer(request, text, QuoteStatus.AllCancelled);
        }
        else
        {
            var instrument = state.Roster.Instruments[request.Instrument];
            reports.Answer(request, text, instrument.LiveQuoteSide(state.Orders) == OrderStore.None ? QuoteStatus.NotFound : QuoteStatus.Cancelled);
            _toMatch.Add(instrument);
        }

        recorder.Tell(session);
        MatchWaiting();
    }

    private Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules) =>
        request.Verdict == RejectCode.None ? null : PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason);

    private void Accept(in Request request, ReadOnlySpan<byte> text)
    {
        var instrument = state.Roster.Instruments[request.Instrument];
        reports.Accept(request, text, instrument);
        if (instrument.Status.IsAwaitingSpecialist || instrument.IsCrossed)
            _toMatch.Add(instrument);
    }

    private void WithdrawQuotesOf(MemberSession session)
    {
        // Withdrawing a quote takes two orders off the list at once, so the instruments are noted first.
        int first = _toMatch.Count;
        foreach (int handle in session.Orders.In(state.Orders))
        {
            if (state.Orders[handle].Has(OrderFlags.Quote))
                _toMatch.Add(state.InstrumentOf(state.Orders[handle]));
        }

        for (int i = first; i < _toMatch.Count; i++)
            reports.Withdraw(_toMatch[i], QuoteStatus.Cancelled);
    }

    private void MatchWaiting()
    {
        foreach (var instrument in _toMatch)
            matcher.AfterQuote(instrument);
        _toMatch.Clear();
    }
}
