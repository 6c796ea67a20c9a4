using System.Runtime.CompilerServices;
using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Values;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Requests;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Translation;

/// <summary>Writes the bodies of the messages about orders.</summary>
internal sealed class OrderEncoder(byte[] idPrefix)
{
    private const char UndisclosedSide = '7';

    private readonly TimestampFormat _marketTimes = new();
    private readonly TimestampFormat _expiryTimes = new();

    public void Write(ref FixWriter message, scoped in ExecutionRecord record, Sent sent)
    {
        // A copy can stay in registers, as long as all that takes it is inlined.
        var writer = message;
        ref readonly var execution = ref record.Execution;
        WriteOrderId(ref writer, execution.OrderId);
        writer.Add(Tag.ClOrdID, record.Id);
        if (execution.Type == ExecType.Status)
        {
            WriteStatusIds(ref writer, record);
        }
        else
        {
            writer.Add(Tag.OrigClOrdID, record.OriginalId);
            writer.Add(Tag.ExecID, idPrefix, execution.ExecId);
        }

        if (execution.Type == ExecType.TradeCancelled)
            writer.Add(Tag.ExecRefID, idPrefix, record.Reference);
        writer.Add(Tag.ExecType, (char)execution.Type);
        writer.Add(Tag.OrdStatus, (char)execution.Status);
        FixFields.AddInstrument(ref writer, record.Isin, record.Symbol);
        WriteTerms(ref writer, execution, sent);
        if (execution.TradeId != 0)
            WriteTrade(ref writer, execution);
        writer.Add(Tag.LeavesQty, execution.Leaves);
        writer.Add(Tag.CumQty, execution.Filled);
        writer.AddDecimal(Tag.AvgPx, execution.AveragePrice.Units);
        writer.Add(Tag.TransactTime, _marketTimes, execution.TimeUs, sent.Has(SentFlags.Microseconds));
        writer.AddFields(Attribution.ToEcho(record.Attribution, sent.Has(SentFlags.Mifid)));
        if (execution.Code != RejectCode.None)
            writer.Add(Tag.OrdRejReason, (long)RejectReasons.ForOrder(execution.Code));
        writer.Add(Tag.Text, record.Text);
        message = writer;
    }

    public void Write(ref FixWriter writer, scoped in RefusalRecord record, Sent sent)
    {
        ref readonly var refusal = ref record.Refusal;
        WriteOrderId(ref writer, refusal.OrderId);
        writer.Add(Tag.ClOrdID, record.Id);
        writer.Add(Tag.OrigClOrdID, record.OriginalId.IsEmpty ? "NONE"u8 : record.OriginalId);
        writer.Add(Tag.OrdStatus, (char)refusal.Status);
        writer.Add(Tag.TransactTime, _marketTimes, refusal.TimeUs, sent.Has(SentFlags.Microseconds));
        writer.Add(Tag.CxlRejResponseTo, refusal.Kind == RequestKind.Cancel ? '1' : '2');
        writer.Add(Tag.CxlRejReason, (long)RejectReasons.ForCancel(refusal.Code));
        writer.Add(Tag.Text, record.Text);
    }

    public void WriteMassCancel(ref FixWriter writer, scoped ReadOnlySpan<byte> record, Sent sent)
    {
        var reader = new RecordReader(record);
        var cancel = reader.Read<MassCancel>();
        var id = reader.ReadText();
        writer.Add(Tag.ClOrdID, id);
        writer.Add(Tag.OrderID, id);
        writer.Add(Tag.MassCancelRequestType, (long)cancel.Scope);
        writer.Add(Tag.MassCancelResponse, cancel.Code == RejectCode.None ? (long)cancel.Scope : 0);

        // The standard makes this field one character and then gives it the value 99, which stock engines refuse.
        var reason = RejectReasons.ForMassCancel(cancel.Code);
        if (reason != MassCancelRejectReason.Other)
            writer.Add(Tag.MassCancelRejectReason, (long)reason);
        writer.Add(Tag.TotalAffectedOrders, cancel.Count);
        writer.Add(Tag.TransactTime, _marketTimes, cancel.TimeUs, sent.Has(SentFlags.Microseconds));
        writer.Add(Tag.Text, reader.ReadText());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteStatusIds(ref FixWriter writer, scoped in ExecutionRecord record)
    {
        bool isOneOfMany = record.Execution.Has(ExecutionFlags.MassStatus);
        writer.Add(Tag.ExecID, '0');
        writer.Add(isOneOfMany ? Tag.MassStatusReqID : Tag.OrdStatusReqID, record.OriginalId);
        if (!isOneOfMany)
            return;
        writer.Add(Tag.TotNumReports, record.Reference);
        writer.Add(Tag.LastRptRequested, record.Execution.Has(ExecutionFlags.LastStatus) ? 'Y' : 'N');
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteOrderId(ref FixWriter writer, long orderId)
    {
        if (orderId == 0)
            writer.Add(Tag.OrderID, "NONE"u8);
        else
            writer.Add(Tag.OrderID, idPrefix, orderId);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteTerms(ref FixWriter writer, scoped in Execution execution, Sent sent)
    {
        writer.Add(Tag.Side, execution.Side == Side.None ? UndisclosedSide : (char)execution.Side);
        if (execution.Quantity != 0)
            writer.Add(Tag.OrderQty, execution.Quantity);
        if (execution.OrderType != OrderType.None)
            writer.Add(Tag.OrdType, (char)execution.OrderType);
        if (execution.Price.Exists)
            writer.AddDecimal(Tag.Price, execution.Price.Units);
        if (execution.Validity != Validity.None)
            writer.Add(Tag.TimeInForce, (char)execution.Validity);
        if (execution.Expiry == 0)
            return;
        if (Expiry.IsInstant(execution.Expiry))
            writer.Add(Tag.ExpireTime, _expiryTimes, execution.Expiry, sent.Has(SentFlags.Microseconds));
        else
            writer.Add(Tag.ExpireDate, Expiry.ToDate(execution.Expiry));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteTrade(ref FixWriter writer, scoped in Execution execution)
    {
        writer.Add(Tag.SecondaryExecID, idPrefix, execution.TradeId);
        writer.Add(Tag.LastQty, execution.LastQuantity);
        writer.AddDecimal(Tag.LastPx, execution.LastPrice.Units);
        writer.Add(Tag.LastMkt, FixFields.MicOf(execution.Segment));
        if (execution.Has(ExecutionFlags.AddedLiquidity | ExecutionFlags.RemovedLiquidity))
            writer.Add(Tag.LastLiquidityInd, execution.Has(ExecutionFlags.AddedLiquidity) ? '1' : '2');
    }
}
