using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>Answers requests for status, and mass cancels. A session reaches its own orders, and a drop copy may ask about its firm's.</summary>
internal sealed class OrderServices(MarketState state, Recorder recorder, OrderReports reports)
{
    private readonly Reason _reason = new();

    public void TellStatus(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        int handle = state.Ids.OrderOf(state.Ids.Find(request.Session, request.Id.In(text)));
        if (request.Verdict.Precedes(RejectCode.UnknownInstrument))
            reports.TellNoStatus(request, text, PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason));
        else if (handle == OrderStore.None)
            reports.TellNoStatus(request, text, _reason.For(RejectCode.UnknownOrder).Say($"this session has no order {request.Id.In(text)} today"));
        else
            reports.TellStatus(handle, request, text);
    }

    public void TellMassStatus(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var asker = state.Roster.Sessions[request.Session];
        ReadOnlySpan<MemberSession> sessions = asker.Membership.Role == Role.DropCopy ? CollectionsMarshal.AsSpan(asker.Firm.Sessions) : new ReadOnlySpan<MemberSession>(in asker);
        int total = 0, told = 0;
        foreach (var session in sessions)
            total += CountSelected(session, request);
        if ((FindFault(request, text, rules) ?? (total > 0 ? null : _reason.For(RejectCode.UnknownOrder).Say($"there are no such live orders"))) is { } fault)
        {
            reports.TellNoStatus(request, text, fault);
            return;
        }

        foreach (var session in sessions)
        {
            foreach (int handle in session.Orders.In(state.Orders))
            {
                if (IsSelected(handle, request))
                    reports.TellStatus(handle, request, text, total, isLast: ++told == total);
            }
        }
    }

    public void CancelMany(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        var session = state.Roster.Sessions[request.Session];
        var fault = DuplicateCheck.Passes(request, text, state.Ids) ? FindFault(request, text, rules) : PreTradeChecks.Explain(RejectCode.DuplicateOrder, request, text, rules, _reason);
        var code = fault?.Code ?? RejectCode.None;
        var record = recorder.Begin();
        record.Write(new MassCancel(recorder.TimeUs, request.Session, request.Scope, code, fault is null ? CountSelected(session, request) : 0, code.UsesId() && !state.Ids.IsFull(state.Assumptions.MaxOrdersPerDay)));
        record.WriteText(request.Id.In(text));
        record.WriteText(fault is null ? default : fault.Text);
        recorder.Record(OutcomeKind.MassCancel, record.Written);
        recorder.Tell(session);

        foreach (int handle in session.Orders.In(state.Orders))
        {
            if (fault is null && IsSelected(handle, request))
                reports.CancelAmongMany(handle);
        }
    }

    private Reason? FindFault(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules) =>
        request.Verdict != RejectCode.None ? PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason)
        : request.Scope is not (Scope.Instrument or Scope.All) ? _reason.For(RejectCode.OrderType).Say($"this scope is not offered; ask for one instrument (1) or for all orders (7)")
        : null;

    private int CountSelected(MemberSession session, in Request request)
    {
        int count = 0;
        foreach (int handle in session.Orders.In(state.Orders))
            count += IsSelected(handle, request) ? 1 : 0;
        return count;
    }

    // A mass cancel is no way round the hours in which an order may be cancelled.
    private bool IsSelected(int handle, in Request request)
    {
        ref readonly var order = ref state.Orders[handle];
        return !order.Has(OrderFlags.Quote)
            && (request.Scope == Scope.All || order.Instrument == request.Instrument)
            && (request.Side == Side.None || order.Side == request.Side)
            && (request.Kind != RequestKind.MassCancel || state.RulesOf(state.InstrumentOf(order)).Entry.Contains(request.TimeUs));
    }
}
