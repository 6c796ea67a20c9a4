using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Answers requests for status, and mass cancels. A session reaches its own orders, and a drop copy may ask about its
/// firm's. A mass request selects its orders at once, and they are then reported a step at a time.
/// </summary>
internal sealed class OrderServices(MarketState state, Recorder recorder, OrderReports reports, WorkCounter work)
{
    public const int OrdersPerStep = 256;

    private readonly Reason _reason = new();

    public void TellStatus(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var id = request.Id.In(text);
        int handle = new OrderFinder(state).Find(request.Session, id, request.OrderId);
        if (request.Verdict.Precedes(RejectCode.UnknownInstrument))
            reports.TellNoStatus(request, text, PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason));
        else if (handle == OrderStore.None)
            reports.TellNoStatus(request, text, UnknownOrder().Say($"this session has no order {id} today"));
        else
            reports.TellStatus(handle, QueryOf(request, request.OriginalId.In(text), text));
    }

    /// <summary>
    /// A reject would make the member's system mark a live order as dead, so a request that is sent again gets the
    /// status of its order, whatever else is wrong with it.
    /// </summary>
    /// <returns>False if it is to be answered like any other.</returns>
    public bool TryAnswerResent(in Request request, ReadOnlySpan<byte> text)
    {
        var id = request.Id.In(text);
        int name = state.Ids.Find(request.Session, id);
        int handle = state.Ids.OrderOf(name);
        if (handle != OrderStore.None)
            reports.TellStatus(handle, QueryOf(request, default, text));
        else if (name != IdRegister.None && request.Kind == RequestKind.NewOrder)
            reports.TellNoStatus(
                request,
                text,
                UnknownOrder().Say($"{id} has been received before, and made no order")
            );
        else
            return false;
        return true;
    }

    public void TellMassStatus(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (FindFault(request, text, rules) is { } fault)
        {
            reports.TellNoStatus(request, text, fault);
            return;
        }

        var session = state.Registry.Sessions[request.Session];
        Select(Describe(request, SelectionPurpose.MassStatus), request.OriginalId.In(text), request.Route.In(text));
        if (session.Statuses.Count == 0)
            reports.TellNoStatus(request, text, UnknownOrder().Say($"there are no such live orders"));
        Step(session);
    }

    /// <returns>Whether it found any order to cancel.</returns>
    public bool CancelMany(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var session = state.Registry.Sessions[request.Session];
        var fault = DuplicateCheck.Passes(request, text, state.Ids)
            ? FindFault(request, text, rules)
            : PreTradeChecks.Explain(RejectCode.DuplicateOrder, request, text, rules, _reason);

        if (fault is null)
            Select(Describe(request, SelectionPurpose.MassCancel));

        int count = session.Cancels.Count;
        var code = fault?.Code ?? RejectCode.None;
        bool usesId = code.UsesId() && state.Capacity.HasRoomForIdAlone(request.Session);
        var record = recorder.Begin();
        record.Write(new MassCancel(recorder.TimeUs, request.Session, request.Scope, code, count, usesId));
        record.WriteText(request.Id.In(text));
        record.WriteText(fault is null ? default : fault.Text);
        recorder.Record(OutcomeKind.MassCancel, record.Written);
        recorder.Tell(session, request.Route.In(text));
        Step(session);
        return count > 0;
    }

    /// <summary>Takes a session's orders out of trading, or marks those in a frozen book. Its quotes have gone.</summary>
    public void CancelOnDisconnect(MemberSession session)
    {
        const SelectionPurpose Purpose = SelectionPurpose.CancelOnDisconnect;
        Select(new OrdersSelected(Purpose, session.Index, Request.NoInstrument, Side.None, recorder.TimeUs));
        Step(session);
    }

    /// <summary>Sends the next reports of a session's long answer, if it has one.</summary>
    public void Step(MemberSession session)
    {
        for (int count = 0; count < OrdersPerStep && session.NeedsStep; count++)
        {
            if (session.Cancels.Count > 0)
                reports.CancelSelected(session.Cancels.First);
            else
                TellNextStatus(session);
        }
    }

    public void Finish(MemberSession session)
    {
        while (session.NeedsStep)
            Step(session);
    }

    /// <summary>Ends every long answer, or only the cancels. What comes next does not know of orders in waiting.</summary>
    public void FinishAll(bool includesStatuses)
    {
        if (state.SessionsNeedingSteps.Count == 0)
            return;
        foreach (var session in state.Registry.Sessions)
        {
            while (session.Cancels.Count > 0)
                reports.CancelSelected(session.Cancels.First);
            if (includesStatuses)
                Finish(session);
        }
    }

    private static OrdersSelected Describe(in Request request, SelectionPurpose purpose)
    {
        int instrument = request.Scope == Scope.All ? Request.NoInstrument : request.Instrument;
        return new OrdersSelected(purpose, request.Session, instrument, request.Side, request.TimetableUs);
    }

    private StatusQuery QueryOf(in Request request, ReadOnlySpan<byte> id, ReadOnlySpan<byte> text) =>
        new(state.Registry.Sessions[request.Session], id, request.Route.In(text));

    private void Select(
        in OrdersSelected selected,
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

    private void TellNextStatus(MemberSession session)
    {
        var query = new StatusQuery(session, session.StatusRequestId.Items, session.StatusRoute.Items)
        {
            Total = session.StatusTotal,
            IsLast = session.Statuses.Count == 1,
        };
        reports.TellStatus(session.Statuses.First, query);
        work.Answer();
    }

    private Reason UnknownOrder() => _reason.For(RejectCode.UnknownOrder);

    private Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (request.Verdict != RejectCode.None)
            return PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason);
        if (request.Scope is Scope.Instrument or Scope.All)
            return null;
        return _reason
            .For(RejectCode.OrderType)
            .Say($"this scope is not offered; ask for one instrument (1) or for all orders (7)");
    }
}
