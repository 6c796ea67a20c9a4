using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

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
internal record struct LastAuction(long TimeUs, Price Price, long Quantity);

/// <summary>What it takes to make a cancelled trade count in no figure.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct TradeUndo
{
    /// <summary>Trades up to this id came before the operator set the reference price, so they set no price.</summary>
    public long LastTradeBeforeReference;

    /// <summary>The last auction again, if all of today's trades are cancelled.</summary>
    public LastAuction EarlierAuction;

    /// <summary>If today's auction has ended the observation year, the terms until then. Else no year is set.</summary>
    public InstrumentTerms TermsBeforeReset;
}
