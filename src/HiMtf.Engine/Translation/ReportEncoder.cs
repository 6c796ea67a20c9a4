using System.Runtime.CompilerServices;
using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;

namespace HiMtf.Engine.Translation;

/// <summary>Writes the body of an ExecutionReport.</summary>
/// <remarks>
/// Each part works on a copy of the writer, which can then stay in registers. The parts are not inlined, or together
/// they would use up the compiler's allowance for inlining the writer's own methods.
/// </remarks>
internal sealed class ReportEncoder(byte[] idPrefix)
{
    private const MethodImplOptions Apart = MethodImplOptions.NoInlining;
    private const OrderType MarketOrder = (OrderType)'1';
    private const char UndisclosedSide = '7';

    private readonly TimestampFormat _marketTimes = new();
    private readonly TimestampFormat _expiryTimes = new();

    public void Write(ref FieldWriter writer, scoped in JournalRecord record, SentFlags dialect)
    {
        ref readonly var execution = ref record.Execution;
        bool hasMicroseconds = (dialect & SentFlags.Microseconds) != 0;
        if (execution.Type is ExecType.Status or ExecType.TradeCancelled || execution.OrderId == 0)
            WriteAnyIds(ref writer, record);
        else
            WriteUsualIds(ref writer, record, execution);
        WriteTerms(ref writer, record, execution);
        if (execution.Expiry != 0)
            WriteExpiry(ref writer, execution.Expiry, hasMicroseconds);
        if (execution.TradeId != 0)
            WriteTrade(ref writer, execution);
        WriteTotals(ref writer, execution, hasMicroseconds);

        writer.AddFields(
            Attribution.ToEcho(record.TextOf(ExecutionText.Attribution), (dialect & SentFlags.Mifid) != 0)
        );
        if (execution.Code != RejectCode.None)
            writer.Add(Tag.OrdRejReason, (long)RejectReasons.ForOrder(execution.Code));
        writer.Add(Tag.Text, record.TextOf(ExecutionText.Text));
    }

    [MethodImpl(Apart)]
    private void WriteUsualIds(ref FieldWriter message, scoped in JournalRecord record, scoped in Execution execution)
    {
        var writer = message;
        writer.Add(Tag.OrderID, idPrefix, execution.OrderId);
        writer.Add(Tag.ClOrdID, record.TextOf(ExecutionText.Id));
        writer.Add(Tag.OrigClOrdID, record.TextOf(ExecutionText.OriginalId));
        writer.Add(Tag.ExecID, idPrefix, execution.ExecId);
        message.CatchUp(writer);
    }

    [MethodImpl(Apart)]
    private void WriteAnyIds(ref FieldWriter writer, scoped in JournalRecord record)
    {
        var report = record.Report;
        ref readonly var execution = ref report.Execution;
        FixFields.AddOrderId(ref writer, idPrefix, execution.OrderId);
        writer.Add(Tag.ClOrdID, report.Id);
        if (execution.Type == ExecType.Status)
        {
            WriteStatusIds(ref writer, report);
            return;
        }

        writer.Add(Tag.OrigClOrdID, report.OriginalId);
        writer.Add(Tag.ExecID, idPrefix, execution.ExecId);
        if (execution.Type == ExecType.TradeCancelled)
            writer.Add(Tag.ExecRefID, idPrefix, report.Reference);
    }

    private static void WriteStatusIds(ref FieldWriter writer, scoped in ExecutionRecord report)
    {
        bool isOneOfMany = report.Execution.Has(ExecutionFlags.MassStatus);
        writer.Add(Tag.ExecID, '0');
        writer.Add(isOneOfMany ? Tag.MassStatusReqID : Tag.OrdStatusReqID, report.OriginalId);
        if (!isOneOfMany)
            return;
        writer.Add(Tag.TotNumReports, report.Reference);
        writer.Add(Tag.LastRptRequested, report.Execution.Has(ExecutionFlags.LastStatus) ? 'Y' : 'N');
    }

    [MethodImpl(Apart)]
    private static void WriteTerms(
        ref FieldWriter message,
        scoped in JournalRecord record,
        scoped in Execution execution
    )
    {
        var writer = message;
        writer.Add(Tag.ExecType, (char)execution.Type);
        writer.Add(Tag.OrdStatus, (char)execution.Status);
        FixFields.AddInstrument(ref writer, record.TextOf(ExecutionText.Isin), record.TextOf(ExecutionText.Symbol));
        writer.Add(Tag.Side, execution.Side == Side.None ? UndisclosedSide : (char)execution.Side);
        if (execution.Quantity != 0)
            writer.Add(Tag.OrderQty, execution.Quantity);

        // A reject may be of a type that FIX allows only with a price, a stop or a peg, which the venue does not have.
        bool isWhole = execution.OrderType == OrderType.Limit && execution.Price.Exists;
        if (isWhole || execution.OrderType is OrderType.MarketToLimit or MarketOrder)
            writer.Add(Tag.OrdType, (char)execution.OrderType);
        if (execution.Price.Exists)
            writer.AddDecimal(Tag.Price, execution.Price.Units);
        if (execution.Validity != Validity.None)
            writer.Add(Tag.TimeInForce, (char)execution.Validity);
        message.CatchUp(writer);
    }

    [MethodImpl(Apart)]
    private void WriteExpiry(ref FieldWriter writer, long expiry, bool hasMicroseconds)
    {
        if (Expiry.IsInstant(expiry))
            writer.Add(Tag.ExpireTime, _expiryTimes, expiry, hasMicroseconds);
        else
            writer.Add(Tag.ExpireDate, Expiry.ToDate(expiry));
    }

    [MethodImpl(Apart)]
    private void WriteTrade(ref FieldWriter message, scoped in Execution execution)
    {
        var writer = message;
        writer.Add(Tag.SecondaryExecID, idPrefix, execution.TradeId);
        writer.Add(Tag.LastQty, execution.LastQuantity);
        writer.AddDecimal(Tag.LastPx, execution.LastPrice.Units);
        writer.Add(Tag.LastMkt, FixFields.MicOf(execution.Segment));
        if (execution.Has(ExecutionFlags.AddedLiquidity | ExecutionFlags.RemovedLiquidity))
            writer.Add(Tag.LastLiquidityInd, execution.Has(ExecutionFlags.AddedLiquidity) ? '1' : '2');
        message.CatchUp(writer);
    }

    [MethodImpl(Apart)]
    private void WriteTotals(ref FieldWriter message, scoped in Execution execution, bool hasMicroseconds)
    {
        var writer = message;
        writer.Add(Tag.LeavesQty, execution.Leaves);
        writer.Add(Tag.CumQty, execution.Filled);
        writer.AddDecimal(Tag.AvgPx, execution.AveragePrice.Units);
        writer.Add(Tag.TransactTime, _marketTimes, execution.TimeUs, hasMicroseconds);
        message.CatchUp(writer);
    }
}
