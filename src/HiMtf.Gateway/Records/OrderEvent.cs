using HiMtf.Market.Outcomes;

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
}
