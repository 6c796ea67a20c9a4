using System.Collections.Concurrent;

namespace HiMtf.Engine;

/// <summary>
/// A thread for work that a member is waiting for, such as a resend. It gives way to the order path, but unlike
/// <see cref="Background"/> work it still gets on when every core is busy. Each connection has at most one job in it.
/// </summary>
internal sealed class BackgroundWorker(string name)
{
    private const int Niceness = 12;

    private readonly Lazy<BlockingCollection<Action>> _jobs = new(() => Start(name));

    public static BackgroundWorker Replays { get; } = new("himtf-replays");

    public static BackgroundWorker Passwords { get; } = new("himtf-passwords");

    public void Run(Action job) => _jobs.Value.Add(job);

    private static BlockingCollection<Action> Start(string name)
    {
        BlockingCollection<Action> jobs = [];
        new Thread(() =>
        {
            if (OperatingSystem.IsLinux())
                _ = Libc.SetPriority(0, 0, Niceness);
            foreach (var job in jobs.GetConsumingEnumerable())
                job();
        })
        { Name = name, IsBackground = true }.Start();
        return jobs;
    }
}
