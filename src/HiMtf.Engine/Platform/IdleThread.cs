namespace HiMtf.Engine.Platform;

/// <summary>Work that must never take a core from the order path.</summary>
internal static class IdleThread
{
    private const int IdlePolicy = 5; // SCHED_IDLE

    /// <summary>
    /// Has the calling thread, and the threads that it starts, run only when a core has nothing else to do.
    /// </summary>
    public static void GiveWay()
    {
        if (OperatingSystem.IsLinux())
            _ = Libc.SetScheduler(Libc.CurrentThread(), IdlePolicy, 0);
        else
            Thread.CurrentThread.Priority = ThreadPriority.Lowest;
    }

    /// <summary>
    /// Gives the calling thread a smaller share of a busy core. Unlike an idle one, it still gets on.
    /// </summary>
    public static void BeNice(int niceness)
    {
        if (OperatingSystem.IsLinux() && niceness > 0)
            _ = Libc.SetPriority(0, 0, niceness);
    }
}
