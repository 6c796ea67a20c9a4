namespace HiMtf.Journal.Replication;

/// <summary>
/// Says who should be the primary. It decides only when to take over: safety rests on the claims in the stream, so
/// clocks need not agree. A lease has lapsed when a standby has seen one revision for long enough by its own clock.
/// </summary>
internal sealed class Lease(Bucket bucket, TimeSpan term, TimeProvider clock)
{
    public const int RenewalsPerTerm = 6;

    private const string Key = "primary";
    private const string Nobody = "nobody";

    private readonly string _holder = $"{Environment.MachineName} {Environment.ProcessId} {Guid.NewGuid():N}";
    private volatile Exception? _outage;
    private ulong _revision;
    private long? _seenAt;

    /// <summary>Why the last renewal failed; null if it did not.</summary>
    public Exception? Outage => _outage;

    /// <summary>Looks once whether the lease is free or has lapsed.</summary>
    public async Task<bool> IsFreeAsync(CancellationToken stop)
    {
        var found = await bucket.ReadAsync(Key, stop);
        if (found.Revision != _revision || _seenAt is null)
            _seenAt = clock.GetTimestamp();
        _revision = found.Revision;
        return !IsAnothers(found) || clock.GetElapsedTime(_seenAt.Value) >= term;
    }

    /// <summary>Takes the lease, unless it has changed since the last look.</summary>
    public Task<bool> TryTakeAsync(CancellationToken stop) => TryWriteAsync(_holder, stop);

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
                    // A renewal that timed out may have been stored, or the bucket may have been made anew.
                    var found = await bucket.ReadAsync(Key, stop);
                    if (IsAnothers(found))
                        return;
                    _revision = found.Revision;
                }

                _outage = null;
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !stop.IsCancellationRequested)
            {
                _outage = e;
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
            var found = await bucket.ReadAsync(Key, timeout.Token);
            if (found.Value == _holder)
                await bucket.TryReplaceAsync(Key, Nobody, found.Revision, timeout.Token);
        }
        catch (Exception e) when (JetStream.IsOutage(e))
        {
            _outage = e;
        }
    }

    private bool IsAnothers(KeyValue lease) => lease.Value is not (null or Nobody) && lease.Value != _holder;

    private async Task<bool> TryWriteAsync(string holder, CancellationToken stop)
    {
        ulong? revision = await bucket.TryReplaceAsync(Key, holder, _revision, stop);
        _revision = revision ?? _revision;
        return revision is not null;
    }
}
