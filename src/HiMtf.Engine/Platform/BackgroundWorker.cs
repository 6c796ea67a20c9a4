using System.Collections.Concurrent;
using System.Diagnostics;

namespace HiMtf.Engine.Platform;

/// <summary>
/// A thread for work that somebody is waiting for. Unlike <see cref="IdleThread"/> work, it still gets on when every
/// core is busy. Each connection has at most one job in it.
/// </summary>
internal sealed class BackgroundWorker
{
    private static readonly TimeSpan _longestRun = TimeSpan.FromMicroseconds(50);

    private readonly ConcurrentQueue<Action> _jobs = new();

    // A semaphore would spin before it slept, perhaps on a core that the order path wants.
    private readonly Lazy<AutoResetEvent> _hasJobs;

    private BackgroundWorker(string name, int niceness) => _hasJobs = new(() => Start(name, niceness));

    /// <summary>Its jobs are so short that orders can wait for one.</summary>
    public static BackgroundWorker Replays { get; } = new("himtf-replays", niceness: 0);

    /// <summary>The journal may have to wait for one of its jobs.</summary>
    public static BackgroundWorker JournalSpace { get; } = new("himtf-space", niceness: 0);

    public static BackgroundWorker Passwords { get; } = new("himtf-passwords", niceness: 12);

    public static BackgroundWorker Rehearsals { get; } = new("himtf-previews", niceness: 12);

    public void Run(Action job)
    {
        _jobs.Enqueue(job);
        _hasJobs.Value.Set();
    }

    private AutoResetEvent Start(string name, int niceness)
    {
        var hasJobs = new AutoResetEvent(false);
        var thread = new Thread(() => Work(hasJobs, niceness)) { Name = name, IsBackground = true };
        thread.Start();
        return hasJobs;
    }

    private void Work(AutoResetEvent hasJobs, int niceness)
    {
        if (OperatingSystem.IsLinux() && niceness > 0)
            _ = Libc.SetPriority(0, 0, niceness);

        var run = new Stopwatch();
        while (hasJobs.WaitOne())
        {
            while (_jobs.TryDequeue(out var job))
            {
                run.Start();
                job();
                run.Stop();

                // With no core to spare, it would otherwise take half of the order path's.
                if (!Cores.AreSpare && run.Elapsed >= _longestRun)
                {
                    Thread.Sleep(1);
                    run.Reset();
                }
            }
        }
    }
}
