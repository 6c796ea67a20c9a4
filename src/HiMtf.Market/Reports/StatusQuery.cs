using HiMtf.Market.Orders;

namespace HiMtf.Market.Reports;

/// <summary>Who asks for an order's status, and what its report repeats of the request.</summary>
internal readonly ref struct StatusQuery(MemberSession asker, ReadOnlySpan<byte> id, ReadOnlySpan<byte> route)
{
    public MemberSession Asker => asker;

    public ReadOnlySpan<byte> Id { get; } = id;

    public ReadOnlySpan<byte> Route { get; } = route;

    /// <summary>For a mass status, the number of reports.</summary>
    public int Total { get; init; }

    public bool IsLast { get; init; }
}
