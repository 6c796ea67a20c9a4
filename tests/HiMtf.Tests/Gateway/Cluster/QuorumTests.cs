using HiMtf.Harness;

namespace HiMtf.Tests;

public class QuorumTests
{
    [Fact]
    public async Task A_member_trades_through_the_loss_of_the_stream_s_leader_and_then_of_the_quorum()
    {
        using var servers = NatsCluster.Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAllAsync();
        await using var nats = await servers.OpenAsync();
        int leader = await nats.LeaderAsync(),
            second = (leader + 1) % 3;

        await hosts.TradeThroughAsync(() => Task.Run(() => servers.Kill(leader)));
        await hosts.AssertNothingLostAsync(0);

        servers.Kill(second);
        hosts.Send(50);
        await hosts.AwaitHealthAsync(0, "no quorum");
        await hosts.AwaitHealthAsync(1, "no quorum");

        // No order is answered. A long election makes the member send a TestRequest, whose Heartbeat may still be
        // unread.
        while (hosts.Member.Received.TryRead(out var unread))
            Assert.Equal("0", unread.Type());
        Assert.All(hosts.Gateways, gateway => Assert.Contains("no quorum", gateway.Log, StringComparison.Ordinal));

        servers.Start(leader);
        servers.Start(second);
        await hosts.SettleAsync();
        await hosts.AssertNothingLostAsync(0);
        await hosts.AssertNothingLostAsync(1);
    }

    [Fact]
    public async Task A_trade_that_has_no_quorum_is_on_no_list()
    {
        using var servers = NatsCluster.Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAllAsync();
        await hosts.SettleAsync();
        var admin = hosts.Gateways[0].Admin;
        Assert.DoesNotContain("buyer", await admin.GetStringAsync("/api/trades"), StringComparison.Ordinal);

        Array.ForEach([0, 1, 2], servers.Kill);
        hosts.Send(2);
        string[] routes = ["/api/trades", "/api/trades/1", $"/api/instruments/{Protected}/book"];
        await NatsCluster.UntilAsync(async () =>
        {
            var answers = await Task.WhenAll(routes.Select(route => admin.GetAsync(route)));
            foreach (var answer in answers)
                Assert.DoesNotContain("buyer", await answer.Content.ReadAsStringAsync(), StringComparison.Ordinal);
            return (await admin.GetAsync("/health")).StatusCode != System.Net.HttpStatusCode.OK;
        });
    }

    [Fact]
    public async Task Gateways_stop_when_told_to_with_no_server_left()
    {
        using var servers = NatsCluster.Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAllAsync();
        await hosts.SettleAsync();
        Array.ForEach([0, 1, 2], servers.Kill);

        await Task.WhenAll(hosts.Gateways.Select(gateway => gateway.SignalAsync("TERM")));
        Assert.All(await Task.WhenAll(hosts.Gateways.Select(gateway => gateway.ExitAsync())), exitCode =>
            Assert.Equal(0, exitCode)
        );
    }
}
