using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Reports;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Tells a session the status of one of its orders, when it asks or when it sends a request again.</summary>
internal sealed class StatusHandler(MarketState state, StatusReports reports)
{
    private readonly Reason _reason = new();

    public void TellStatus(in Request request, ReadOnlySpan<byte> text, RuleSnapshot rules)
    {
        if (request.Verdict.Precedes(RejectCode.UnknownInstrument))
        {
            reports.TellNoStatus(request, text, PreTradeChecks.Explain(request.Verdict, request, text, rules, _reason));
            return;
        }

        var id = request.Id.In(text);
        int handle = new OrderFinder(state).Find(request, text, id);
        if (handle == OrderStore.None)
            reports.TellNoStatus(request, text, ExplainUnknown(id));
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
        if (new OrderFinder(state).Reaches(request, text, handle))
        {
            reports.TellStatus(handle, QueryOf(request, id: default, text));
            return true;
        }

        if (name == IdRegister.None || handle != OrderStore.None || request.Kind != RequestKind.NewOrder)
            return false;
        reports.TellNoStatus(request, text, UnknownOrder().Say($"{id} has been received before, and made no order"));
        return true;
    }

    private StatusQuery QueryOf(in Request request, ReadOnlySpan<byte> id, ReadOnlySpan<byte> text) =>
        new(state.Registry.Sessions[request.Session], id, request.Route.In(text));

    // OrdStatus(39) can only say "rejected", which would read as "it never traded".
    private Reason ExplainUnknown(ReadOnlySpan<byte> id)
    {
        UnknownOrder().Say($"this session has no order {id} today; only today's orders and live ones are known here. ");
        _reason.Say($"One that ended on an earlier day may have traded: see its ExecutionReports, ");
        return _reason.Say($"or ask the venue's operator for its order record");
    }

    private Reason UnknownOrder() => _reason.For(RejectCode.UnknownOrder);
}
