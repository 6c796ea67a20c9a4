using HiMtf.Market.Storage;

namespace HiMtf.Engine.Platform;

/// <summary>Spares the order path the first touch of its memory.</summary>
internal static class MemoryReserve
{
    /// <summary>Touches this much memory for orders now, and more whenever most of it has been used.</summary>
    public static void Keep(int megabytes)
    {
        int blocks = (int)((long)megabytes * 1024 * 1024 / Blocks.Length);
        Fill(blocks);
        if (blocks == 0 || Blocks.Taken is not null)
            return;

        // It is woken, as even a look on a timer would take a busy core from its thread now and then.
        var isLow = new AutoResetEvent(false);
        int fewBlocks = 1 + (blocks / 8);
        Blocks.Taken = () =>
        {
            if (Blocks.InReserve <= fewBlocks)
                isLow.Set();
        };
        var thread = new Thread(() => KeepFilling(blocks, isLow)) { Name = "himtf-memory", IsBackground = true };
        thread.Start();
    }

    private static void KeepFilling(int blocks, AutoResetEvent isLow)
    {
        IdleThread.GiveWay();
        while (isLow.WaitOne())
            Fill(blocks);
    }

    private static void Fill(int blocks)
    {
        while (Blocks.InReserve < blocks)
            Blocks.AddToReserve();
    }
}
