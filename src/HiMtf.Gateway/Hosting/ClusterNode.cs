using HiMtf.Engine.Connections;
using HiMtf.Engine.Pipeline;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Input;
using HiMtf.Journal.Replication;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Hosting;

/// <summary>One gateway of a cluster: a standby until it gets the lease, and the primary until it loses it.</summary>
internal sealed class ClusterNode(
    AdminContext admin,
    LocalOptions host,
    VenueOptions options,
    Action<LocalVenue> onServing
)
{
    private const string Standby = "standby";

    private static readonly TimeSpan _pollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan _stopTimeout = TimeSpan.FromSeconds(10);

    private readonly Settings _settings = admin.Setup.Settings;
    private readonly ClusterWarnings _warnings = new(admin, options.Log, options.Clock);
    private readonly long _startedUs = options.Clock.NowUs();
    private volatile string? _trouble = "starting";
    private long? _handedOverAt;
    private bool _holds = options.StartsOnHold;

    /// <summary>Why members are not being served; or null if they are.</summary>
    public string? Trouble => _trouble;

    /// <inheritdoc cref="ClusterWarnings.Lagging"/>
    public IReadOnlyList<string> LaggingReplicas => _warnings.Lagging;

    private TimeSpan Term => TimeSpan.FromMilliseconds(_settings.LeaseMs);

    // If no standby comes forward after a handover, this one serves again.
    private bool IsMakingWay => _handedOverAt is { } time && options.Clock.GetElapsedTime(time) < 2 * Term;

    /// <summary>Runs until it is cancelled, or meets a fault that no other role would cure.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        await using var nats = new JetStream(NatsSettings.ToOptions(_settings));
        await RetryAsync(nats, () => OpenAsync(nats, stop), stop);

        var longest = new LongestJournal(nats.Bucket, Term, options.Clock);
        using var running = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var background = Task.WhenAll(longest.RunAsync(running.Token), _warnings.WatchAsync(nats, running.Token));
        try
        {
            while (true)
            {
                await TakeTurnAsync(nats, longest, stop);
                stop.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            await running.CancelAsync();
            await Task.WhenAny(background);
        }
    }

    private async Task<JetStream?> OpenAsync(JetStream nats, CancellationToken stop)
    {
        await nats.OpenAsync(stop);
        if (await nats.Setup.ResizeAsync(nats.Bucket, stop) is { } refusal)
            options.Log.ClusterWarning($"the new streamMaxMb was refused, and the old size stands ({refusal})");
        if (nats.VersionWarning is { } warning)
            options.Log.ClusterWarning(warning);

        // A standby has had no start, and may have to take over with files that have been spoilt since.
        if (admin.Setup.Refusal is { } faulty)
            options.Log.ConfigWarning(
                $"the files have faults, so only a takeover can serve on them: {faulty.Faults[0]}"
            );
        else
            KeptAccess.Save(admin.Setup, options.Log);
        return nats;
    }

    private async Task TakeTurnAsync(JetStream nats, LongestJournal longest, CancellationToken stop)
    {
        try
        {
            using var store = new VenueStore(host, options.Log);
            await PlayBothRolesAsync(nats, longest, store, stop);
        }
        catch (DeposedException e)
        {
            options.Log.StoodDown(e.Message);
        }
        catch (FellBehindException)
        {
            longest.Offer(0);
            await RestoreAsync(nats, stop);
        }
    }

    private async Task PlayBothRolesAsync(
        JetStream nats,
        LongestJournal longest,
        VenueStore store,
        CancellationToken stop
    )
    {
        using var replica = new Replica(nats, store.Folder, store.Journal, store.State.Apply);
        var lease = new Lease(nats.Bucket, Term, options.Clock);
        string? refill = null;
        using var journal = await RetryAsync(nats, TryTakeOverAsync, stop, RestartWatches);
        longest.Offer(0);
        using var tenure = new CancellationTokenSource();
        var held = lease.HoldAsync(tenure.Token);
        try
        {
            await ServeAsync(nats, store, new Tenure(journal, lease, held, refill), stop);
        }
        finally
        {
            _holds &= admin.Running?.Control.IsOnHold ?? true;
            admin.Running = null;
            Report(Standby);

            // If the stream has lost its end, a standby must not go ahead while this folder is being opened again.
            longest.Offer(store.Journal.CommittedPosition);
            longest.RestartWatch();
            await tenure.CancelAsync();
            await Task.WhenAny(held);
            await lease.ReleaseAsync();
        }

        void RestartWatches()
        {
            lease.RestartWatch();
            longest.RestartWatch();
        }

        async Task<ClusterJournal?> TryTakeOverAsync()
        {
            await replica.CatchUpAsync(stop);
            bool isLongest = await longest.IsOwnAsync(store.Journal.CommittedPosition, replica.StreamPosition, stop);
            bool isFree = await lease.IsFreeAsync(stop);
            if (isLongest && isFree && !IsMakingWay && await lease.TryTakeAsync(stop))
            {
                await replica.CatchUpAsync(stop);
                refill = replica.IsAhead ? $"{Shortfall()}; the rest is put back from this gateway's folder" : null;
                return await replica.TakeOverAsync(stop);
            }

            Report(replica.IsAhead ? $"{Standby}, {Shortfall()}" : Standby);
            return null;
        }

        string Shortfall() =>
            "the stream is shorter than this gateway's journal "
            + $"(it ends at position {replica.StreamPosition} of {store.Journal.CommittedPosition})";
    }

    private async Task ServeAsync(JetStream nats, VenueStore store, Tenure tenure, CancellationToken stop)
    {
        var (journal, lease, held, refill) = tenure;
        SampleGuard.Check(admin.Setup, store.State);

        // Credentials may have changed since this process read the files.
        bool isTakeover = store.State.Stamp.RealUs >= _startedUs;
        var comeback = Comeback.Choose(admin.Setup.Reload(Comeback.Load), store.State, isTakeover);
        admin.Setup = comeback.Setup;
        var listening = host with { Certificate = admin.Setup.FixCertificate };
        using var venue = new LocalVenue(listening, options with { StartsOnHold = _holds }, store, journal);
        journal.Progressed += venue.Venue.SocketSignal.Wake;
        var started = venue.Control.StartAsync(admin.Setup.Venue, comeback.Edits);
        await WatchAsync(started);
        if (started.IsCompletedSuccessfully)
        {
            if (await started is { Status: not CommandStatus.Done } refusal)
                throw new InputException(refusal.Faults);
            comeback.Announce(venue.Control, options.Log);
            if (refill is not null)
                venue.Control.Alert("stream", refill);
            await using var tasks = new PrimaryTasks(nats, store, venue.Control, _settings.IdPrefix(), options.Log);
            admin.Handover = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            admin.Running = venue;
            Report(null);
            onServing(venue);
            await WatchAsync(admin.Handover.Task);
            await Task.WhenAny(venue.StopAsync(), Task.Delay(_stopTimeout, options.Clock, CancellationToken.None));
        }

        _handedOverAt = options.Clock.GetTimestamp();

        async Task WatchAsync(Task awaited)
        {
            while (!awaited.IsCompletedSuccessfully && !stop.IsCancellationRequested)
            {
                var poll = Task.Delay(_pollInterval, options.Clock, stop);
                await Task.WhenAny(awaited.IsFaulted ? venue.Failure : awaited, held, venue.Failure, poll);
                if (venue.Failure.IsCompleted)
                    throw await venue.Failure;
                if (held.IsCompleted)
                    throw held.Exception?.InnerException ?? new DeposedException();

                var outage = journal.Outage ?? lease.Outage ?? nats.Disconnection;
                if (outage is not null)
                    Report(nats.Explain(outage));
                else
                    Report(admin.Running is null ? "taking over" : null);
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
            if (await new SharedSnapshots(nats, folder).TryRestoreAsync(stop))
                return;
            Report("standby, waiting for a snapshot that the stream goes on from; if this lasts, raise streamMaxMb");
        }
        catch (Exception e) when (JetStream.IsOutage(e) && !stop.IsCancellationRequested)
        {
            options.Log.ChoreFailed("Catching up", e.Message);
        }

        await Task.Delay(JetStream.Timeout, options.Clock, stop);
    }

    // Tries until there is a result, through any outage.
    private async Task<T> RetryAsync<T>(
        JetStream nats,
        Func<Task<T?>> attempt,
        CancellationToken stop,
        Action? onOutage = null
    )
        where T : class
    {
        while (true)
        {
            try
            {
                var trying = attempt();
                while (await Task.WhenAny(trying, Task.Delay(JetStream.Timeout, options.Clock, default)) != trying)
                {
                    if (nats.Disconnection is { } disconnection)
                        ReportOutage(disconnection);
                }

                if (await trying is { } result)
                    return result;
            }
            catch (Exception e) when (JetStream.IsOutage(e) && !stop.IsCancellationRequested)
            {
                ReportOutage(e);
            }

            await Task.Delay(_pollInterval, options.Clock, stop);
        }

        void ReportOutage(Exception outage)
        {
            onOutage?.Invoke();
            Report($"{Standby}, {nats.Explain(outage)}");
        }
    }

    private void Report(string? trouble)
    {
        // The cause in brackets can change with every attempt, which would flood the log.
        string? before = Interlocked.Exchange(ref _trouble, trouble);
        if (before?.Split('(')[0] == trouble?.Split('(')[0])
            return;
        if (trouble is null)
            options.Log.Serving();
        else
            options.Log.NotServing(trouble);
    }

    /// <param name="Journal">The journal that this primary writes.</param>
    /// <param name="Lease">Its lease.</param>
    /// <param name="Held">Completes when the lease is lost.</param>
    /// <param name="Refill">What to tell the operator, if the stream lacked some of the journal.</param>
    private sealed record Tenure(ClusterJournal Journal, Lease Lease, Task Held, string? Refill);
}
