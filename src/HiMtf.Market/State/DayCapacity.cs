using HiMtf.Market.Orders;

namespace HiMtf.Market.State;

/// <summary>
/// Shares out the memory of one day, in which every ClOrdID is remembered. Any firm may use what is free, and a firm
/// that is under an equal share may go on even when nothing is.
/// </summary>
internal readonly struct DayCapacity(MarketState state)
{
    // The rest of the register is kept for the firms that are under their share, and for cancels.
    private const long MaxFreelyUsedWords = IdRegister.MaxWords / 3 * 2;
    private const long SharedWords = IdRegister.MaxWords / 4;

    public bool HasRoomForOrder(ushort session) => (HasFreeIds || HasIdsInShare(session)) && HasRoomForQuote(session);

    /// <summary>Quotes take memory, and no ClOrdID.</summary>
    public bool HasRoomForQuote(ushort session)
    {
        long words = state.Ids.Usage.Words;
        if (words < MaxFreelyUsedWords)
            return true;
        return words < IdRegister.MaxWords
            && UsageOfFirm(session).Words < SharedWords / state.Registry.TradingFirmCount;
    }

    /// <summary>
    /// Whether the id of a request that made no order is remembered. No rate limit stops such requests, so they get
    /// only free room, and only up to their firm's share.
    /// </summary>
    public bool HasRoomForIdAlone(ushort session) =>
        HasFreeIds && state.Ids.Usage.Words < MaxFreelyUsedWords && HasIdsInShare(session);

    private bool HasFreeIds => state.Ids.Count < state.Settings.MaxOrdersPerDay;

    private bool HasIdsInShare(ushort session) =>
        UsageOfFirm(session).Ids * state.Registry.TradingFirmCount < state.Settings.MaxOrdersPerDay;

    private IdUsage UsageOfFirm(ushort session)
    {
        IdUsage usage = default;
        foreach (var each in state.Registry.Sessions[session].Firm.Sessions)
            usage += state.Ids.UsageOf(each.Index);
        return usage;
    }
}
