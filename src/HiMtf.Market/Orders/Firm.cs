using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

internal sealed class Firm(ushort index, string name)
{
    public FirmStatus Status = new() { Firm = index };

    public ushort Index => index;

    public string Name => name;

    /// <summary>Its listed sessions.</summary>
    public List<MemberSession> Sessions { get; } = [];

    public List<MemberSession> DropCopies { get; } = [];
}

/// <summary>The checks read this, so it changes only at a barrier.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct FirmStatus
{
    public ushort Firm;
    public bool IsSuspended;

    /// <summary>Exceptional circumstances have been declared for this specialist.</summary>
    public bool IsExcused;

    /// <summary>
    /// A specialist's capacity in each class, and the quarter for which it was fixed, counted from year 0.
    /// </summary>
    public int LeveragedTps;
    public int InvestmentTps;
    public int Quarter;

    public readonly int TpsOf(CertificateClass type) =>
        type == CertificateClass.Leveraged ? LeveragedTps : InvestmentTps;
}
