using HiMtf.Gateway.Admin;
using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>The instrument and the firm that a search of orders or trades asks for. Null lets all through.</summary>
internal sealed record SearchFilter(int? Instrument, Firm? Firm)
{
    /// <summary>What was asked for and does not exist, if anything.</summary>
    public string? Unknown { get; private init; }

    public static Task<SearchFilter> FindAsync(AdminContext admin, string? instrument, string? firm, Caller caller)
    {
        string? isin = admin.IsinOf(instrument);
        firm = caller.Firm ?? (string.IsNullOrWhiteSpace(firm) ? null : firm.Trim());
        return admin.ReadAsync((state, _) => Find(state.Market.Registry, isin, firm));
    }

    /// <exception cref="BadHttpRequestException">With 404, if either names nothing.</exception>
    public static async Task<SearchFilter> ReadAsync(
        AdminContext admin,
        string? instrument,
        string? firm,
        Caller caller
    )
    {
        var filter = await FindAsync(admin, instrument, firm, caller);
        if (filter.Unknown is { } unknown)
            throw new BadHttpRequestException($"There is no {unknown}.", StatusCodes.Status404NotFound);
        return filter;
    }

    public bool Allows(in Order order) => AllowsInstrument(order.Instrument) && AllowsFirm(order.Firm);

    public bool AllowsInstrument(int instrument) => Instrument is null || instrument == Instrument;

    public bool AllowsFirm(ushort firm) => Firm is null || firm == Firm.Index;

    private static SearchFilter Find(Registry registry, string? isin, string? firm)
    {
        var filter = new SearchFilter(registry.FindInstrument(isin ?? "")?.Index, registry.FindFirm(firm));
        if (isin is not null && filter.Instrument is null)
            return filter with { Unknown = $"instrument {isin}" };
        return firm is not null && filter.Firm is null ? filter with { Unknown = $"firm {firm}" } : filter;
    }
}
