using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>Records the answers to requests for status. Only the session that asked is told.</summary>
internal sealed class StatusReports(MarketState state, Recorder recorder, ExecutionWriter writer)
{
    public void TellStatus(int handle, in StatusQuery query)
    {
        ref readonly var order = ref state.Orders[handle];
        writer.Describe(order, ExecType.Status, order.Status, out scoped var report);
        ref var execution = ref report.Execution;
        execution.Session = query.Asker.Index;
        if (query.Total > 0)
            execution.Flags |= ExecutionFlags.MassStatus;
        if (query.IsLast)
            execution.Flags |= ExecutionFlags.LastStatus;

        report.OriginalId = query.Id;
        report.Reference = query.Total;
        writer.Record(ref report);

        var owner = state.Registry.Sessions[order.Session];
        if (owner == query.Asker)
            recorder.Tell(owner, writer.AttributionOf(order, query.Route));
        else
            recorder.Tell(query.Asker, query.Route, owner);
    }

    /// <summary>The request is refused, or has found no order.</summary>
    public void TellNoStatus(in Request request, ReadOnlySpan<byte> text, Reason fault)
    {
        var execution = new Execution
        {
            Type = ExecType.Status,
            Status = OrderStatus.Rejected,
            Code = fault.Code,
            Instrument = Request.NoInstrument,
            Session = request.Session,
            Side = request.Side,
        };
        if (request.Kind == RequestKind.MassStatus)
            execution.Flags = ExecutionFlags.MassStatus | ExecutionFlags.LastStatus;

        var report = new ExecutionRecord
        {
            Execution = execution,
            Id = request.Id.In(text),
            OriginalId = request.OriginalId.In(text),
            Isin = request.Isin.In(text),
            Symbol = request.Symbol.In(text),
            Text = fault.Text,
        };
        writer.Record(ref report);
        recorder.Tell(state.Registry.Sessions[request.Session], request.Route.In(text));
    }
}
