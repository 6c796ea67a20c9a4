using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

/// <summary>What an instrument's limits follow from. The checks read them, so they change only at a barrier.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct InstrumentTerms
{
    public int Instrument;
    public Price Reference;

    /// <summary>
    /// The collar of a share, or Limit 1 of a certificate. Zero, here and in the next two, leaves it to the rulebook.
    /// </summary>
    public Percent Collar;
    public Percent Limit2;
    public Percent Spread;
    public ObservationYear Year;
}

/// <summary>
/// Which of an operator's halts an instrument is under. Format 1 stored a flag here, which reads as the first.
/// </summary>
[Flags]
internal enum OperatorHalts : byte
{
    None = 0,
    OfInstrument = 1,
    OfSegment = 2,
}

internal static class OperatorHaltChanges
{
    public static OperatorHalts WithSegmentHalt(this OperatorHalts halts, bool isHalted) =>
        isHalted ? halts | OperatorHalts.OfSegment : halts & ~OperatorHalts.OfSegment;
}

/// <summary>What the core alone needs to know of an instrument's trading. Any event may change it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct TradingStatus
{
    public int Instrument;

    /// <summary>The last continuous trade of this session.</summary>
    public Price LastPrice;

    /// <summary>None until it first moves from the reference price.</summary>
    public Price DynamicPrice;

    /// <summary>The mid price of the specialist's last two-sided quote of this session.</summary>
    public Price LastMid;

    /// <summary>After the close: what the reference price would have become with no trades.</summary>
    public Price ReferenceWithoutTrades;

    /// <summary>The end of a circuit breaker's halt in elapsed time, and the price that tripped it.</summary>
    public long BreakerUntilUs;
    public Price BreakerPrice;

    /// <summary>The end, in elapsed time, of the wait for the specialist's answer to a request for execution.</summary>
    public long RfeUntilUs;

    /// <summary>Whether any two-sided quote has come since the dynamic price was last updated.</summary>
    public bool HasNewMids;
    public OperatorHalts Halts;
    public bool IsStressed;

    public readonly bool IsHaltedByOperator => Halts != OperatorHalts.None;
    public readonly bool IsHalted => IsHaltedByOperator || BreakerUntilUs != 0;

    public readonly bool IsAwaitingSpecialist => RfeUntilUs != 0;
}
