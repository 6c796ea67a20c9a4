using HiMtf.Market.Commands;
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

    /// <summary>What a new collar would cancel.</summary>
    public static CancelledOrders CountOutside(this MarketState state, Instrument instrument, PriceRange collar)
    {
        if (!MayHaveOutside(instrument, collar))
            return CancelledOrders.None;

        var tally = new OrderTally(state);
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            ref readonly var book = ref instrument.Book(side);
            for (int rank = 0; rank < book.Depth; rank++)
            {
                if (IsOutside(instrument.Segment, side, book[rank].Price, collar))
                    tally.Add(book[rank].Orders);
                else if (instrument.Segment != Segment.OrderDriven)
                    break;
            }

            int quoted = instrument.Quote.SideOf(side);
            if (!state.IsOutside(quoted, collar) && state.GoesForCollar(quoted, collar))
                tally.Add(quoted);
        }

        tally.Add(instrument.Queue, handle => state.IsOutside(handle, collar));
        return tally.Result;
    }

    /// <summary>A side of a quote goes with the other.</summary>
    public static bool GoesForCollar(this MarketState state, int handle, PriceRange collar)
    {
        if (!state.Orders.IsLive(handle) || !state.Orders[handle].Has(OrderFlags.Quote))
            return state.IsOutside(handle, collar);
        var quote = state.InstrumentOf(state.Orders[handle]).Quote;
        return state.IsOutside(quote.Bid, collar) || state.IsOutside(quote.Offer, collar);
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
        where state.CountOrders(instrument, session).Count > 0
        select (limit.Scope, instrument, session);

    /// <summary>A session's orders and sides of quotes in one instrument.</summary>
    /// <param name="isCounted">Null counts them all, without a look at each.</param>
    public static CancelledOrders CountOrders(
        this MarketState state,
        Instrument instrument,
        MemberSession session,
        Predicate<int>? isCounted = null
    )
    {
        var tally = new OrderTally(state);
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            int quoted = instrument.Quote.SideOf(side);
            bool isOwnQuote = state.Orders.IsLive(quoted) && state.Orders[quoted].Session == session.Index;
            if (isOwnQuote && isCounted?.Invoke(quoted) != false)
                tally.Add(quoted);
            tally.Add(instrument.OrdersBySession.Of(session.Index, side), isCounted);
        }

        return tally.Result;
    }

    private static bool IsOutside(this MarketState state, int handle, PriceRange collar)
    {
        ref readonly var order = ref state.Orders[handle];
        return order.IsLive && IsOutside(order.Segment, order.Side, order.Price, collar);
    }
}
