using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Outcomes;

internal enum NoticeKind : byte
{
    CircuitBreaker,
    StressAlert,
    StressDeclared,
    StressEnded,
    ExceptionalDeclared,
    ExceptionalEnded,
    OtrBreach,
    TradeCancelled,
    LimitsChanged,
    RiskWarning,
    RiskBreach,
    AuctionMissed,
}

/// <summary>Something for the operator to see. If members are told too, a headline and a text follow.</summary>
/// <param name="Instrument">Its index, or <see cref="None"/>.</param>
/// <param name="Firm">Its index, or <see cref="None"/>.</param>
/// <param name="Price">The price in question, if any.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Notice(long TimeUs, NoticeKind Kind, int Instrument, int Firm, Price Price)
{
    /// <summary>It is about no one instrument, or no one firm.</summary>
    public const int None = -1;

    /// <summary>How many the state keeps for the console. All are in the journal.</summary>
    public const int Kept = 500;
}
