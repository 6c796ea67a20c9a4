using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;

namespace HiMtf.Engine.Translation;

/// <summary>Writes the bodies of the answers about orders that are no ExecutionReport.</summary>
internal sealed class OrderEncoder(byte[] idPrefix)
{
    private readonly TimestampFormat _marketTimes = new();
    private readonly byte[] _massCancelPrefix = [.. idPrefix, .. "MC"u8];

    public void Write(ref FieldWriter writer, scoped in RefusalRecord record, Sent sent)
    {
        ref readonly var refusal = ref record.Refusal;
        FixFields.AddOrderId(ref writer, idPrefix, refusal.OrderId);
        writer.Add(Tag.ClOrdID, record.Id);
        writer.Add(Tag.OrigClOrdID, record.OriginalId.IsEmpty ? "NONE"u8 : record.OriginalId);
        writer.Add(Tag.OrdStatus, (char)refusal.Status);
        writer.Add(Tag.TransactTime, _marketTimes, refusal.TimeUs, sent.Has(SentFlags.Microseconds));
        writer.Add(Tag.CxlRejResponseTo, refusal.Kind == RequestKind.Cancel ? '1' : '2');
        writer.Add(Tag.CxlRejReason, (long)RejectReasons.ForCancel(refusal.Code));
        writer.Add(Tag.Text, record.Text);
    }

    /// <remarks>One of formats 1 and 2, which has no id, is written as it was when it was first sent.</remarks>
    public void Write(ref FieldWriter writer, scoped in MassCancelRecord record, Sent sent)
    {
        ref readonly var cancel = ref record.Cancel;
        writer.Add(Tag.ClOrdID, record.ClOrdId);
        if (record.Id == 0)
            writer.Add(Tag.OrderID, record.ClOrdId);
        else
            writer.Add(Tag.OrderID, _massCancelPrefix, record.Id);
        writer.Add(Tag.MassCancelRequestType, (long)cancel.Scope);
        writer.Add(Tag.MassCancelResponse, cancel.Code == RejectCode.None ? (long)cancel.Scope : 0);

        bool hadReason = cancel.Code is RejectCode.OrderType or RejectCode.UnknownInstrument;
        if (cancel.Code != RejectCode.None && (record.Id != 0 || hadReason))
            writer.Add(Tag.MassCancelRejectReason, (long)RejectReasons.ForMassCancel(cancel.Code));
        writer.Add(Tag.TotalAffectedOrders, cancel.Count);
        writer.Add(Tag.TransactTime, _marketTimes, cancel.TimeUs, sent.Has(SentFlags.Microseconds));
        writer.Add(Tag.Text, record.Text);
    }
}
