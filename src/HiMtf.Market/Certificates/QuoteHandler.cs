using HiMtf.Market.Instruments;
using HiMtf.Market.Matching;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Risk;
using HiMtf.Market.State;

namespace HiMtf.Market.Certificates;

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
    private readonly MassQuoteTally _tally = new(recorder);

    // The instruments with a quote to match or an RFE to end, once the specialist has had its answer.
    private readonly List<Instrument> _toMatch = new(Request.MaxEntries);

    /// <returns>Whether the quote was accepted.</returns>
    public bool Enter(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var fault = FindFault(request, text, rules)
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
            _tally.Record(request.Id.In(text));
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
            foreach (var each in session.Firm.Sessions)
                WithdrawQuotesOf(each);
            hasWithdrawn = _toMatch.Count > 0;
            reports.Answer(request, text, QuoteStatus.AllCancelled);
        }
        else
        {
            var instrument = state.Registry.Instruments[request.Instrument];
            hasWithdrawn = instrument.LiveQuoteSide(state.Orders) != OrderStore.None;
            reports.Answer(request, text, hasWithdrawn ? QuoteStatus.Cancelled : QuoteStatus.NotFound);
            _toMatch.Add(instrument);
        }

        recorder.Tell(session, request.Route.In(text));
        MatchWaiting();
        return hasWithdrawn;
    }

    /// <summary>The timer may have been set for an earlier quote.</summary>
    public void OnExpiryTimer(Instrument instrument)
    {
        long dueUs = instrument.QuoteTimerUs;
        instrument.QuoteTimerUs = 0;
        int side = instrument.LiveQuoteSide(state.Orders);
        if (state.Orders[side].Expiry == dueUs)
            reports.Withdraw(instrument, QuoteStatus.Expired);
        else
            state.SetExpiry(state.Orders[side]);
    }

    private Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules) =>
        request.Verdict == RejectCode.None
            ? null
            : PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason);

    private void Accept(in Request request, ReadOnlySpan<byte> text)
    {
        var instrument = state.Registry.Instruments[request.Instrument];
        reports.Accept(request, text, instrument);
        if (instrument.Status.IsAwaitingSpecialist || instrument.IsCrossed)
            _toMatch.Add(instrument);
    }

    private void WithdrawQuotesOf(MemberSession session)
    {
        while (session.Quotes.Count > 0)
        {
            var instrument = state.InstrumentOf(state.Orders[session.Quotes.First]);
            reports.Withdraw(instrument, QuoteStatus.Cancelled);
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
