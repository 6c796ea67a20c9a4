using System.Net;
using System.Net.Security;
using HiMtf.Engine.Connections;
using HiMtf.Engine.Control;
using HiMtf.Engine.Platform;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Pipeline;

/// <summary>Where and how a venue runs.</summary>
internal sealed record LocalOptions(string DataPath, IPEndPoint EndPoint)
{
    public Durability Durability { get; init; }

    public ThreadLayout Threads { get; init; } = VenueThreads.DefaultLayout;

    public IdleMode Idle { get; init; } = VenueThreads.DefaultIdle;

    /// <summary>The layout's threads take one core each, from this one on. Null leaves them to the system.</summary>
    public int? FirstCore { get; init; }

    public long SegmentBytes { get; init; } = 128 << 20;

    /// <summary>Has <see cref="Recovery.Snapshots.TakeNext"/> run somewhere. Null for no snapshots.</summary>
    public Action<CancellationToken>? TakeSnapshot { get; init; }

    /// <summary>
    /// Sees the state as it was recovered, before anything is written. It may throw, to stop the start.
    /// </summary>
    public Action<VenueState>? Inspect { get; init; }

    public SslStreamCertificateContext? Certificate { get; init; }

    /// <summary>Null for the best that the system has.</summary>
    public IPoller? Poller { get; init; }
}

/// <summary>A venue with real sockets, files and threads.</summary>
internal sealed class LocalVenue : IDisposable
{
    private readonly DisposableStack _owned = new();
    private readonly VenueStore _store;
    private readonly SocketNetwork _network;
    private readonly VenueThreads _threads;

    /// <summary>Starts the threads. Members are let in after <see cref="VenueControl.StartAsync"/>.</summary>
    /// <param name="host">Where and how to run.</param>
    /// <param name="options">The venue's own settings.</param>
    /// <param name="store">The caller's data folder; null to recover it here.</param>
    /// <param name="journal">Null for the data folder's own.</param>
    public LocalVenue(LocalOptions host, VenueOptions options, VenueStore? store = null, IJournal? journal = null)
    {
        bool hasSpareCores = Cores.AreSpare;
        try
        {
            _store = store ?? _owned.Own(new VenueStore(host, options.Log));
            _network = _owned.Own(new SocketNetwork(host.EndPoint, host.Poller) { Certificate = host.Certificate });

            // A cluster's journal wakes the sockets from another thread, so it must stop before they close.
            journal = journal is null ? _store.Journal : _owned.Own(journal);
            Venue = _owned.Own(new Venue(options, _store.State, journal, _store.Folder, _network));
            _threads = _owned.Own(new VenueThreads(Venue, host, MaySpin));
            EndPoint = _network.EndPoint;
        }
        catch
        {
            Dispose();
            throw;
        }

        // A snapshot runs only on a core that has nothing else to do. With none to spare, the venue sleeps for it.
        bool MaySpin() => hasSpareCores || !_store.IsMakingSnapshot;
    }

    public Venue Venue { get; }

    public VenueControl Control => Venue.Control;

    public IPEndPoint EndPoint { get; }

    /// <inheritdoc cref="VenueStore.SnapshotFailure"/>
    public string? SnapshotFailure => _store.SnapshotFailure;

    /// <summary>Completes only if the venue has had to stop.</summary>
    public Task<Exception> Failure => _threads.Failure;

    /// <summary>Later connections get the new one. Whether the port speaks TLS at all is fixed at the start.</summary>
    public void RenewCertificate(SslStreamCertificateContext? certificate)
    {
        if (_network.Certificate is not null && certificate is not null)
            _network.Certificate = certificate;
    }

    /// <summary>Logs members out, and leaves the journal whole on the disk.</summary>
    public async Task StopAsync()
    {
        await Control.StopAsync();
        _threads.Dispose();
        _store.Journal.Finish();
    }

    public void Dispose() => _owned.Dispose();
}
