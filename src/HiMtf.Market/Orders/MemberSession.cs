using System.Runtime.InteropServices;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>One FIX session's standing in the market. It keeps its index for good, even once removed.</summary>
internal sealed class MemberSession(ushort index, Membership membership, Firm firm) : IDisposable
{
    /// <summary>Its live orders and sides of quotes, oldest first.</summary>
    public OrderList<SessionLinks> Orders;

    /// <summary>The sides of quotes among them.</summary>
    public OrderList<GroupLinks> Quotes;

    /// <summary>How many of them are orders to buy.</summary>
    public int BuyCount;

    /// <summary>The orders that coming steps will cancel. The first is always live.</summary>
    public HandleQueue Cancels;

    /// <summary>The orders that the answer to a mass status request has yet to report.</summary>
    public HandleQueue Statuses;

    /// <summary>That request's MassStatusReqID(584), its route and its number of reports.</summary>
    public NativeList<byte> StatusRequestId;
    public NativeList<byte> StatusRoute;
    public int StatusTotal;

    public TakenQuotes TakenQuotes;

    public Presence Presence = new() { Session = index };

    public ushort Index => index;

    public Membership Membership { get; set; } = membership;

    public Firm Firm { get; set; } = firm;

    public bool IsListed { get; set; } = true;

    public bool CanTrade => Membership.Role is Role.Member or Role.Specialist;

    /// <summary>Whether a long answer is under way.</summary>
    public bool NeedsStep => Cancels.Count > 0 || Statuses.Count > 0;

    /// <summary>Its live orders on one side, or on both for <see cref="Side.None"/>. Quotes do not count.</summary>
    public int CountOrders(Side side) =>
        side switch
        {
            Side.None => Orders.Count - Quotes.Count,
            Side.Buy => BuyCount,
            Side.Sell => Orders.Count - Quotes.Count - BuyCount,
            _ => 0,
        };

    public void Save(Stream stream)
    {
        stream.Put(Orders);
        stream.Put(Presence);
        Cancels.Save(stream);
        Statuses.Save(stream);
        stream.PutAll<byte>(StatusRequestId.Items);
        stream.PutAll<byte>(StatusRoute.Items);
        stream.Put(StatusTotal);
    }

    public void Load(Stream stream, int format)
    {
        Orders = stream.Take<OrderList<SessionLinks>>();
        Presence = stream.Take<Presence>();
        if (format == 1)
            return;
        Cancels.Load(stream);
        Statuses.Load(stream);
        stream.TakeAll(ref StatusRequestId);
        stream.TakeAll(ref StatusRoute);
        StatusTotal = stream.Take<int>();
    }

    public void Dispose()
    {
        Cancels.Dispose();
        Statuses.Dispose();
        StatusRequestId.Dispose();
        StatusRoute.Dispose();
        TakenQuotes.Dispose();
    }
}

/// <param name="Session">Its index.</param>
/// <param name="IsConnected">Whether it is logged on.</param>
/// <param name="CancelAtUs">When, in elapsed time, its orders go unless it comes back; or 0.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Presence(ushort Session, bool IsConnected, long CancelAtUs);
