using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>Makes and records the outcome behind every ExecutionReport.</summary>
internal sealed class ExecutionWriter(MarketState state, Recorder recorder, Attributions attributions)
{
    /// <summary>Starts a report from how the order stands now, with its ClOrdID, instrument and attribution.</summary>
    public void Describe(scoped in Order order, ExecType type, OrderStatus status, out ExecutionRecord report)
    {
        report = default;
        ref var execution = ref report.Execution;
        execution.Type = type;
        execution.Status = status;
        execution.Flags = order.Has(OrderFlags.Quote) ? ExecutionFlags.Quote : ExecutionFlags.None;
        execution.OrderId = order.Id;
        execution.Instrument = order.Instrument;
        execution.Segment = order.Segment;
        execution.Session = order.Session;
        execution.Side = order.Side;
        execution.OrderType = order.Type;
        execution.Validity = order.Validity;
        execution.Expiry = order.Expiry;
        execution.Price = order.ReportedPrice;
        execution.Quantity = order.Quantity;
        execution.Filled = order.Filled;
        execution.AveragePrice = Price.Mean(order.Turnover, order.Filled);

        var instrument = state.InstrumentOf(order);
        report.Id = state.Ids.TextOf(order.Name);
        report.Isin = instrument.Isin;
        report.Symbol = instrument.Symbol;
        report.Attribution = state.Ids.TextOf(order.Attribution);
    }

    /// <summary>An order's attribution, with what a request about it gives in place of its own.</summary>
    public ReadOnlySpan<byte> AttributionOf(scoped in Order order, ReadOnlySpan<byte> given) =>
        attributions.Merge(state.Ids.TextOf(order.Attribution), given);

    /// <summary>Records a report, and tells the order's session and its firm's drop copies.</summary>
    public void RecordAndTell(ref ExecutionRecord report)
    {
        Record(ref report);
        var session = state.Registry.Sessions[report.Execution.Session];
        recorder.TellWithCopies(session, session.Firm, report.Attribution);
    }

    /// <summary>Gives a report its time and ExecID, and records it. The caller says who is told.</summary>
    public void Record(ref ExecutionRecord report)
    {
        ref var execution = ref report.Execution;
        execution.TimeUs = recorder.TimeUs;
        execution.ExecId = execution.Type == ExecType.Status ? 0 : state.Counters.LastExecId + 1;
        recorder.Record(report);
    }
}
