using System.Text.Json.Nodes;
using HiMtf.Journal.Replication;
using HiMtf.Loopback;

namespace HiMtf.Tests;

/// <summary>What tests do with <see cref="NatsServers"/>.</summary>
internal static class NatsCluster
{
    public const string JournalStream = "himtf-main-journal",
        TradeStream = "himtf-main-trades";
    public const string LeaseStream = "KV_himtf-main-lease",
        SnapshotStream = "OBJ_himtf-main-snapshots";

    /// <summary>The test is skipped where nats-server is not installed.</summary>
    public static NatsServers Start(string settings = "")
    {
        Assert.SkipUnless(NatsServers.IsInstalled, "nats-server is not installed.");
        return new NatsServers(settings);
    }

    /// <summary>Connects as a gateway would, once the servers have elected their leaders.</summary>
    public static async Task<JetStream> OpenAsync(
        this NatsServers servers,
        string partition = "main",
        int streamMaxMb = 4_096
    )
    {
        var nats = new JetStream(new ClusterOptions(servers.Urls, partition, (long)streamMaxMb << 20));
        await UntilAsync(async () =>
        {
            await nats.OpenAsync(default);
            await nats.RangeOfAsync(nats.Journal, default);
            return true;
        });
        return nats;
    }

    /// <summary>Stops a server in good order, as a reboot does.</summary>
    public static async Task StopAsync(this NatsServers servers, int server)
    {
        await GatewayProcess.SignalAsync(servers.ProcessIdOf(server), "INT");
        await servers.AwaitExitAsync(server).WaitAsync(GatewayProcess.Patience);
    }

    /// <summary>The number of the server that leads the journal's stream.</summary>
    public static async Task<int> LeaderAsync(this JetStream nats)
    {
        await UntilAsync(async () =>
        {
            await nats.Journal.RefreshAsync();
            return !string.IsNullOrEmpty(nats.Journal.Info.Cluster?.Leader);
        });
        return nats.Journal.Info.Cluster.Leader[^1] - '0';
    }

    /// <summary>Waits until each server's own copy of a stream ends at the same sequence.</summary>
    public static async Task AssertCopiesLevelAsync(this NatsServers servers, string stream = JournalStream)
    {
        var (areLevel, found) = await AwaitLevelAsync(servers, stream);
        Assert.True(areLevel, found);
        TestContext.Current.TestOutputHelper?.WriteLine(found);
    }

    /// <returns>Where the copies of the first stream that does not come level end; or null.</returns>
    public static async Task<string> FindUnlevelAsync(this NatsServers servers, string[] streams)
    {
        foreach (string stream in streams)
        {
            if (await AwaitLevelAsync(servers, stream) is (false, var found))
                return found;
        }

        return null;
    }

    /// <summary>Calls the servers' JetStream API, as an operator's tool does.</summary>
    public static async Task<JsonNode> AskAsync(this JetStream nats, string api, JsonNode request = null)
    {
        JsonNode answer = null;
        await UntilAsync(async () =>
        {
            string body = request?.ToJsonString() ?? "";
            var reply = await nats.Context.Connection.RequestAsync<string, string>($"$JS.API.{api}", body);
            answer = JsonNode.Parse(reply.Data);
            return true;
        });
        Assert.Null(answer["error"]?.ToJsonString());
        return answer;
    }

    public static async Task<JsonNode> ConfigOfAsync(this JetStream nats, string stream) =>
        (await nats.AskAsync($"STREAM.INFO.{stream}"))["config"];

    public static async Task TuneAsync(this JetStream nats, string stream, Action<JsonNode> change)
    {
        var config = await nats.ConfigOfAsync(stream);
        change(config);
        await nats.AskAsync($"STREAM.UPDATE.{stream}", config);
    }

    /// <summary>Asks again and again, for what other processes do in their own time and announce to nobody.</summary>
    public static async Task UntilAsync(Func<Task<bool>> holds)
    {
        using var patience = new CancellationTokenSource(GatewayProcess.Patience);
        using var timer = new PeriodicTimer(JetStream.RetryDelay);
        do
        {
            try
            {
                if (await holds())
                    return;
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !patience.IsCancellationRequested) { }
        } while (await timer.WaitForNextTickAsync(patience.Token));
    }

    private static async Task<(bool AreLevel, string Found)> AwaitLevelAsync(NatsServers servers, string stream)
    {
        long?[] ends = [];
        var waiting = UntilAsync(async () =>
        {
            ends = await Task.WhenAll(Enumerable.Range(0, 3).Select(n => servers.LastSequenceAsync(n, stream)));
            return ends[0] > 0 && ends.Distinct().Count() == 1;
        });
        await Task.WhenAny(waiting);
        return (waiting.IsCompletedSuccessfully, $"The copies of {stream} end at {string.Join(", ", ends)}.");
    }
}
