namespace HiMtf.Tests;

/// <summary>What tests do with <see cref="NatsServers"/>.</summary>
internal static class NatsCluster
{
    /// <summary>The test is skipped where nats-server is not installed.</summary>
    public static NatsServers Start(string settings = "")
    {
        Assert.SkipUnless(NatsServers.IsInstalled, "nats-server is not installed.");
        return new NatsServers(settings);
    }

    /// <summary>Connects as a gateway would, once the servers have elected their leaders.</summary>
    public static async Task<JetStream> OpenAsync(this NatsServers servers, string partition = "main", int streamMaxMb = 4_096)
    {
        JetStream nats = null;
        await UntilAsync(async () => (nats = await JetStream.OpenAsync(new ClusterOptions(servers.Urls, partition, (long)streamMaxMb << 20), default)) is not null);
        return nats;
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
            catch (Exception e) when (JetStream.IsOutage(e) && !patience.IsCancellationRequested)
            {
            }
        }
        while (await timer.WaitForNextTickAsync(patience.Token));
    }
}
