using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Values;
using HiMtf.Fix.Writing;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Requests;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Translation;

/// <summary>Writes the bodies of the answers about orders that are no ExecutionReport.</summary>
internal sealed class OrderEncoder(byte[] idPrefix)
{
    private readonly TimestampFormat _marketTimes = new();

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

    public void WriteMassCancel(ref FieldWriter writer, scoped ReadOnlySpan<byte> record, Sent sent)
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
}
