using System.Runtime.InteropServices;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Gateway.Records;

/// <summary>Something that happened to an order, or to one side of a quote.</summary>
internal sealed record OrderEvent(Execution Execution, string Isin, string ClOrdId, MifidDetails Details, string Reason)
{
    public static OrderEvent Of(in ExecutionRecord report) =>
        new(
            report.Execution,
            RecordSheet.Text(report.Isin),
            RecordSheet.Text(report.Id),
            MifidDetails.Of(report.Attribution),
            RecordSheet.Text(report.Text)
        );

    public static void SaveAll(Stream stream, IEnumerable<OrderEvent> events) =>
        stream.PutJson(events.Select(each => each.ToSaved()));

    public static IEnumerable<OrderEvent> LoadAll(Stream stream) =>
        stream
            .TakeJson<Saved[]>()
            .Select(each => new OrderEvent(
                MemoryMarshal.Read<Execution>(each.Execution),
                each.Isin,
                each.ClOrdId,
                each.Details,
                each.Reason
            ));

    private Saved ToSaved() =>
        new(MemoryMarshal.AsBytes<Execution>([Execution]).ToArray(), Isin, ClOrdId, Details, Reason);

    private sealed record Saved(byte[] Execution, string Isin, string ClOrdId, MifidDetails Details, string Reason);
}
