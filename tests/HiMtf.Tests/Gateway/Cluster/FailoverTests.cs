using System.Text.Json;
using HiMtf.Gateway.Hosting;
using HiMtf.Harness;
using HiMtf.Journal.Replication;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public class FailoverTests
{
    [Fact]
    public async Task A_member_trades_through_a_kill_a_freeze_and_a_handover()
    {
        // With so small a payload, most batches are split.
        using var servers = NatsCluster.Start("max_payload: 4096");
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAllAsync();

        await hosts.TradeThroughAsync(() =>
        {
            hosts.Gateways[0].Dispose();
            Directory.Delete(hosts.DataOf(0), recursive: true);
            return hosts.Gateways[1].AwaitLineAsync("ready");
        });
        await hosts.AssertNothingLostAsync(1);

        await hosts.StartAsync(0, "standby");
        await hosts.AwaitHealthAsync(0, "\"standby\"");
        await hosts.TradeThroughAsync(async () =>
        {
            await hosts.Gateways[1].SignalAsync("STOP");
            await hosts.Gateways[0].AwaitLineAsync("ready");
            await hosts.Gateways[1].SignalAsync("CONT");
            await hosts.AwaitHealthAsync(1, "\"standby\"");
        });
        Assert.Contains("Stood down", hosts.Gateways[1].Log, StringComparison.Ordinal);
        await hosts.AssertNothingLostAsync(0);

        await hosts.TradeThroughAsync(async () =>
        {
            await hosts.Gateways[0].PostAsync("/api/handover");
            await hosts.Gateways[1].AwaitLineAsync("ready");
        });
        await hosts.AssertNothingLostAsync(0);
        var reports = await hosts.AssertNothingLostAsync(1);
        Assert.Equal(0, (await GatewayProcess.RunAsync("verify", "--data", hosts.DataOf(1))).ExitCode);

        // The trades' subject has each trade once, whoever was the primary.
        await using var nats = await servers.OpenAsync();
        var expected = reports
            .Where(report => report[150] == "F" && report[54] == "1")
            .Select(report => (report[527], Sample.Number(report[31]), Sample.Number(report[32])))
            .ToList();
        List<PublicTrade> published = [];
        await NatsCluster.UntilAsync(async () => (published = await TradesAsync(nats)).Count >= expected.Count);
        Assert.NotEmpty(expected);
        Assert.Equal(expected, published.Select(trade => (trade.Id, trade.Price, (decimal)trade.Quantity)));
    }

    [Fact]
    public async Task A_standby_starts_from_a_snapshot_when_the_stream_has_dropped_the_beginning()
    {
        using var servers = NatsCluster.Start();
        await using var hosts = new TwoHosts(servers, """{ "segmentMb": 1, "streamMaxMb": 4 }""");

        // The venue begins as a single process, whose journal the cluster adopts.
        await hosts.StartAsync(0, "ready", inCluster: false);
        await hosts.LogOnAsync();
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        hosts.Gateways[0].Dispose();
        await hosts.StartAsync(0, "ready");
        await hosts.Member.LoggedOn;
        await using var nats = await servers.OpenAsync(streamMaxMb: 4);
        while ((await nats.RangeOfAsync(nats.Journal, default)).First < 10)
        {
            hosts.Send(500);
            await hosts.SettleAsync();
        }

        await hosts.StartAsync(1, "standby");
        await hosts.AwaitHealthAsync(1, "\"standby\"");
        await hosts.TradeThroughAsync(() => Task.Run(hosts.Gateways[0].Dispose));
        await hosts.AssertNothingLostAsync(1);
        Assert.NotEqual(0, NumberedFiles.Segments.PositionsIn(new DiskFolder(hosts.DataOf(1)))[0]);
    }

    [Fact]
    public async Task Two_partitions_run_side_by_side_with_ids_of_their_own()
    {
        using var servers = NatsCluster.Start();
        using TempFolder north = new(),
            south = new();
        var trades = await Task.WhenAll(
            TradeAsync(north, "north", Protected, 100),
            TradeAsync(south, "south", Bull, 2)
        );
        Assert.Equal([("north-1", "north-1", Protected), ("south-1", "south-1", Bull)], trades);

        async Task<(string OrderId, string TradeId, string Isin)> TradeAsync(
            TempFolder folder,
            string partition,
            string isin,
            decimal price
        )
        {
            var own = Sample.Venue with
            {
                Instruments = string.Join(
                    '\n',
                    Sample
                        .Venue.Instruments.Split('\n')
                        .Where((line, i) => i == 0 || line.StartsWith(isin, StringComparison.Ordinal))
                ),
                Bands = "isin,band,from",
            };
            using var gateway = await GatewayProcess.StartAsync(
                own.WriteTo(folder),
                folder["data"],
                more: ["--durability", "cluster", "--nats", servers.Urls, "--partition", partition]
            );
            await using var member = await gateway.LogOnAsync("MEMBER1");
            string orderId = (await member.ReadAsync(Orders.Limit("a", isin, Buy, 1, price)))[0][37];
            await member.ReadAsync(Orders.Limit("b", isin, Sell, 1, price));
            await using var nats = await servers.OpenAsync(partition);
            await NatsCluster.UntilAsync(async () => (await TradesAsync(nats)).Count > 0);
            var trade = Assert.Single(await TradesAsync(nats));
            return (orderId, trade.Id, trade.Isin);
        }
    }

    private static async Task<List<PublicTrade>> TradesAsync(JetStream nats)
    {
        List<PublicTrade> trades = [];
        for (var (sequence, last) = await nats.RangeOfAsync(nats.Trades, default); sequence <= last; sequence++)
            trades.AddRange(
                JsonSerializer.Deserialize<PublicTrade[]>(
                    (await JetStream.GetAsync(nats.Trades, sequence, default)).Data.Span,
                    JsonSerializerOptions.Web
                )
            );
        return trades;
    }
}
