using System.Net;
using System.Net.Security;

namespace HiMtf.Engine;

/// <summary>Where and how a venue runs.</summary>
internal sealed record LocalOptions(string DataPath, IPEndPoint EndPoint)
{
    public Durability Durability { get; init; }

    public ThreadLayout Threads { get; init; } = VenueThreads.DefaultLayout;

    public IdleMode Idle { get; init; } = VenueThreads.DefaultIdle;

    public long SegmentBytes { get; init; } = 128 << 20;

    /// <summary>Has <see cref="Snapshots.TakeNext"/> run somewhere. Null for no snapshots.</summary>
    public Action<CancellationToken>? TakeSnapshot { get; init; }

    public SslStreamCertificateContext? Certificate { get; init; }

    /// <summary>Null for the best that the system has.</summary>
    public IPoller? Poller { get; init; }
}

/// <summary>A venue with real sockets, files and threads.</summary>
internal sealed class LocalVenue : IDisposable
{
    private readonly Stack<IDisposable> _parts = [];
    private readonly SegmentWriter _journal;
    private readonly SocketNetwork _network;
    private readonly VenueThreads _threads;

    /// <summary>Recovers the data folder and starts the threads. Members are let in after <see cref="VenueControl.StartAsync"/>.</summary>
    public LocalVenue(LocalOptions host, VenueOptions options)
    {
        try
        {
            var folder = new DiskFolder(host.DataPath);
            Own(folder.Lock());
            var state = Own(Restart.Recover(folder, out var end));
            var network = _network = Own(new SocketNetwork(host.EndPoint, host.Poller) { Certificate = host.Certificate });
            if (end.TornBytes > 0)
                options.Log.TornTailDropped(end.TornBytes);
            _journal = Own(new SegmentWriter(folder, end, host.Durability, host.SegmentBytes));
            if (host.TakeSnapshot is { } take)
                _journal.Rolled += Own(new SnapshotSchedule(folder, take, options.Log)).OnNewSegment;
            Venue = Own(new Venue(options, state, _journal, folder, network));
            _threads = Own(new VenueThreads(Venue, host.Threads, host.Idle));
            EndPoint = network.EndPoint;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Venue Venue { get; }

    public VenueControl Control => Venue.Control;

    public IPEndPoint EndPoint { get; }

    /// <summary>Completes only if the venue has had to stop.</summary>
    public Task<Exception> Failure => _threads.Failure;

    /// <summary>Later connections get the new one. Whether the port speaks TLS at all is fixed at the start.</summary>
    public void RenewCertificate(SslStreamCertificateContext? certificate) => _network.Certificate = _network.Certificate is null ? null : certificate ?? _network.Certificate;

    /// <summary>Logs members out, and leaves the journal whole on the disk.</summary>
    public async Task StopAsync()
    {
        await Control.StopAsync();
        _parts.Pop().Dispose();
        _journal.Sync();
    }

    public void Dispose()
    {
        while (_parts.TryPop(out var part))
            part.Dispose();
    }

    private T Own<T>(T part)
        where T : IDisposable
    {
        _parts.Push(part);
        return part;
    }
}
