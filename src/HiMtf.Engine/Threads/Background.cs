namespace HiMtf.Engine;

/// <summary>Work that must never take a core from the order path.</summary>
internal static class Background
{
    private const int IdlePolicy = 5;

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
        if (blocks == 0 || Blocks.Taken is not null)
            return;

        // It is woken, as even a look on a timer would take a busy core from its thread now and then.
        var isLow = new AutoResetEvent(false);
        Blocks.Taken = () => _ = Blocks.InReserve <= 1 + (blocks / 8) && isLow.Set();
        new Thread(() =>
        {
            for (GiveWay(); isLow.WaitOne();)
                Fill();
        })
        { Name = "himtf-memory", IsBackground = true }.Start();

        void Fill()
        {
            while (Blocks.InReserve < blocks)
                Blocks.AddToReserve();
        }
    }
}
