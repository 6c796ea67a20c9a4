namespace HiMtf.Market;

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
        int handle = state.Ids.OrderOf(state.Ids.Find(request.Session, id));
        if (request.Verdict.Precedes(RejectCode.UnknownInstrument))
            reports.TellNoStatus(request, text, PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason));
        else if (handle == OrderStore.None)
            reports.TellNoStatus(request, text, UnknownOrder().Say($"this session has no order {id} today"));
        else
            reports.TellStatus(handle, request.Session, request.OriginalId.In(text));
    }

    public void TellMassStatus(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (FindFault(request, text, rules) is { } fault)
        {
            reports.TellNoStatus(request, text, fault);
            return;
        }

        var session = state.Roster.Sessions[request.Session];
        Select(Describe(request, SelectionPurpose.MassStatus), request.OriginalId.In(text));
        if (session.Statuses.Count == 0)
            reports.TellNoStatus(request, text, UnknownOrder().Say($"there are no such live orders"));
        Step(session);
    }

    /// <returns>Whether it found any order to cancel.</returns>
    public bool CancelMany(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var session = state.Roster.Sessions[request.Session];
        var fault = DuplicateCheck.Passes(request, text, state.Ids)
            ? FindFault(request, text, rules)
            : PreTradeChecks.Explain(RejectCode.DuplicateOrder, request, text, rules, _reason);

        // A mass cancel is no way round the hours in which an order may be cancelled.
        if (fault is null)
            Select(Describe(request, SelectionPurpose.MassCancel) with { OpenAtUs = request.TimetableUs }, default);

        int count = session.Cancels.Count;
        var code = fault?.Code ?? RejectCode.None;
        bool usesId = code.UsesId() && state.Capacity.HasRoomForIdAlone(request.Session);
        var record = recorder.Begin();
        record.Write(new MassCancel(recorder.TimeUs, request.Session, request.Scope, code, count, usesId));
        record.WriteText(request.Id.In(text));
        record.WriteText(fault is null ? default : fault.Text);
        recorder.Record(OutcomeKind.MassCancel, record.Written);
        recorder.Tell(session);
        Step(session);
        return count > 0;
    }

    /// <summary>Takes all of a session's orders out of trading. Its quotes must have gone already.</summary>
    public void CancelOnDisconnect(MemberSession session)
    {
        Select(new OrdersSelected(SelectionPurpose.CancelOnDisconnect, session.Index, Request.NoInstrument, Side.None), default);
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
        foreach (var session in state.Roster.Sessions)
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
        return new OrdersSelected(purpose, request.Session, instrument, request.Side);
    }

    private void Select(in OrdersSelected selected, ReadOnlySpan<byte> requestId)
    {
        var asker = state.Roster.Sessions[selected.Session];
        if (selected.Instrument == Request.NoInstrument)
            CountOrdersLookedAt(asker, selected.Side);

        var record = recorder.Begin();
        record.Write(selected);
        record.WriteText(requestId);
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
        bool isLast = session.Statuses.Count == 1;
        var requestId = session.StatusRequestId.Items;
        reports.TellStatus(session.Statuses.First, session.Index, requestId, session.StatusTotal, isLast);
        work.Answer();
    }

    private Reason UnknownOrder() => _reason.For(RejectCode.UnknownOrder);

    private Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (request.Verdict != RejectCode.None)
            return PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason);
        if (request.Scope is Scope.Instrument or Scope.All)
            return null;
        return _reason.For(RejectCode.OrderType).Say($"this scope is not offered; ask for one instrument (1) or for all orders (7)");
    }
}
