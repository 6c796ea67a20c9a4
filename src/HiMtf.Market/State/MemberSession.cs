using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>One FIX session's standing in the market. It keeps its index for good, even once removed.</summary>
internal sealed class MemberSession(ushort index, Membership membership, Firm firm)
{
    /// <summary>Its live orders, oldest first.</summary>
    public OrderList<SessionLinks> Orders;

    public Presence Presence = new() { Session = index };

    public ushort Index => index;

    public Membership Membership { get; set; } = membership;

    public Firm Firm { get; set; } = firm;

    public bool IsListed { get; set; } = true;

    public void Save(Stream stream)
    {
        stream.Put(Orders);
        stream.Put(Presence);
    }

    public void Load(Stream stream) => (Orders, Presence) = (stream.Take<OrderList<SessionLinks>>(), stream.Take<Presence>());
}

/// <param name="Session">Its index.</param>
/// <param name="IsConnected">Whether it is logged on.</param>
/// <param name="CancelAtUs">When its orders go unless it comes back; or 0.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Presence(ushort Session, bool IsConnected, long CancelAtUs);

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

    /// <summary>A specialist's capacity in each class, and the quarter for which it was fixed, counted from year 0.</summary>
    public int LeveragedTps;
    public int InvestmentTps;
    public int Quarter;

    public readonly int TpsOf(CertificateClass type) => type == CertificateClass.Leveraged ? LeveragedTps : InvestmentTps;
}
