using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Risk;

/// <summary>A scope's running figures, or a change to them. Values are hundred-millionths of a euro.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 8)]
internal struct RiskFigures
{
    public long OpenOrders;
    public Int128 OpenBuys;
    public Int128 OpenSells;
    public Int128 Bought;
    public Int128 Sold;

    public readonly Int128 Open => OpenBuys + OpenSells;

    public readonly Int128 Gross => Bought + Sold + Open;

    public readonly Int128 Long => Bought - Sold + OpenBuys;

    public readonly Int128 Short => Sold - Bought + OpenSells;

    /// <summary>A count as it is, and a value in euro.</summary>
    public static decimal ToNumber(Int128 figure, RiskMeasure measure)
    {
        if (!measure.IsInEuro())
            return (decimal)figure;
        var (whole, fraction) = Int128.DivRem(figure, Price.UnitsPerWhole);
        return (decimal)whole + new Price((long)fraction).Value;
    }

    public readonly Int128 Of(RiskMeasure measure) =>
        measure switch
        {
            RiskMeasure.MaxOpenOrders => OpenOrders,
            RiskMeasure.MaxOpenValue => Open,
            RiskMeasure.MaxGrossValue => Gross,
            RiskMeasure.MaxLongValue => Long,
            RiskMeasure.MaxShortValue => Short,
            _ => 0,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddOpen(Side side, int orders, Int128 value)
    {
        OpenOrders += orders;
        if (side == Side.Buy)
            OpenBuys += value;
        else
            OpenSells += value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTraded(Side side, Int128 value)
    {
        if (side == Side.Buy)
            Bought += value;
        else
            Sold += value;
    }
}
