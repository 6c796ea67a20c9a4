using HiMtf.Engine.Platform;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;
using Microsoft.Extensions.Logging;

namespace HiMtf.Engine.Recovery;

/// <summary>Has a snapshot made when a restart would otherwise have more journal to read than state to load.</summary>
internal sealed class SnapshotSchedule : IDisposable
{
    private readonly AutoResetEvent _asked = new(false);
    private readonly CancellationTokenSource _stop = new();
    private readonly Thread _thread;
    private int _isNewDay;

    // It looks once at the start, and once for each new segment.
    private volatile int _looksAsked = 1;
    private volatile int _looksDone;

    /// <param name="folder">The data folder.</param>
    /// <param name="take">Makes the snapshot, and gives up if it is cancelled.</param>
    /// <param name="core">The one core that it may use; or null for any.</param>
    /// <param name="log">Told of failures, which cost only time at the next restart.</param>
    public SnapshotSchedule(IFolder folder, Action<CancellationToken> take, int? core, ILogger log)
    {
        _thread = new Thread(() => Run(folder, take, core, log)) { Name = "himtf-snapshots", IsBackground = true };
        _thread.Start();
    }

    /// <summary>A snapshot is being made, or may be about to be. Any thread may read it.</summary>
    public bool IsBusy => _looksDone != _looksAsked;

    /// <summary>Why the last try failed; or null. Any thread may read it.</summary>
    public string? Failure { get; private set; }

    /// <param name="isNewDay">Yesterday's orders have been forgotten, so a new snapshot will be much smaller.</param>
    public void OnNewSegment(bool isNewDay)
    {
        Interlocked.Or(ref _isNewDay, isNewDay ? 1 : 0);
        _looksAsked++;
        _asked.Set();
    }

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join();
        _stop.Dispose();
        _asked.Dispose();
    }

    private static long BytesOf(IFolder folder, long snapshot)
    {
        using var file = snapshot == 0 ? null : folder.OpenToRead(NumberedFiles.Snapshots.NameOf(snapshot));
        return file?.Length ?? 0;
    }

    // A process that was killed, as for lack of memory, could not do so itself.
    private static void TryCleanUp(IFolder folder)
    {
        try
        {
            SnapshotFile.RemoveUnfinished(folder);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // The failure that led here has been reported.
        }
    }

    // A core that cannot be had stops the venue's own thread, which says so.
    private static Affinity? TryPin(int? core)
    {
        try
        {
            return core is null ? null : new Affinity(core.Value);
        }
        catch (PinningException)
        {
            return null;
        }
    }

    private void Run(IFolder folder, Action<CancellationToken> take, int? core, ILogger log)
    {
        using var pinned = TryPin(core);
        IdleThread.GiveWay();
        do
        {
            int asked = _looksAsked;
            try
            {
                if (IsDue(folder))
                    take(_stop.Token);
                Failure = null;
            }
            catch (Exception e) when (e is IOException or JournalException or UnauthorizedAccessException)
            {
                log.SnapshotFailed(e.Message);
                Failure = e.Message;
                TryCleanUp(folder);
            }

            _looksDone = asked;
        } while (WaitUntilAsked());
    }

    private bool IsDue(IFolder folder)
    {
        long latest = Snapshots.Latest(folder);
        long sealedBytes = NumberedFiles.Segments.PositionsIn(folder).LastOrDefault() - latest;
        bool isNewDay = Interlocked.Exchange(ref _isNewDay, 0) == 1;
        long stateBytes = isNewDay ? 0 : BytesOf(folder, latest);
        return sealedBytes > stateBytes;
    }

    /// <returns>False once it is to stop.</returns>
    private bool WaitUntilAsked() => WaitHandle.WaitAny([_stop.Token.WaitHandle, _asked]) == 1;
}
