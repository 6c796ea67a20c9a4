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
        await nats.Journal.RefreshAsync(TestContext.Current.CancellationToken);
        int leader = nats.Journal.Info.Cluster.Leader[^1] - '0', second = (leader + 1) % 3;

        await hosts.TradeThroughAsync(() => Task.Run(() => servers.Kill(leader)));
        await hosts.AssertNothingLostAsync(0);

        servers.Kill(second);
        hosts.Send(50);
        await hosts.AwaitHealthAsync(0, "no quorum");
        await hosts.AwaitHealthAsync(1, "no quorum");

        // No order is answered. A long election makes the member send a TestRequest, whose Heartbeat may still be unread.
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
        Assert.All(await Task.WhenAll(hosts.Gateways.Select(gateway => gateway.ExitAsync())), exitCode => Assert.Equal(0, exitCode));
    }

    [Fact]
    public async Task A_deposed_primary_s_pipelined_appends_cannot_land_behind_its_successor_s()
    {
        using var servers = NatsCluster.Start();
        await using var nats = await servers.OpenAsync();
        await NatsCluster.UntilAsync(async () => (await nats.RangeOfAsync(nats.Journal, default)).Last == 0);
        StreamAppender deposed = new(nats, epoch: 1), successor = new(nats, epoch: 2);
        await deposed.FenceAsync(0, 0, 0, default);
        await successor.FenceAsync(1, 0, 0, default);

        // The second expects sequence 2, which is now right. Only the id of the message before gives it away.
        var first = await deposed.SendAsync(new Entry(1, 0, 0, EndsBatch: true, new byte[8]), default);
        var second = await deposed.SendAsync(new Entry(1, 8, 8, EndsBatch: true, new byte[8]), default);
        Assert.Contains("wrong last sequence", (await Assert.ThrowsAnyAsync<Exception>(() => first)).Message, StringComparison.Ordinal);
        Assert.Contains("wrong last msg ID", (await Assert.ThrowsAnyAsync<Exception>(() => second)).Message, StringComparison.Ordinal);
        await Assert.ThrowsAsync<DeposedException>(() => deposed.ResolveAsync(default));

        await await successor.SendAsync(new Entry(2, 0, 0, EndsBatch: true, new byte[5]), default);
        Assert.Equal(5, await successor.ResolveAsync(default));
    }

    [Fact]
    public void Readers_drop_a_half_written_batch_and_whatever_a_stale_epoch_adds()
    {
        var joiner = new BatchJoiner();
        Entry[] stream =
        [
            new(1, 0, 0, false, "ab"u8.ToArray()), new(1, 0, 2, false, default), new(1, 0, 2, true, "c"u8.ToArray()),
            new(1, 3, 3, false, "half"u8.ToArray()), new(5, 3, 3, false, default), new(1, 3, 7, true, "stale"u8.ToArray()), new(5, 3, 3, true, "de"u8.ToArray()),
        ];
        Assert.Equal(["", "", "abc", "", "", "", "de"], stream.Select(entry => Wire.Text(joiner.Add(entry).Span)).ToList());
        Assert.Throws<JournalException>(() => joiner.Add(new Entry(5, 6, 6, true, "gap"u8.ToArray())));
    }
}
