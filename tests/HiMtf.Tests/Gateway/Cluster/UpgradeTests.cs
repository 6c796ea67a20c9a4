using HiMtf.Harness;
using HiMtf.Journal.Replication;
using HiMtf.Journal.Storage;
using NATS.Client.Core;

namespace HiMtf.Tests;

/// <summary>Clusters that an earlier release has run.</summary>
public class UpgradeTests
{
    private static string OldRelease =>
        Environment.GetEnvironmentVariable("HIMTF_OLD_RELEASE")
        ?? throw new InvalidOperationException("Set HIMTF_OLD_RELEASE to the himtf executable of an earlier release.");

    // In each stream MEMBER2 sends its orders from o0 on, through a takeover. Some of those are buys at 99.
    [Theory]
    [InlineData("1", 406, 4)]
    [InlineData("2", 406, 4)]
    public async Task A_stream_of_an_earlier_release_opens_whole(string version, int orders, int buysAt99)
    {
        using var servers = NatsCluster.Start();
        await using var nats = await servers.OpenAsync();
        foreach (string line in File.ReadLines(KeptStream(version)))
        {
            string[] fields = line.Split('\t');
            var headers = new NatsHeaders { ["Himtf-Entry"] = fields[0] };
            await await nats.AppendAsync(nats.Journal, Convert.FromBase64String(fields[1]), headers, null, default);
        }

        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "ready");
        var recorded = JournalReports.For(new DiskFolder(hosts.DataOf(0)), session: 1);
        var accepted = recorded.Where(report => report[150] == "0").Select(report => report[11]);
        Assert.Equal(Enumerable.Range(0, orders).Select(number => $"o{number}"), accepted);

        await using var member = await hosts.Gateways[0].LogOnAsync("MEMBER1");
        var fills = await member.ReadAsync(Orders.Limit("sweep", Protected, Sell, 1_000, 99));
        Assert.Equal(buysAt99, fills.Count(report => report[150] == "F" && Sample.Number(report[31]) == 99));
        Assert.Equal(0, (await GatewayProcess.RunAsync("verify", "--data", hosts.DataOf(0))).ExitCode);
    }

    [Fact(Explicit = true)]
    [Trait("Category", "Trial")]
    public async Task Store_a_stream_of_an_earlier_release()
    {
        // With so small a payload, most batches are split.
        using var servers = NatsCluster.Start("max_payload: 4096");
        await using var hosts = new TwoHosts(servers) { Build = OldRelease };
        await hosts.StartAllAsync();
        await hosts.TradeThroughAsync(() => Task.Run(hosts.Gateways[0].Dispose));
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await hosts.AssertNothingLostAsync(1);
        hosts.Gateways[1].Dispose();

        await using var nats = await servers.OpenAsync();
        List<string> lines = [];
        for (var (sequence, last) = await nats.RangeOfAsync(nats.Journal, default); sequence <= last; sequence++)
        {
            var message = await JetStream.GetAsync(nats.Journal, sequence, default);
            lines.Add($"{JetStream.HeaderOf(message, "Himtf-Entry")}\t{Convert.ToBase64String(message.Data.Span)}");
        }

        await File.WriteAllLinesAsync(KeptStream(lines[0].Split(' ')[0]), lines);
    }

    [Theory(Explicit = true)]
    [Trait("Category", "Trial")]
    [InlineData("KILL")]
    [InlineData("STOP")]
    [InlineData("handover")]
    public async Task A_standby_takes_over_from_a_primary_of_an_earlier_release(string how)
    {
        using var servers = NatsCluster.Start();
        await using var hosts = new TwoHosts(servers) { Build = OldRelease };
        await hosts.StartAsync(0, "ready");
        await hosts.LogOnAsync();
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        hosts.Build = null;
        await hosts.StartAsync(1, "standby");
        await hosts.AwaitHealthAsync(1, "\"standby\"");

        var old = hosts.Gateways[0];
        await hosts.TradeThroughAsync(async () =>
        {
            await (how == "handover" ? old.PostAsync("/api/handover") : old.SignalAsync(how));
            await hosts.Gateways[1].AwaitLineAsync("ready");
            if (how == "STOP")
                await old.SignalAsync("CONT");
        });

        // It cannot read its successor's entries, so it stops.
        Assert.NotEqual(0, await old.ExitAsync());
        await hosts.AssertNothingLostAsync(1);

        await hosts.StartAsync(0, "standby");
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await hosts.AssertNothingLostAsync(0);
        await servers.AssertCopiesLevelAsync();
        foreach (int host in (int[])[0, 1])
            Assert.Equal(0, (await GatewayProcess.RunAsync("verify", "--data", hosts.DataOf(host))).ExitCode);
    }

    [Fact(Explicit = true)]
    [Trait("Category", "Trial")]
    public async Task A_copy_that_the_first_release_left_short_is_reported_until_it_is_seeded_again()
    {
        using var servers = NatsCluster.Start();
        await using var hosts = new TwoHosts(servers) { Build = OldRelease };
        await hosts.StartAsync(0, "ready");
        await hosts.LogOnAsync();
        await using var nats = await servers.OpenAsync();
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        int follower = (await nats.LeaderAsync() + 1) % 3;
        await ClusterTrials.RebootAsync(servers, follower);
        await hosts.TradeDuringAsync(Task.Delay(TimeSpan.FromSeconds(15)));
        long? leaderEnd = await servers.LastSequenceAsync(await nats.LeaderAsync(), NatsCluster.JournalStream);
        Assert.True(await servers.LastSequenceAsync(follower, NatsCluster.JournalStream) < leaderEnd - 10);

        hosts.Build = null;
        await hosts.StartAsync(1, "standby");
        await hosts.AwaitTextAsync(1, "/health", $"server n{follower} is behind: its copy lacks messages");
        await hosts.TradeThroughAsync(() => hosts.Gateways[0].SignalAsync("TERM"));
        await hosts.AssertNothingLostAsync(1);

        await servers.StopAsync(follower);
        Directory.Delete(servers.StoreOf(follower), recursive: true);
        servers.Start(follower);
        await hosts.TradeDuringAsync(Task.Delay(TimeSpan.FromSeconds(10)));
        await ClusterTrials.AssertSeededAsync(servers, hosts);
        await hosts.AwaitTextAsync(1, "/health", """^{"status":"serving"}$""");
    }

    /// <summary>It has a line for each message: its Himtf-Entry header, a tab, and its body in Base64.</summary>
    private static string KeptStream(string version) =>
        Repository.PathOf($"tests/HiMtf.Tests/Gateway/Cluster/stream-version-{version}.tsv");
}
