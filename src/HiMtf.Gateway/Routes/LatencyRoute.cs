using HiMtf.Engine.Connections;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Records;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <param name="Minutes">How far back it looks, counting the minute that is under way.</param>
/// <param name="Slowest">The slowest first.</param>
internal sealed record LatencyView(int Minutes, List<SlowRequestView> Slowest);

/// <summary>Where one request's time went, from its socket to its answer's. The stages add up to the total.</summary>
/// <param name="ClOrdId">For a quote, its QuoteID.</param>
/// <param name="ReadAt">By the host's clock, in UTC.</param>
/// <param name="CheckUs">Parsing and the pre-trade checks, and any wait for the core.</param>
/// <param name="MatchUs">The core's work on its batch.</param>
/// <param name="JournalUs">Until the batch was as safe as the durability says.</param>
/// <param name="SendUs">Encoding the batch's answers, and handing them to their sockets.</param>
internal sealed record SlowRequestView(
    string CompId,
    string Firm,
    string Type,
    string ClOrdId,
    DateTime ReadAt,
    long TotalUs,
    long CheckUs,
    long MatchUs,
    long JournalUs,
    long SendUs
)
{
    public static SlowRequestView Of(SlowRequest request)
    {
        var times = request.Times;
        return new(
            request.CompId,
            request.Firm,
            request.Type,
            RecordSheet.Text(request.Id),
            RomeTime.ToUtc(times.ReadUs),
            times.TotalUs,
            CheckUs: times.CheckedUs - times.ReadUs,
            MatchUs: times.MatchedUs - times.CheckedUs,
            JournalUs: times.CommittedUs - times.MatchedUs,
            SendUs: times.SentUs - times.CommittedUs
        );
    }
}

/// <summary>Tells an operator or a firm where slow requests spent their time.</summary>
internal sealed class LatencyRoute(AdminContext admin)
{
    private const int MaxListed = 100;

    public void Map(RouteGroupBuilder api) =>
        api.MapGet("/latency", (Delegate)ListAsync)
            .WithSummary(
                $"Up to {MaxListed} of the slowest requests of the last minutes, with their time in each stage"
            )
            .ForFirms(FirmCall.Search);

    private async Task<LatencyView> ListAsync(HttpContext http)
    {
        var caller = Caller.Of(http);
        var slowest = (await admin.Control.SlowRequestsAsync())
            .Where(request => caller.MaySee(request.Firm))
            .OrderByDescending(request => request.Times.TotalUs);
        return new LatencyView(SlowRequests.Minutes, [.. slowest.Take(MaxListed).Select(SlowRequestView.Of)]);
    }
}
