using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class MetricsTests : AdminFixture
{
    [Fact]
    public async Task The_latency_is_absent_until_there_is_a_request()
    {
        await StartAsync();
        string page = (await CallAsync("GET", "/metrics", null)).Text;
        Assert.Contains("himtf_serving", page, StringComparison.Ordinal);
        Assert.DoesNotContain("himtf_latency", page, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Only_a_summary_has_quantiles_and_no_gauge_is_named_as_a_count()
    {
        await StartAsync();
        await using var one = await Running.LogOnAsync("MEMBER1");
        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 1, 99));

        string[] lines = (await CallAsync("GET", "/metrics", null)).Text.Split('\n');
        var types = lines
            .Select(line => line.Split(' '))
            .Where(words => words is ["#", "TYPE", _, _])
            .ToLookup(words => words[3], words => words[2]);
        var withQuantiles = lines.Where(line => line.Contains("quantile=", StringComparison.Ordinal));
        Assert.Equal(["himtf_latency_seconds"], types["summary"]);
        Assert.Equal(types["summary"], withQuantiles.Select(line => line.Split('{')[0]).Distinct());
        Assert.DoesNotContain(types["gauge"], name => name.EndsWith("_count", StringComparison.Ordinal));
    }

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
