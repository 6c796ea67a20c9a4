using System.Runtime.CompilerServices;
using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Records;

/// <summary>A request about an order that was refused, by the market or by the session layer.</summary>
/// <param name="Status">rejected, for a new order; otherwise such as cancel-rejected or session-rejected.</param>
internal sealed record RefusedRequest(long TimeUs, Membership Member, string ClOrdId, string Status, string Reason)
    : HistoryEvent
{
    /// <summary>The order that a cancel or a replace was about, if it was found.</summary>
    public long OrderId { get; init; }

    /// <summary>As the member named it, if it is not listed.</summary>
    public string Isin { get; init; } = "";

    public string Side { get; init; } = "";

    public Price Price { get; init; }

    public long Quantity { get; init; }
}

internal sealed class Refusals(ReadContext context) : IEventSource
{
    public void Visit(in JournalRecord record)
    {
        if (context.IsSilent)
            return;
        if (record.Outcome == OutcomeKind.Execution && record.Execution.Type == ExecType.Rejected)
            Refuse(record.Report);
        else if (record.Outcome == OutcomeKind.Refusal)
            Refuse(new RefusalRecord(record.Body));
        else if (record.Kind == RecordKind.Message && IsReject(record.As<MsgType>()))
            RefuseLastRequest(fields: $"|{MessageText.Of(record.Body[Unsafe.SizeOf<MsgType>()..])}");
    }

    private static bool IsReject(MsgType type) => type == MsgType.Reject || type == MsgType.BusinessMessageReject;

    private void Refuse(in ExecutionRecord report)
    {
        var reject = report.Execution;
        var member = context.MemberOf(reject.Session);
        string status = Words.Of(OrderStatus.Rejected);
        context.Emit(
            new RefusedRequest(
                reject.TimeUs,
                member,
                RecordSheet.Text(report.Id),
                status,
                RecordSheet.Text(report.Text)
            )
            {
                Isin = context.NamesOf(reject).Listing?.Isin
                    ?? RecordSheet.Text(report.Isin.IsEmpty ? report.Symbol : report.Isin),
                Side = reject.Side is Side.Buy or Side.Sell ? Words.Of(reject.Side) : "",
                Price = reject.Price,
                Quantity = reject.Quantity,
            }
        );
    }

    private void Refuse(in RefusalRecord record)
    {
        var refusal = record.Refusal;
        var member = context.MemberOf(refusal.Session);
        string status = $"{Words.Of(refusal.Kind)}-rejected";
        context.Emit(
            new RefusedRequest(
                refusal.TimeUs,
                member,
                RecordSheet.Text(record.Id),
                status,
                RecordSheet.Text(record.Text)
            )
            {
                OrderId = refusal.OrderId,
            }
        );
    }

    private void RefuseLastRequest(string fields)
    {
        string request = context.LastRequest;
        string clOrdId = MessageText.FieldOf(request, Tag.ClOrdID);
        bool answersIt = MessageText.FieldOf(request, Tag.MsgSeqNum) == MessageText.FieldOf(fields, Tag.RefSeqNum);
        if (clOrdId.Length == 0 || !answersIt)
            return;
        var member = context.MemberOf(context.RequestSession);
        string tag = MessageText.FieldOf(fields, Tag.RefTagID);
        string reason = MessageText.FieldOf(fields, Tag.Text) + (tag.Length > 0 ? $" (tag {tag})" : "");
        context.Emit(new RefusedRequest(context.Walk.Stamp.MarketUs, member, clOrdId, "session-rejected", reason));
    }
}
