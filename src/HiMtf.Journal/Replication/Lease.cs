using NATS.Client.KeyValueStore;

namespace HiMtf.Journal;

/// <summary>
/// Says who should be the primary. It decides only when to take over: safety rests on the stream's own checks, so clocks
/// need not agree. A lease has lapsed when a standby has seen the same revision for long enough by its own clock.
/// </summary>
internal sealed class Lease(INatsKVStore bucket, TimeSpan term, TimeProvider clock)
{
    private const string Key = "primary", Nobody = "nobody";
    private const int RenewalsPerTerm = 6;

    private readonly string _holder = $"{Environment.MachineName} {Environment.ProcessId} {Guid.NewGuid():N}";
    private ulong _revision;
    private long? _seenAt;

    /// <summary>Why the last renewal failed; null if it did not.</summary>
    public string? Outage { get; private set; }

    /// <summary>Looks once, and takes the lease if it is free or has lapsed.</summary>
    public async Task<bool> TryTakeAsync(CancellationToken stop)
    {
        var (holder, revision) = await ReadAsync(stop);
        if (revision != _revision || _seenAt is null)
            (_revision, _seenAt) = (revision, clock.GetTimestamp());
        return (holder == Nobody || holder == _holder || clock.GetElapsedTime(_seenAt.Value) >= term) && await TryWriteAsync(_holder, stop);
    }

    /// <summary>After an outage, the holder gets a whole term in which to renew.</summary>
    public void RestartWatch() => _seenAt = null;

    /// <summary>Renews the lease. Completes when another has taken it.</summary>
    public async Task HoldAsync(CancellationToken stop)
    {
        while (true)
        {
            await Task.Delay(term / RenewalsPerTerm, clock, stop);
            try
            {
                if (!await TryWriteAsync(_holder, stop))
                {
                    // A renewal that timed out may have been stored. A replica that lags may also show an old holder.
                    var (holder, revision) = await ReadAsync(stop);
                    if (revision > _revision && holder != _holder)
                        return;
                    _revision = Math.Max(_revision, revision);
                }

                Outage = null;
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !stop.IsCancellationRequested)
            {
                Outage = e.Message;
            }
        }
    }

    /// <summary>Lets a standby take over at once. If this fails, the lease lapses as usual.</summary>
    public async Task ReleaseAsync()
    {
        // With no server left, the client would wait for one without end.
        using var timeout = new CancellationTokenSource(JetStream.Timeout);
        try
        {
            if (await ReadAsync(timeout.Token) is var (holder, revision) && holder == _holder)
                _revision = Math.Max(_revision, revision);
            await TryWriteAsync(Nobody, timeout.Token);
        }
        catch (Exception e) when (JetStream.IsOutage(e))
        {
            Outage = e.Message;
        }
    }

    private async Task<(string? Holder, ulong Revision)> ReadAsync(CancellationToken stop)
    {
        var found = await bucket.TryGetEntryAsync<string>(Key, cancellationToken: stop);
        return found.Success ? (found.Value.Value, found.Value.Revision)
            : found.Error is NatsKVKeyDeletedException deleted ? (Nobody, deleted.Revision)
            : found.Error is NatsKVKeyNotFoundException ? (Nobody, 0UL)
            : throw found.Error;
    }

    private async Task<bool> TryWriteAsync(string holder, CancellationToken stop)
    {
        var written = await bucket.TryUpdateAsync(Key, holder, _revision, cancellationToken: stop);
        if (written.Success)
            _revision = written.Value;
        return written.Success || (written.Error is NatsKVWrongLastRevisionException ? false : throw written.Error);
    }
}
