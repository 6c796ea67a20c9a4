using HiMtf.Engine.Platform;
using HiMtf.Engine.Recovery;
using HiMtf.Engine.Sessions;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// A data folder that this process has locked and recovered: its state, and its journal open at the end.
/// </summary>
internal sealed class VenueStore : IDisposable
{
    private readonly DisposableStack _owned = new();
    private readonly SnapshotSchedule? _snapshots;

    public VenueStore(LocalOptions host, ILogger log)
    {
        try
        {
            Folder = new DiskFolder(host.DataPath);
            _owned.Own(Folder.Lock());
            State = _owned.Own(Restart.Recover(Folder, out var end));
            host.Inspect?.Invoke(State);
            SnapshotFile.RemoveUnfinished(Folder);
            if (end.TornBytes > 0)
                log.TornTailDropped(end.TornBytes);
            Journal = _owned.Own(
                new SegmentWriter(Folder, end, host.Durability, host.SegmentBytes, BackgroundWorker.JournalSpace.Run)
            );
            if (host.TakeSnapshot is { } take)
            {
                // With no core to spare, it takes what the venue leaves of its own, and so disturbs no other program.
                int? core = Cores.AreSpare ? null : host.FirstCore;
                _snapshots = _owned.Own(new SnapshotSchedule(Folder, take, core, log));
                Journal.Rolled += _snapshots.OnNewSegment;
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public DiskFolder Folder { get; }

    public VenueState State { get; }

    public SegmentWriter Journal { get; }

    public bool IsMakingSnapshot => _snapshots is { IsBusy: true };

    /// <inheritdoc cref="SnapshotSchedule.Failure"/>
    public string? SnapshotFailure => _snapshots?.Failure;

    public void Dispose() => _owned.Dispose();
}
