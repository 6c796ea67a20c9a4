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
}
