namespace HiMtf.Gateway;

/// <summary>One gateway of a cluster. It is a standby until it gets the lease, then the primary until it loses it, and so on.</summary>
internal sealed class ClusterNode(AdminContext admin, LocalOptions host, VenueOptions options, Action<LocalVenue> onServing)
{
    private const string Standby = "standby";

    private static readonly TimeSpan _pollInterval = TimeSpan.FromMilliseconds(50), _stopPatience = TimeSpan.FromSeconds(10);

    private readonly Settings _settings = admin.Setup.Settings;
    private volatile string? _trouble = "starting";
    private volatile TaskCompletionSource? _handover;
    private DateTimeOffset _abstainUntil;

    /// <summary>Why members are not being served; or null if they are.</summary>
    public string? Trouble => _trouble;

    private TimeSpan Term => TimeSpan.FromMilliseconds(_settings.LeaseMs);

    /// <summary>Has the primary log its members out and free the lease. False if this is not the primary.</summary>
    public bool TryHandOver() => _handover?.TrySetResult() ?? false;

    /// <summary>Runs until it is cancelled, or meets a fault that no other role would cure.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var cluster = new ClusterOptions(_settings.Nats!, _settings.Partition ?? "main", (long)_settings.StreamMaxMb << 20) { CredentialsFile = _settings.NatsCredentials };
        await using var nats = await PersistAsync<JetStream>(async () => await JetStream.OpenAsync(cluster, stop), stop);
        while (true)
        {
            try
            {
                using var store = new VenueStore(host, options.Log);
                await PlayBothRolesAsync(nats, store, stop);
            }
            catch (DeposedException e)
            {
                options.Log.StoodDown(e.Message);
            }
            catch (FellBehindException)
            {
                await RestoreAsync(nats, stop);
            }

            stop.ThrowIfCancellationRequested();
        }
    }

    private async Task PlayBothRolesAsync(JetStream nats, VenueStore store, CancellationToken stop)
    {
        var replica = new Replica(nats, store.Folder, store.Journal, store.State.Apply);
        var lease = new Lease(nats.Leases, Term, options.Clock);
        using var journal = await PersistAsync(TryTakeOverAsync, stop, onOutage: lease.RestartWatch);
        using var tenure = new CancellationTokenSource();
        var held = lease.HoldAsync(tenure.Token);
        try
        {
            await ServeAsync(nats, store, journal, lease, held, stop);
        }
        finally
        {
            (admin.Venue, _handover) = (null, null);
            Report(Standby);
            await tenure.CancelAsync();
            await Task.WhenAny(held);
            await lease.ReleaseAsync();
        }

        async Task<ClusterJournal?> TryTakeOverAsync()
        {
            await replica.CatchUpAsync(stop);
            if (options.Clock.GetUtcNow() >= _abstainUntil && await lease.TryTakeAsync(stop))
            {
                await replica.CatchUpAsync(stop);
                return await replica.TakeOverAsync(stop);
            }

            Report(Standby);
            return null;
        }
    }

    private async Task ServeAsync(JetStream nats, VenueStore store, ClusterJournal journal, Lease lease, Task held, CancellationToken stop)
    {
        using var venue = new LocalVenue(host with { Certificate = admin.Setup.FixCertificate }, options, store, journal);
        journal.Progressed += venue.Venue.SocketBell.Ring;

        // Another primary may have been reloaded since this process read the files.
        admin.Setup = admin.Setup.Reload() with { Settings = _settings };
        var started = venue.Control.StartAsync(admin.Setup.Venue);
        await WatchAsync(started);
        if (started.IsCompletedSuccessfully)
        {
            if (await started is { Status: not CommandStatus.Done } refusal)
                throw new InputException(refusal.Faults);
            await using var chores = new PrimaryChores(nats, store, venue.Control, _settings.IdPrefix(), options.Log);
            (admin.Venue, _handover) = (venue, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
            Report(null);
            onServing(venue);
            await WatchAsync(_handover.Task);
            await Task.WhenAny(venue.StopAsync(), Task.Delay(_stopPatience, options.Clock, CancellationToken.None));
        }

        // If no standby comes forward, this one serves again.
        _abstainUntil = options.Clock.GetUtcNow() + (2 * Term);

        async Task WatchAsync(Task awaited)
        {
            while (!awaited.IsCompletedSuccessfully && !stop.IsCancellationRequested)
            {
                await Task.WhenAny(awaited.IsFaulted ? venue.Failure : awaited, held, venue.Failure, Task.Delay(_pollInterval, options.Clock, stop));
                if (venue.Failure.IsCompleted || held.IsCompleted)
                    throw venue.Failure.IsCompleted ? await venue.Failure : held.Exception?.InnerException ?? new DeposedException();
                Report((journal.Outage ?? lease.Outage) is { } outage ? NoQuorum(outage) : admin.Venue is null ? "taking over" : null);
            }
        }
    }

    private async Task RestoreAsync(JetStream nats, CancellationToken stop)
    {
        var folder = new DiskFolder(host.DataPath);
        using var locked = folder.Lock();
        Report("standby, catching up from a snapshot");
        try
        {
            if (await new SnapshotShelf(nats, folder).TryRestoreAsync(stop))
                return;
            Report("standby, waiting for a snapshot that the stream goes on from; if this lasts, raise streamMaxMb");
        }
        catch (Exception e) when (e is FellBehindException || (JetStream.IsOutage(e) && !stop.IsCancellationRequested))
        {
            options.Log.ChoreFailed("Catching up", e.Message);
        }

        await Task.Delay(JetStream.Timeout, options.Clock, stop);
    }

    // Tries until there is a result, through any outage.
    private async Task<T> PersistAsync<T>(Func<Task<T?>> attempt, CancellationToken stop, Action? onOutage = null)
        where T : class
    {
        for (; ; await Task.Delay(_pollInterval, options.Clock, stop))
        {
            try
            {
                if (await attempt() is { } result)
                    return result;
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !stop.IsCancellationRequested)
            {
                onOutage?.Invoke();
                Report($"{Standby}, {NoQuorum(e.Message)}");
            }
        }
    }

    private static string NoQuorum(string cause) => $"no quorum of NATS servers, so nothing is acknowledged ({cause})";

    private void Report(string? trouble)
    {
        // The cause in brackets can change with every attempt, which would flood the log.
        if (Interlocked.Exchange(ref _trouble, trouble)?.Split('(')[0] == trouble?.Split('(')[0])
            return;
        if (trouble is null)
            options.Log.Serving();
        else
            options.Log.NotServing(trouble);
    }
}
