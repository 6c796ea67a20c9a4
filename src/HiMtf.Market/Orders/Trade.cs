using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

/// <summary>A trade of today. Its two reports have consecutive ExecIDs.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Trade
{
    /// <summary>Format 1 ends after <see cref="IsCancelled"/>.</summary>
    public const int Format1Length = 45;

    public Price Price;
    public long Quantity;
    public long TimeUs;
    public long FirstExecId;
    public int FirstOrder;
    public int SecondOrder;

    /// <summary>The instrument's trade before this one, counted from 1. Zero is none.</summary>
    public int Previous;
    public bool IsCancelled;
    public long Id;

    /// <summary>The two orders' attributions at the time. A replace may since have changed an account.</summary>
    public int FirstAttribution;

    public int SecondAttribution;
}
