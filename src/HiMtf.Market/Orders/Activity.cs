using System.Runtime.InteropServices;

namespace HiMtf.Market.Orders;

/// <summary>One firm's orders and trades in one certificate today, weighted as RTS 9 counts them.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct Activity(ushort Firm, long Orders, long OrderVolume, long Trades, long TradeVolume)
{
    /// <summary>An entry counts once, and so does a cancel. A modification is one of each.</summary>
    public void CountOrder(long quantity)
    {
        Orders++;
        OrderVolume += quantity;
    }

    public void CountTrades(int count, long quantity)
    {
        Trades += count;
        TradeVolume += count * quantity;
    }
}
