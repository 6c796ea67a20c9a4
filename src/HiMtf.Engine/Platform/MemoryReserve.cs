using HiMtf.Market.Memory;

namespace HiMtf.Engine.Platform;

/// <summary>Spares the order path the first touch of its memory.</summary>
internal static class MemoryReserve
{
    /// <summary>Touches this much memory for orders now, and more whenever most of it has been used.</summary>
    public static void Keep(int megabytes)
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
            for (IdleThread.GiveWay(); isLow.WaitOne(); )
                Fill();
        })
        {
            Name = "himtf-memory",
            IsBackground = true,
        }.Start();

        void Fill()
        {
            while (Blocks.InReserve < blocks)
                Blocks.AddToReserve();
        }
    }
}
