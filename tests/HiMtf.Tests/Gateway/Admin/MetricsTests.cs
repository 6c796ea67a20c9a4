using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class MetricsTests : AdminFixture
{
    [Fact]
    public async Task The_metrics_count_what_members_did()
    {
        await StartAsync();
        await using var one = await Running.LogOnAsync("MEMBER1");
        foreach (decimal price in (decimal[])[48.20m, 48.40m, 48.60m, 48.10m, 48.30m, 60m])
            await one.ReadAsync(Orders.Limit(one.NextId(), Lajatico, Buy, 1, price));

        string[] lines = (await CallAsync("GET", "/metrics", null)).Text.Split('\n');
        Assert.Equal((3, 1), (Value("himtf_orders_total"), Value("himtf_sessions")));
        Assert.Equal(
            (2, 1, 0),
            (
                Value("himtf_rejects_total", "\"TICK\""),
                Value("himtf_rejects_total", "\"PRICE_COLLAR\""),
                Value("himtf_rejects_total", "\"LOT\"")
            )
        );
        Assert.InRange(Value("himtf_latency_seconds", "\"0.99\""), 1e-7, 60);
        Assert.InRange(Value("himtf_ring_depth"), 0, 10);
        Assert.InRange(Value("himtf_journal_lag_bytes"), 0, 10_000);
        Assert.Equal(
            ["TICK MEMBER1 2", "PRICE_COLLAR MEMBER1 1"],
            (await GetAsync("/api/rejects")).EnumerateArray().Select(entry => Show(entry, "code session count"))
        );

        double Value(string name, string label = "") =>
            double.Parse(
                Assert
                    .Single(lines, line =>
                        line.Split('{', ' ')[0] == name && line.Contains(label, StringComparison.Ordinal)
                    )
                    .Split(' ')[1],
                null
            );
    }
}
