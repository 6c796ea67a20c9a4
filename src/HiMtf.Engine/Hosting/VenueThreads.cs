using HiMtf.Engine.Platform;

namespace HiMtf.Engine.Hosting;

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
}

/// <summary>Gives a venue its threads. An exception on any of them stops them all, so nothing more is acknowledged.</summary>
internal sealed class VenueThreads : IDisposable
{
    private const int MaxSleepMs = 200;

    private readonly Venue _venue;
    private readonly IdleMode _idle;
    private readonly int? _firstCore;
    private readonly bool _yields;
    private readonly List<Thread> _threads = [];
    private readonly AutoResetEvent _coreSignal = new(false);
    private readonly AutoResetEvent _journalSignal = new(false);
    private readonly TaskCompletionSource<Exception> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _isStopping;
    private bool _isDisposed;

    public VenueThreads(Venue venue, ThreadLayout layout, IdleMode idle, int? firstCore)
    {
        (_venue, _idle, _firstCore) = (venue, idle, firstCore);
        if (layout == ThreadLayout.Inline)
        {
            Start("himtf-inline", venue.SocketSignal, venue.PollAll);
            return;
        }

        // Threads that spin without a core each would only keep one another waiting.
        _yields = !Cores.AreSpare;
        WakeSignal coreBell = new(() => _coreSignal.Set()),
            journalBell = new(() => _journalSignal.Set());
        Start("himtf-sockets", venue.SocketSignal, timeoutMs =>
            RingIf(venue.PollInput(timeoutMs) | venue.PollOutput(), coreBell)
        );
        Start("himtf-core", coreBell, timeoutMs =>
            Wait(_coreSignal, timeoutMs) && RingIf(venue.PollCore(), journalBell) && RingIf(true, venue.SocketSignal)
        );
        Start("himtf-journal", journalBell, timeoutMs =>
            Wait(_journalSignal, timeoutMs) && RingIf(venue.PollJournal(), venue.SocketSignal)
        );
    }

    /// <summary>Completes only if a thread has failed.</summary>
    public Task<Exception> Failure => _failure.Task;

    public static ThreadLayout DefaultLayout =>
        Environment.ProcessorCount >= 8 ? ThreadLayout.Pipelined : ThreadLayout.Inline;

    public static IdleMode DefaultIdle => Cores.AreSpare ? IdleMode.Spin : IdleMode.Sleep;

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, true))
            return;
        Stop();
        _threads.ForEach(thread => thread.Join());
        _coreSignal.Dispose();
        _journalSignal.Dispose();
    }

    private static bool RingIf(bool isBusy, WakeSignal bell)
    {
        if (isBusy)
            bell.Wake();
        return isBusy;
    }

    private static bool Wait(AutoResetEvent signal, int timeoutMs)
    {
        if (timeoutMs > 0)
            signal.WaitOne(timeoutMs);
        return true;
    }

    private void Stop()
    {
        _isStopping = true;
        _coreSignal.Set();
        _journalSignal.Set();
        _venue.SocketSignal.Wake();
    }

    private void Start(string name, WakeSignal bell, Func<int, bool> poll)
    {
        int? core = _firstCore + _threads.Count;
        var thread = new Thread(() => Run(bell, poll, core)) { Name = name, IsBackground = true };
        _threads.Add(thread);
        thread.Start();
    }

    private void Run(WakeSignal bell, Func<int, bool> poll, int? core)
    {
        try
        {
            using var pinned = core is null ? null : new Affinity(core.Value);
            while (!_isStopping)
            {
                if (poll(0))
                    continue;
                if (_idle == IdleMode.Sleep || _venue.SessionCount == 0)
                    Sleep(bell, poll);
                else if (_yields)
                    Thread.Yield();
            }
        }
        catch (Exception e)
        {
            _failure.TrySetResult(e);
            _venue.Control.Abandon();
            Stop();
        }
    }

    private void Sleep(WakeSignal bell, Func<int, bool> poll)
    {
        bell.Arm();
        if (!poll(0) && bell.IsArmed && !_isStopping)
            poll(bell == _venue.SocketSignal ? _venue.IdleTimeoutMs : MaxSleepMs);
        bell.Disarm();
    }
}
