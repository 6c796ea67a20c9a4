using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Answers mass status requests and mass cancels. Each selects its orders at once, as its answer gives their number.
/// They are then reported a step at a time, so that a long answer does not hold up other members. A session reaches its
/// own orders, and a drop copy may ask about its firm's.
/// </summary>
internal sealed class MassRequestHandler(
    MarketState state,
    Recorder recorder,
    OrderReports orders,
    StatusReports statuses,
    WorkCounter work
)
{
    public const int OrdersPerStep = 256;

    private readonly Reason _reason = new();
    private readonly LeftOverOrders _leftOver = new(state, work);

    public void TellMassStatus(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (FindFault(request, text, rules) is { } fault)
        {
            statuses.TellNoStatus(request, text, fault);
            return;
        }

        var session = state.Registry.Sessions[request.Session];
        var selected = SelectionOf(request, SelectionPurpose.MassStatus);
        Select(selected, OrderCriteria.Of(request, text, state), request.OriginalId.In(text), request.Route.In(text));
        if (session.Statuses.Count == 0)
        {
            _reason.For(RejectCode.UnknownOrder).Say($"there are no such live orders");
            statuses.TellNoStatus(request, text, _reason);
        }

        Step(session);
    }

    /// <returns>Whether it found any order to cancel.</returns>
    public bool MassCancel(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var fault = DuplicateCheck.Passes(request, text, state.Ids)
            ? FindFault(request, text, rules)
            : PreTradeChecks.Explain(RejectCode.DuplicateOrder, request, text, rules, _reason);
        var selected = SelectionOf(request, SelectionPurpose.MassCancel);
        var criteria = OrderCriteria.Of(request, text, state);
        if (fault is null)
            Select(selected, criteria);

        var session = state.Registry.Sessions[request.Session];
        int count = session.Cancels.Count;
        bool hasLooked = fault is null || fault.Code == RejectCode.MarketClosed;
        var words = hasLooked ? _leftOver.Explain(selected, criteria, fault) : fault;
        RecordMassCancel(request, text, count, fault?.Code ?? RejectCode.None, words);
        recorder.Tell(session, request.Route.In(text));
        Step(session);
        return count > 0;
    }

    /// <summary>Sends the next reports of a session's long answer, if it has one.</summary>
    public void Step(MemberSession session)
    {
        for (int count = 0; count < OrdersPerStep && session.NeedsStep; count++)
        {
            if (session.Cancels.Count > 0)
                orders.CancelSelected(session.Cancels.First);
            else
                TellNextStatus(session);
        }
    }

    public void Finish(MemberSession session)
    {
        while (session.NeedsStep)
            Step(session);
    }

    /// <summary>Ends every long answer, before the day or the sessions change.</summary>
    public void FinishAll()
    {
        if (state.SessionsNeedingSteps.Count > 0)
            state.Registry.Sessions.ForEach(Finish);
    }

    private static OrdersSelected SelectionOf(in Request request, SelectionPurpose purpose)
    {
        int instrument = request.Scope == Scope.Instrument ? request.Instrument : Request.NoInstrument;
        return new OrdersSelected(purpose, request.Session, instrument, request.Side, request.TimetableUs);
    }

    private Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (request.Verdict != RejectCode.None)
            return PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason);
        if (request is { Scope: Scope.Instrument or Scope.All } or { Scope: Scope.Segment, Segment: not null })
            return null;
        _reason.For(RejectCode.OrderType).Say($"this scope is not offered; ask for one instrument (1), ");
        return _reason.Say($"for the segment in TradingSessionID(336) (6) or for all orders (7)");
    }

    private void Select(
        in OrdersSelected selected,
        scoped in OrderCriteria criteria,
        ReadOnlySpan<byte> requestId = default,
        ReadOnlySpan<byte> route = default
    )
    {
        var asker = state.Registry.Sessions[selected.Session];
        if (selected.Instrument == Request.NoInstrument)
            CountOrdersLookedAt(asker, selected.Side);

        var record = recorder.Begin();
        record.Write(selected);
        record.WriteText(requestId);
        record.WriteText(route);
        criteria.Write(ref record);
        recorder.Record(OutcomeKind.OrdersSelected, record.Written);
    }

    private void CountOrdersLookedAt(MemberSession asker, Side side)
    {
        foreach (var session in asker.Firm.Sessions)
        {
            bool isSearched = session == asker || asker.Membership.Role == Role.DropCopy;
            if (isSearched && session.CountOrders(side) > 0)
                work.LookAt(session.Orders.Count);
        }
    }

    private void RecordMassCancel(
        in Request request,
        ReadOnlySpan<byte> text,
        int count,
        RejectCode code,
        Reason? words
    )
    {
        bool usesId = code.UsesId() && state.Capacity.HasRoomForIdAlone(request.Session);
        var record = recorder.Begin();
        record.Write(new MassCancel(recorder.TimeUs, request.Session, request.Scope, code, count, usesId));
        record.WriteText(request.Id.In(text));
        record.WriteText(words is null ? default : words.Text);
        record.Write(state.LastMassCancelId + 1);
        recorder.Record(OutcomeKind.MassCancel, record.Written);
    }

    private void TellNextStatus(MemberSession session)
    {
        var query = new StatusQuery(session, session.StatusRequestId.Items, session.StatusRoute.Items)
        {
            Total = session.StatusTotal,
            IsLast = session.Statuses.Count == 1,
        };
        statuses.TellStatus(session.Statuses.First, query);
        work.Answer();
    }
}
