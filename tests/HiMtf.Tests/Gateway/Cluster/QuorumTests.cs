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
