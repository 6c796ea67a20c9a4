namespace HiMtf.Engine;

/// <summary>Work that must never take a core from the order path.</summary>
internal static class Background
{
    private const int IdlePolicy = 5;
    private const int CheckIntervalMs = 100;

    private static int _isKeepingReserve;

    /// <summary>Has the calling thread, and the threads that it starts, run only when a core has nothing else to do.</summary>
    public static void GiveWay()
    {
        if (OperatingSystem.IsLinux())
            _ = Libc.SetScheduler(0, IdlePolicy, 0);
        else
            Thread.CurrentThread.Priority = ThreadPriority.Lowest;
    }

    /// <summary>Touches this much memory for orders now, and more whenever most of it has been used.</summary>
    public static void KeepMemoryReserve(int megabytes)
    {
        int blocks = (int)((long)megabytes * 1024 * 1024 / Blocks.Length);
        Fill();
        if (blocks == 0 || Interlocked.Exchange(ref _isKeepingReserve, 1) == 1)
            return;

        new Thread(() =>
        {
            for (GiveWay(); ; Thread.Sleep(CheckIntervalMs))
            {
                if (Blocks.InReserve <= blocks / 8)
                    Fill();
            }
        })
        { Name = "himtf-memory", IsBackground = true }.Start();

        void Fill()
        {
            while (Blocks.InReserve < blocks)
                Blocks.AddToReserve();
        }
    }
}
