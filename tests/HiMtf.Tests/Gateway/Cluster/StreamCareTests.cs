using System.Text.Json.Nodes;
using HiMtf.Journal.Replication;
using static HiMtf.Tests.NatsCluster;

namespace HiMtf.Tests;

/// <summary>What servers and operators do to the streams.</summary>
public class StreamCareTests
{
    private const long NanosecondsPerSecond = 1_000_000_000;

    [Fact]
    public async Task A_follower_that_was_away_is_reported_and_then_keeps_up()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "ready");
        await hosts.LogOnAsync();
        await using var nats = await servers.OpenAsync();

        // With so short a memory for message ids, seconds away do to a server what minutes do by default.
        await nats.TuneAsync(JournalStream, config => config["duplicate_window"] = NanosecondsPerSecond);
        int follower = (await nats.LeaderAsync() + 1) % 3;
        await hosts.TradeThroughAsync(() => servers.StopAsync(follower));
        await hosts.AwaitTextAsync(0, "/health", $"serving.*warnings.*server n{follower} is behind");
        await hosts.AwaitTextAsync(0, "/metrics", @"himtf_replicas_behind\S* 1");
        await hosts.AwaitTextAsync(0, "/api/alerts", $"replica.*server n{follower} is behind");
        await hosts.AwaitHealthAsync(0, "serving");

        servers.Start(follower);
        await servers.AssertCopiesLevelAsync();
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await servers.AssertCopiesLevelAsync();
        await hosts.AwaitTextAsync(0, "/health", """^{"status":"serving"}$""");
        await hosts.AssertNothingLostAsync(0);
    }

    [Fact]
    public async Task The_gateway_with_the_longest_journal_puts_back_what_the_stream_has_lost()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAllAsync();
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await hosts.AssertNothingLostAsync(1);
        await using var nats = await servers.OpenAsync();

        // The primary's host is lost with the stream, and comes back empty and eager to serve.
        await hosts.Gateways[0].SignalAsync("STOP");
        await nats.AskAsync($"STREAM.DELETE.{JournalStream}");
        hosts.Gateways[0].Dispose();
        Directory.Delete(hosts.DataOf(0), recursive: true);
        await hosts.StartAsync(0, "standby");
        await hosts.AwaitTextAsync(1, "/api/alerts", "stream is shorter.*put back");
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await hosts.AssertNothingLostAsync(0);

        // Now it is lost under an idle primary that has more than its standby, and the lease with it.
        await hosts.Gateways[0].SignalAsync("STOP");
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await nats.AskAsync($"STREAM.DELETE.{JournalStream}");
        await nats.AskAsync($"STREAM.DELETE.{LeaseStream}");
        await hosts.Gateways[0].SignalAsync("CONT");
        await hosts.AssertNothingLostAsync(0);
        await hosts.SettleAsync();
        await hosts.AssertNothingLostAsync(0);
    }

    [Fact]
    public async Task An_operator_s_stream_settings_stay_and_only_a_changed_size_is_applied()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "ready");
        await hosts.LogOnAsync();
        await using var nats = await servers.OpenAsync();
        string[] streams = [JournalStream, TradeStream, LeaseStream, SnapshotStream];
        foreach (string stream in streams)
            await nats.TuneAsync(stream, Tune);
        await nats.TuneAsync(JournalStream, config => config["max_msg_size"] = 2_048);
        var tuned = await ConfigsAsync();

        await hosts.StartAsync(0, "ready");
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        Assert.Equal(Texts(tuned), Texts(await ConfigsAsync()));

        hosts.Settings = """{ "streamMaxMb": 64 }""";
        await hosts.StartAsync(1, "standby");
        await hosts.AssertNothingLostAsync(0);
        await hosts.AwaitHealthAsync(1, "\"standby\"");
        tuned[0]["max_bytes"] = 64 << 20;
        tuned[1]["max_bytes"] = 16 << 20;
        Assert.Equal(Texts(tuned), Texts(await ConfigsAsync()));

        Task<JsonNode[]> ConfigsAsync() => Task.WhenAll(streams.Select(nats.ConfigOfAsync));

        static string[] Texts(JsonNode[] configs) => Array.ConvertAll(configs, config => config.ToJsonString());

        static void Tune(JsonNode config)
        {
            config["description"] = "tuned by the operator";
            config["deny_delete"] = true;
            config["max_bytes"] = 123_456_789;
            config["max_age"] = 30 * 86_400 * NanosecondsPerSecond;
        }
    }

    [Fact]
    public async Task Purged_streams_neither_stop_the_venue_nor_repeat_a_trade()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "ready");
        await hosts.LogOnAsync();
        await using var nats = await servers.OpenAsync();
        hosts.Send(2);
        await hosts.SettleAsync();
        await UntilAsync(async () => (await nats.Bucket.ReadAsync("trades-resume", default)).Value is not null);

        hosts.Gateways[0].Dispose();
        await nats.AskAsync($"STREAM.PURGE.{JournalStream}");
        await nats.AskAsync($"STREAM.PURGE.{TradeStream}");
        await hosts.StartAsync(0, "ready");
        hosts.Send(2);
        await hosts.SettleAsync();
        await hosts.AssertNothingLostAsync(0);
        await UntilAsync(async () => (await nats.RangeOfAsync(nats.Trades, default)).Last > 1);
        var published = JsonNode.Parse((await JetStream.GetAsync(nats.Trades, 2, default)).Data.Span);
        Assert.Equal("2", published[0]["id"].ToString());
    }
}
