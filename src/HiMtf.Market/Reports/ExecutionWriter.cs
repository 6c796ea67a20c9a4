using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Prices;
using HiMtf.Market.Requests;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>The texts that go with an <see cref="Execution"/>. Any may be empty.</summary>
internal ref struct ExecutionTexts
{
    /// <summary>ClOrdID(11).</summary>
    public ReadOnlySpan<byte> Id;

    /// <summary>OrigClOrdID(41); for a status, the id of the request.</summary>
    public ReadOnlySpan<byte> OriginalId;
    public ReadOnlySpan<byte> Isin;
    public ReadOnlySpan<byte> Symbol;
    public ReadOnlySpan<byte> Attribution;

    /// <summary>Text(58).</summary>
    public ReadOnlySpan<byte> Reason;
}

/// <summary>Writes the record behind every ExecutionReport, as <see cref="ExecutionRecord"/> reads it.</summary>
internal sealed class ExecutionWriter(MarketState state, Recorder recorder, Attributions attributions)
{
    /// <summary>An execution that starts from how the order stands now.</summary>
    public static Execution Describe(in Order order, ExecType type, OrderStatus status) =>
        new()
        {
            Type = type,
            Status = status,
            Flags = order.Has(OrderFlags.Quote) ? ExecutionFlags.Quote : ExecutionFlags.None,
            OrderId = order.Id,
            Instrument = order.Instrument,
            Segment = order.Segment,
            Session = order.Session,
            Side = order.Side,
            OrderType = order.Type,
            Validity = order.Validity,
            Expiry = order.Expiry,
            Price = order.ReportedPrice,
            Quantity = order.Quantity,
            Filled = order.Filled,
            AveragePrice = Price.Mean(order.Turnover, order.Filled),
        };

    /// <summary>The order's own ClOrdID, instrument and attribution.</summary>
    public ExecutionTexts TextsOf(scoped in Order order)
    {
        var instrument = state.InstrumentOf(order);
        return new ExecutionTexts
        {
            Id = state.Ids.TextOf(order.Name),
            Isin = instrument.Isin,
            Symbol = instrument.Symbol,
            Attribution = state.Ids.TextOf(order.Attribution),
        };
    }

    /// <summary>An order's attribution, with what a request about it gives in place of its own.</summary>
    public ReadOnlySpan<byte> AttributionOf(scoped in Order order, ReadOnlySpan<byte> given) =>
        attributions.Merge(state.Ids.TextOf(order.Attribution), given);

    /// <summary>Records an execution, and tells the order's session and its firm's drop copies.</summary>
    public void RecordAndTell(ref Execution execution, in ExecutionTexts texts)
    {
        Record(ref execution, texts);
        var session = state.Registry.Sessions[execution.Session];
        recorder.TellWithCopies(session, session.Firm, texts.Attribution);
    }

    /// <summary>Gives an execution its time and ExecID, and records it. The caller says who is told.</summary>
    /// <param name="reference">See <see cref="ExecutionRecord.Reference"/>.</param>
    public void Record(ref Execution execution, in ExecutionTexts texts, long reference = 0)
    {
        execution.TimeUs = recorder.TimeUs;
        execution.ExecId = execution.Type == ExecType.Status ? 0 : state.Counters.LastExecId + 1;

        var record = recorder.Begin();
        record.Write(execution);
        record.WriteText(texts.Id);
        record.WriteText(texts.OriginalId);
        record.WriteText(texts.Isin);
        record.WriteText(texts.Symbol);
        record.WriteText(texts.Attribution);
        record.WriteText(texts.Reason);
        if (reference != 0)
            record.Write(reference);
        recorder.Record(OutcomeKind.Execution, record.Written);
    }
}
