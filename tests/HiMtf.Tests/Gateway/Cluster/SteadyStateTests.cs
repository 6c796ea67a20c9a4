using HiMtf.Journal.Replication;
using static HiMtf.Tests.NatsCluster;

namespace HiMtf.Tests;

/// <summary>A cluster whose stream is full, in an account that has limits.</summary>
public class SteadyStateTests
{
    private const string SmallStream = """{ "streamMaxMb": 2, "segmentMb": 1 }""";

    [Fact]
    public async Task A_new_standby_joins_while_a_full_stream_drops_its_oldest_messages()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers, """{ "streamMaxMb": 3, "segmentMb": 1 }""");
        await hosts.StartAsync(0, "ready");
        await using var nats = await servers.OpenAsync(streamMaxMb: 3);
        await using var member = await hosts.Gateways[0].LogOnAsync("MEMBER1");
        int sent = 0;
        while ((await nats.RangeOfAsync(nats.Journal, default)).First < 10)
            await TradeAsync();

        var joining = JoinAsync();
        while (!joining.IsCompleted)
            await TradeAsync();
        await joining;

        // Each is a message of the stream, and leaves nothing in a snapshot.
        async Task TradeAsync()
        {
            await member.AskAsync(new QuickFix.FIX44.TestRequest(new QuickFix.Fields.TestReqID($"{sent++, 500}")));

            // The venue's own snapshots wait for an idle core, which a busy machine may not have.
            if (sent % 300 == 0)
                await GatewayProcess.RunAsync("snapshot", "--data", hosts.DataOf(0));
        }

        async Task JoinAsync()
        {
            await hosts.StartAsync(1, "standby");
            await hosts.AwaitHealthAsync(1, "\"standby\"");
            Assert.NotEmpty(Directory.GetFiles(hosts.DataOf(1), "*.snapshot"));
        }
    }

    [Fact]
    public async Task A_snapshot_that_the_account_has_no_room_for_raises_an_alert_and_leaves_no_chunk()
    {
        using var servers = Start(Account("max_file: 9M"));
        await using var hosts = new TwoHosts(servers, SmallStream);
        await hosts.StartAsync(0, "ready");
        await using var nats = await servers.OpenAsync(streamMaxMb: 2);
        await nats.Context.PublishAsync("$O.himtf-main-snapshots.C.left-by-a-crash", new byte[1_000]);
        await using var member = await hosts.Gateways[0].LogOnAsync("MEMBER1");

        await DataFolder.BuyAsync(member, "a", 20_000);
        await hosts.AwaitTextAsync(0, "/api/alerts", "snapshot-upload.*the NATS account has room for");
        Assert.Equal(20_000, (await DataFolder.BuyAsync(member, "b", 20_000)).Count);
        Assert.Equal(0, (await nats.AskAsync($"STREAM.INFO.{SnapshotStream}"))["state"]["messages"].GetValue<int>());
    }

    [Fact]
    public async Task An_account_that_requires_a_size_for_each_stream_works()
    {
        using var servers = Start(Account("max_file: 300M, max_bytes_required: true"));
        await using var hosts = new TwoHosts(servers, SmallStream);
        await hosts.StartAsync(0, "ready");
        await using var member = await hosts.Gateways[0].LogOnAsync("MEMBER1");
        await DataFolder.BuyAsync(member, "a", 10_000);

        await using var nats = await servers.OpenAsync(streamMaxMb: 2);
        await UntilAsync(async () => (await nats.Snapshots.GetInfoAsync("latest")).Size > 0);
    }

    [Fact]
    public async Task An_account_with_too_few_streams_is_named()
    {
        using var servers = Start(Account("max_streams: 3"));
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAsync(0, "standby");

        await hosts.AwaitTextAsync(0, "/health", "max_streams is too low");
    }

    [Theory]
    [InlineData("2.9.10", false)]
    [InlineData("2.10.0", true)]
    [InlineData("2.10.22", true)]
    [InlineData("2.10.23", false)]
    [InlineData("2.11.0-RC.1", false)]
    public void The_versions_that_sync_their_Raft_log_late_get_a_warning(string version, bool isWarned) =>
        Assert.Equal(isWarned, JetStream.WarnOfVersion(version) is not null);

    [Fact]
    public async Task A_takeover_applies_no_edit_of_the_files()
    {
        using var servers = Start();
        await using var hosts = new TwoHosts(servers);
        await hosts.StartAllAsync();
        hosts.Folder.Write("config/instruments.csv", "spoilt");

        await hosts.Gateways[0].PostAsync("/api/handover");
        await hosts.AwaitTextAsync(1, "/api/alerts", "files-differ");
        await hosts.TradeThroughAsync(() => Task.CompletedTask);
        await hosts.AssertNothingLostAsync(1);
    }

    private static string Account(string limits) =>
        $$"""
            accounts { VENUE { jetstream { {{limits}} }, users: [{ user: venue, password: venue }] } }
            no_auth_user: venue
            """;
}
