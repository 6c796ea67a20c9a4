using HiMtf.Engine.Pipeline;
using HiMtf.Gateway.Admin;
using HiMtf.Journal.Replication;

namespace HiMtf.Gateway.Hosting;

/// <summary>Tells of the replicas that are behind: in the log, to the admin API, and as an alert.</summary>
internal sealed class ClusterWarnings(AdminContext admin, ILogger log, TimeProvider clock)
{
    private volatile string[] _lagging = [];
    private LocalVenue? _alerted;

    /// <summary>One line for each NATS server whose copy is behind. Any thread may read it.</summary>
    public IReadOnlyList<string> Lagging => _lagging;

    /// <summary>Runs until it is cancelled.</summary>
    public async Task WatchAsync(JetStream nats, CancellationToken stop)
    {
        var watch = new ReplicaWatch(nats);
        while (true)
        {
            await watch.LookAsync(stop);
            Tell([.. watch.Lagging.Select(replica => replica.ToString())]);
            await Task.Delay(JetStream.Timeout, clock, stop);
        }
    }

    private void Tell(string[] lagging)
    {
        foreach (string news in lagging.Except(_lagging))
        {
            log.ClusterWarning(news);
            _alerted = null;
        }

        if (lagging.Length == 0 && _lagging.Length > 0)
            log.ReplicasCaughtUp();
        _lagging = lagging;

        // A standby cannot raise an alert, so it does when it has become the primary.
        if (lagging.Length > 0 && admin.Running is { } venue && venue != _alerted)
        {
            venue.Control.Alert("replica", string.Join("; ", lagging));
            _alerted = venue;
        }
    }
}
