using HiMtf.Loopback;
using static HiMtf.Tests.NatsCluster;

namespace HiMtf.Tests;

/// <summary>Trials that take minutes, so they run only on request. The cluster's manual says how.</summary>
[Trait("Category", "Trial")]
public class ClusterTrials
{
    // Past the two minutes for which a server remembers message ids.
    private static readonly TimeSpan _absence = TimeSpan.FromSeconds(125);

    [Fact(Explicit = true)]
    public async Task A_follower_that_is_away_for_over_two_minutes_keeps_up_afterwards()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "ready");
        await hosts.LogOnAsync();
        await using var nats = await servers.OpenAsync();
        await hosts.TradeThroughAsync(() => Task.CompletedTask);

        await RebootAsync(servers, (await nats.LeaderAsync() + 1) % 3);
        await hosts.TradeDuringAsync(Task.Delay(TimeSpan.FromSeconds(15)));
        await servers.AssertCopiesLevelAsync();
    }

    [Fact(Explicit = true)]
    public async Task A_cluster_trades_through_a_rolling_restart_and_then_the_loss_of_the_primary_s_host()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "ready");
        await hosts.LogOnAsync();
        await using var nats = await servers.OpenAsync();
        for (int server = 0; server < 3; server++)
        {
            await hosts.TradeDuringAsync(RebootAsync(servers, server));
            await hosts.TradeDuringAsync(Task.Delay(TimeSpan.FromSeconds(10)));
            await servers.AssertCopiesLevelAsync();
        }

        // The host has the primary and the stream's leader on it, and no standby has a copy of the journal.
        int leader = await nats.LeaderAsync();
        hosts.Gateways[0].Dispose();
        servers.Kill(leader);
        Directory.Delete(hosts.DataOf(0), recursive: true);
        Directory.Delete(servers.StoreOf(leader), recursive: true);
        await hosts.StartAsync(1, "ready");
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        var reports = await hosts.AssertNothingLostAsync(1);
        TestContext.Current.TestOutputHelper.WriteLine($"{reports.Count(report => report[150] == "0")} orders kept.");

        servers.Start(leader);
        await hosts.TradeDuringAsync(Task.Delay(TimeSpan.FromSeconds(10)));
        await AssertSeededAsync(servers, hosts);
        await hosts.AwaitTextAsync(1, "/health", """^{"status":"serving"}$""");
    }

    // On a busy host, NATS 2.9.10 can take minutes to seed an empty server.
    internal static async Task AssertSeededAsync(NatsServers servers, TwoHosts hosts)
    {
        string[] streams = [JournalStream, TradeStream, LeaseStream];
        for (int minutes = 0; minutes < 6 && await servers.FindUnlevelAsync(streams) is { } stalled; minutes++)
        {
            TestContext.Current.TestOutputHelper.WriteLine(stalled);
            await hosts.TradeDuringAsync(Task.Delay(TimeSpan.FromSeconds(5)));
        }

        foreach (string stream in streams)
            await servers.AssertCopiesLevelAsync(stream);
    }

    internal static async Task RebootAsync(NatsServers servers, int server)
    {
        await servers.StopAsync(server);
        await Task.Delay(_absence);
        servers.Start(server);
    }
}
