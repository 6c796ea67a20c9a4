using HiMtf.Engine.Control;
using HiMtf.Engine.Pipeline;
using HiMtf.Journal.Replication;

namespace HiMtf.Gateway.Hosting;

/// <summary>
/// What a primary does beside trading: it publishes trades, and shelves its snapshots. Neither holds up an order.
/// </summary>
internal sealed class PrimaryTasks : IAsyncDisposable
{
    // By then it is more than a change of leader among the servers.
    private const int FailuresBeforeAlert = 3;
    private const int MaxRetrySeconds = 60;

    private readonly CancellationTokenSource _stop = new();
    private readonly ILogger _log;
    private readonly VenueControl _control;
    private readonly Task _running;

    public PrimaryTasks(JetStream nats, VenueStore store, VenueControl control, string idPrefix, ILogger log)
    {
        _log = log;
        _control = control;
        var trades = new TradeFeed(nats, store, control, idPrefix);
        var publishing = RepeatAsync(
            "trade-feed",
            "Publishing trades",
            trades.PublishAsync,
            TimeSpan.FromMilliseconds(20)
        );
        var snapshots = new SharedSnapshots(nats, store.Folder);
        var sharing = RepeatAsync(
            "snapshot-upload",
            "Shelving a snapshot",
            snapshots.ShelveAsync,
            TimeSpan.FromSeconds(1)
        );
        _running = Task.WhenAll(publishing, sharing);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAny(_running);
        _stop.Dispose();
    }

    private async Task RepeatAsync(string topic, string name, Func<CancellationToken, Task> chore, TimeSpan interval)
    {
        int failures = 0;
        while (true)
        {
            var retryDelay = TimeSpan.FromSeconds(Math.Clamp(failures - FailuresBeforeAlert, 1, MaxRetrySeconds));
            await Task.Delay(failures > 0 ? retryDelay : interval, _stop.Token);
            try
            {
                await chore(_stop.Token);
                failures = 0;
            }
            catch (Exception e) when (!_stop.IsCancellationRequested)
            {
                failures++;
                if (failures == 1)
                    _log.ChoreFailed(name, e.Message);
                if (failures == FailuresBeforeAlert)
                    _control.Alert(topic, $"{name} fails, and trading goes on: {e.Message}");
            }
        }
    }
}
