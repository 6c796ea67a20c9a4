using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>Finds the live orders that new rules do not allow. It walks lists and levels, and few orders.</summary>
internal static class OrdersAtFault
{
    /// <summary>
    /// In an auction book, all that lie outside the collar. In a continuous one, those that could trade outside it.
    /// </summary>
    public static bool IsOutside(Segment segment, Side side, Price price, PriceRange collar)
    {
        if (segment == Segment.OrderDriven)
            return !collar.Contains(price);
        return side == Side.Buy ? price > collar.High : price.Exists && price < collar.Low;
    }

    public static bool MayHaveOutside(Instrument instrument, PriceRange collar)
    {
        return instrument.Queue.Count > 0 || HasOutside(Side.Buy) || HasOutside(Side.Sell);

        bool HasOutside(Side side)
        {
            ref readonly var book = ref instrument.Book(side);
            return book.Depth > 0
                && (
                    IsOutside(instrument.Segment, side, book.BestPrice, collar)
                    || IsOutside(instrument.Segment, side, book[book.Depth - 1].Price, collar)
                );
        }
    }

    /// <summary>Where a scope may have restricted orders. A limit that only alerts leaves them.</summary>
    public static IEnumerable<(RiskScopeName Scope, Instrument Instrument, MemberSession Session)> FindRestricted(
        this MarketState state,
        IEnumerable<RiskLimit> limits
    ) =>
        from limit in limits
        where limit is { Isins: not null, OnBreach: not BreachAction.Alert }
        from instrument in limit.Isins!.Select(state.Registry.FindInstrument).OfType<Instrument>()
        where instrument.HasOrders
        from session in state.Registry.FindFirm(limit.Scope.Firm)?.Sessions ?? []
        where limit.Scope.CompId is null || limit.Scope.CompId == session.Membership.CompId
        where HasOrdersIn(state, instrument, session)
        select (limit.Scope, instrument, session);

    private static bool HasOrdersIn(MarketState state, Instrument instrument, MemberSession session)
    {
        int quoted = instrument.LiveQuoteSide(state.Orders);
        return (quoted != OrderStore.None && state.Orders[quoted].Session == session.Index)
            || instrument.OrdersBySession.Of(session.Index, Side.Buy).Count > 0
            || instrument.OrdersBySession.Of(session.Index, Side.Sell).Count > 0;
    }
}
