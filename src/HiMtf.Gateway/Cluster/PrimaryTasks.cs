using HiMtf.Engine.Control;
using HiMtf.Engine.Hosting;
using HiMtf.Journal.Nats;
using HiMtf.Journal.Replication;

namespace HiMtf.Gateway.Cluster;

/// <summary>
/// What a primary does beside trading: it publishes trades, and shelves its snapshots. Neither holds up an order.
/// </summary>
internal sealed class PrimaryTasks : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly ILogger _log;
    private readonly Task _running;

    public PrimaryTasks(JetStream nats, VenueStore store, VenueControl control, string idPrefix, ILogger log)
    {
        _log = log;
        var trades = new TradeFeed(nats, store, control, idPrefix);
        var publishing = RepeatAsync("Publishing trades", trades.PublishAsync, TimeSpan.FromMilliseconds(20));
        var snapshots = new SharedSnapshots(nats, store.Folder);
        var sharing = RepeatAsync("Shelving a snapshot", snapshots.ShelveAsync, TimeSpan.FromSeconds(1));
        _running = Task.WhenAll(publishing, sharing);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAny(_running);
        _stop.Dispose();
    }

    private async Task RepeatAsync(string name, Func<CancellationToken, Task> chore, TimeSpan interval)
    {
        bool isFailing = false;
        while (true)
        {
            await Task.Delay(isFailing ? JetStream.Timeout : interval, _stop.Token);
            try
            {
                await chore(_stop.Token);
                isFailing = false;
            }
            catch (Exception e) when (!_stop.IsCancellationRequested)
            {
                if (!isFailing)
                    _log.ChoreFailed(name, e.Message);
                isFailing = true;
            }
        }
    }
}
