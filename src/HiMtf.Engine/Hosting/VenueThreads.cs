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

/// <summary>
/// Gives a venue its threads. An exception on any of them stops them all, so nothing more is acknowledged.
/// </summary>
internal sealed class VenueThreads : IDisposable
{
    private const int MaxSleepMs = 200;

    private readonly Venue _venue;
    private readonly Func<bool> _maySpin;
    private readonly int? _firstCore;
    private readonly bool _yields;
    private readonly List<Thread> _threads = [];
    private readonly AutoResetEvent _coreWoken = new(false);
    private readonly AutoResetEvent _journalWoken = new(false);
    private readonly WakeSignal _coreSignal;
    private readonly WakeSignal _journalSignal;
    private readonly TaskCompletionSource<Exception> _failure = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _isStopping;
    private bool _isDisposed;

    public VenueThreads(Venue venue, ThreadLayout layout, Func<bool> maySpin, int? firstCore)
    {
        _venue = venue;
        _maySpin = maySpin;
        _firstCore = firstCore;
        _coreSignal = new WakeSignal(() => _coreWoken.Set());
        _journalSignal = new WakeSignal(() => _journalWoken.Set());
        if (layout == ThreadLayout.Inline)
        {
            Start("himtf-inline", venue.SocketSignal, venue.PollAll);
            return;
        }

        // Threads that spin without a core each would only keep one another waiting.
        _yields = !Cores.AreSpare;
        Start("himtf-sockets", venue.SocketSignal, PollSockets);
        Start("himtf-core", _coreSignal, PollCore);
        Start("himtf-journal", _journalSignal, PollJournal);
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

    private void Stop()
    {
        _isStopping = true;
        _coreWoken.Set();
        _journalWoken.Set();
        _venue.SocketSignal.Wake();
    }

    private void Start(string name, WakeSignal signal, Func<int, bool> poll)
    {
        int? core = _firstCore + _threads.Count;
        var thread = new Thread(() => Run(signal, poll, core)) { Name = name, IsBackground = true };
        _threads.Add(thread);
        thread.Start();
    }

    private void Run(WakeSignal signal, Func<int, bool> poll, int? core)
    {
        try
        {
            using var pinned = core is null ? null : new Affinity(core.Value);
            while (!_isStopping)
            {
                if (poll(0))
                    continue;
                if (!_maySpin() || _venue.SessionCount == 0)
                    Sleep(signal, poll);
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

    private void Sleep(WakeSignal signal, Func<int, bool> poll)
    {
        signal.Arm();
        if (!poll(0) && signal.IsArmed && !_isStopping)
            poll(signal == _venue.SocketSignal ? _venue.IdleTimeoutMs : MaxSleepMs);
        signal.Disarm();
    }
}
