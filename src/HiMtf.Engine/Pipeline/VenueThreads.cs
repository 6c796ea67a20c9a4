using System.Diagnostics;
using HiMtf.Engine.Platform;
using HiMtf.Journal.Storage;

namespace HiMtf.Engine.Pipeline;

internal enum ThreadLayout
{
    /// <summary>One thread takes each batch from socket to socket.</summary>
    Inline,

    /// <summary>A thread each for the sockets, for checks and matching, and for the journal.</summary>
    Pipelined,
}

internal enum IdleMode
{
    /// <summary>Keep polling while any member is logged on.</summary>
    Spin,
    Sleep,

    /// <summary>Keep polling for a moment after the last work, and then sleep.</summary>
    Adaptive,
}

/// <summary>
/// Gives a venue its threads. An exception on any of them stops them all, so nothing more is acknowledged.
/// </summary>
internal sealed class VenueThreads : IDisposable
{
    private const int MaxSleepMs = 200;

    private static readonly TimeSpan _adaptiveSpin = TimeSpan.FromMilliseconds(2);

    private readonly Venue _venue;
    private readonly IdleMode _idle;
    private readonly Func<bool> _maySpin;
    private readonly bool _yields;
    private readonly List<Thread> _threads = [];
    private readonly AutoResetEvent _coreWoken = new(false);
    private readonly AutoResetEvent _journalWoken = new(false);
    private readonly WakeSignal _coreSignal;
    private readonly WakeSignal _journalSignal;
    private readonly TaskCompletionSource<Exception> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _isStopping;

    // Inline: the journal's thread has the journal, until it finds nothing more to write.
    private volatile bool _isJournalHandedOver;
    private bool _isDisposed;

    /// <param name="maySpin">False while something else needs the core more.</param>
    public VenueThreads(Venue venue, LocalOptions host, Func<bool> maySpin)
    {
        _venue = venue;
        _idle = host.Idle;
        _maySpin = maySpin;
        _coreSignal = new WakeSignal(() => _coreWoken.Set());
        _journalSignal = new WakeSignal(() => _journalWoken.Set());

        // Threads that spin without a core each would only keep one another waiting.
        bool syncs = host.Durability == Durability.Disk;
        _yields = !Cores.AreSpare && (host.Threads == ThreadLayout.Pipelined || syncs);
        if (host.Threads == ThreadLayout.Pipelined)
        {
            Start("himtf-sockets", host.FirstCore, () => Run(venue.SocketSignal, PollSockets));
            Start("himtf-core", host.FirstCore + 1, () => Run(_coreSignal, PollCore));
            Start("himtf-journal", host.FirstCore + 2, () => Run(_journalSignal, PollJournal));
        }
        else if (syncs)
        {
            Start("himtf-inline", host.FirstCore, () => Run(venue.SocketSignal, PollAroundSyncs));
            Start("himtf-journal", core: null, SyncWhenAsked);
        }
        else
        {
            Start("himtf-inline", host.FirstCore, () => Run(venue.SocketSignal, venue.PollAll));
        }
    }

    /// <summary>Completes only if a thread has failed.</summary>
    public Task<Exception> Failure => _failure.Task;

    public static ThreadLayout DefaultLayout =>
        Environment.ProcessorCount >= 8 ? ThreadLayout.Pipelined : ThreadLayout.Inline;

    public static IdleMode DefaultIdle => Cores.AreSpare ? IdleMode.Spin : IdleMode.Adaptive;

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
            return;
        Stop();
        _threads.ForEach(thread => thread.Join());
        _coreWoken.Dispose();
        _journalWoken.Dispose();
    }

    // Each of these three waits up to the timeout for work, and wakes the threads that it has made work for.
    private bool PollSockets(int timeoutMs)
    {
        bool isBusy = _venue.PollInput(timeoutMs);
        isBusy |= _venue.PollOutput();
        if (isBusy)
            _coreSignal.Wake();
        return isBusy;
    }

    private bool PollCore(int timeoutMs)
    {
        if (timeoutMs > 0)
            _coreWoken.WaitOne(timeoutMs);
        if (!_venue.PollCore())
            return false;
        _journalSignal.Wake();
        _venue.SocketSignal.Wake();
        return true;
    }

    private bool PollJournal(int timeoutMs)
    {
        if (timeoutMs > 0)
            _journalWoken.WaitOne(timeoutMs);
        if (!_venue.PollJournal())
            return false;
        _venue.SocketSignal.Wake();
        return true;
    }

    // A sync is quickest on this thread. While more input waits, another thread does it, and this one goes on.
    private bool PollAroundSyncs(int timeoutMs)
    {
        bool isBusy = _venue.PollInput(timeoutMs);
        while (_venue.PollCore())
        {
            isBusy = true;
            GiveWayToSync();
        }

        if (!_isJournalHandedOver && !_venue.HasInputWaiting)
        {
            isBusy |= _venue.PollJournal();
        }
        else if (!_isJournalHandedOver && _venue.HasFramesToJournal)
        {
            _isJournalHandedOver = true;
            _journalWoken.Set();
        }

        GiveWayToSync();
        isBusy |= _venue.PollOutput();
        GiveWayToSync();
        return isBusy;
    }

    // Linux lets a thread that wakes wait for milliseconds behind one that is running.
    private void GiveWayToSync()
    {
        if (_yields && _isJournalHandedOver)
            Thread.Yield();
    }

    private void SyncWhenAsked()
    {
        while (_journalWoken.WaitOne() && !_isStopping)
        {
            while (!_isStopping && _venue.PollJournal())
                _venue.SocketSignal.Wake();
            _isJournalHandedOver = false;
            _venue.SocketSignal.Wake();
        }
    }

    private void Stop()
    {
        _isStopping = true;
        _coreWoken.Set();
        _journalWoken.Set();
        _venue.SocketSignal.Wake();
    }

    private void Start(string name, int? core, Action loop)
    {
        var thread = new Thread(Guard) { Name = name, IsBackground = true };
        _threads.Add(thread);
        thread.Start();

        void Guard()
        {
            try
            {
                using var pinned = core is null ? null : new Affinity(core.Value);
                loop();
            }
            catch (Exception e)
            {
                _failure.TrySetResult(e);
                _venue.Control.Abandon();
                Stop();
            }
        }
    }

    private void Run(WakeSignal signal, Func<int, bool> poll)
    {
        long idleSince = 0;
        while (!_isStopping)
        {
            if (poll(0))
            {
                idleSince = 0;
                continue;
            }

            if (idleSince == 0)
                idleSince = Stopwatch.GetTimestamp();
            if (ShouldSpin(idleSince))
                Spin();
            else if (Sleep(signal, poll))
                idleSince = 0;
        }
    }

    private bool ShouldSpin(long idleSince)
    {
        bool isWanted = _idle switch
        {
            IdleMode.Spin => true,
            IdleMode.Adaptive => Stopwatch.GetElapsedTime(idleSince) < _adaptiveSpin,
            _ => false,
        };

        // A core that falls idle takes over a thread that is waiting for another.
        bool awaitsSync = _yields && _isJournalHandedOver;
        return isWanted && !awaitsSync && _venue.SessionCount > 0 && _maySpin();
    }

    private void Spin()
    {
        if (_yields)
            Thread.Yield();
    }

    /// <returns>Whether it found work.</returns>
    private bool Sleep(WakeSignal signal, Func<int, bool> poll)
    {
        signal.Arm();
        bool isBusy = poll(0);
        if (!isBusy && signal.IsArmed && !_isStopping)
            isBusy = poll(signal == _venue.SocketSignal ? _venue.IdleTimeoutMs : MaxSleepMs);
        signal.Disarm();
        return isBusy;
    }
}
