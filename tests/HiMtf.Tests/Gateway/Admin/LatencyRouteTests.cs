using System.Text.Json;
using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class LatencyRouteTests : AdminFixture
{
    [Fact]
    public async Task An_operator_sees_every_firm_s_slowest_requests_and_a_firm_its_own()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("mine", Protected, Buy, 1, 99));
        await two.ReadAsync(Orders.Limit("theirs", Protected, Buy, 1, 99));

        var all = await SlowestAsync(Reader);
        Assert.Equal(["MEMBER1 mine", "MEMBER2 theirs"], all.Select(row => Show(row, "compId clOrdId")).Order());
        Assert.Equal(all.Select(TotalOf).OrderDescending(), all.Select(TotalOf));
        string[] stages = ["checkUs", "matchUs", "journalUs", "sendUs"];
        Assert.All(all, row => Assert.Equal(TotalOf(row), stages.Sum(stage => row.GetProperty(stage).GetInt64())));
        Assert.Equal("mine", Show(Assert.Single(await SlowestAsync(Auditor)), "clOrdId"));
    }

    private static long TotalOf(JsonElement row) => row.GetProperty("totalUs").GetInt64();

    private async Task<List<JsonElement>> SlowestAsync(string token) =>
        [
            .. JsonElement
                .Parse((await CallAsync("GET", "/api/latency", token)).Text)
                .GetProperty("slowest")
                .EnumerateArray(),
        ];
}
