using System.Runtime.InteropServices;
using HiMtf.Market.Prices;

namespace HiMtf.Market.Instruments;

/// <summary>An instrument's trades of today, less those that were cancelled.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct DayFigures
{
    public long Trades;
    public long Volume;

    /// <summary>In the units of a <see cref="Price"/>.</summary>
    public Int128 Turnover;

    public Price High;
    public Price Low;

    public void Count(Price price, long quantity)
    {
        Trades++;
        Volume += quantity;
        Turnover += price * quantity;
        if (price > High)
            High = price;
        if (price < Low || !Low.Exists)
            Low = price;
    }
}

/// <summary>What a share's last auction traded, of those that traded at all.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct LastAuction(long TimeUs, Price Price, long Quantity)
{
    /// <summary>The trades of one uncrossing share a time.</summary>
    public void Count(long timeUs, Price price, long quantity) =>
        this = new LastAuction(timeUs, price, timeUs == TimeUs ? Quantity + quantity : quantity);
}
