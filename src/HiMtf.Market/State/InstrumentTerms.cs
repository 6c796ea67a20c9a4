using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>What an instrument's limits follow from. The checks read them, so they change only at a barrier.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct InstrumentTerms
{
    public int Instrument;
    public Price Reference;

    /// <summary>The collar of a share, or Limit 1 of a certificate. Zero leaves it to the rulebook.</summary>
    public Percent Collar;
    public ObservationYear Year;
}

/// <summary>What the core alone needs to know of an instrument's trading. Any event may change it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct TradingStatus
{
    public int Instrument;

    /// <summary>The last continuous trade of this session.</summary>
    public Price LastPrice;
    public bool IsHaltedByOperator;

    public readonly bool IsHalted => IsHaltedByOperator;
}
