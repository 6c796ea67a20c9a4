using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Commands;

/// <summary>Counts the orders that a command would cancel. It walks lists and levels, and only a few orders.</summary>
internal static class OrderCounts
{
    /// <summary>What a sweep of these sessions takes now, and what it must leave in frozen books.</summary>
    public static CancelledOrders OrdersOf(this MarketParts market, List<MemberSession> sessions, SweepCause cause)
    {
        var state = market.State;
        bool mayBeFrozen = market.NowUs >= state.Day.AuctionEntry.EndUs && market.NowUs < state.Day.Auction.EndUs;
        var frozen =
            mayBeFrozen && new Sweep(cause).SparesFrozenBooks
                ? state.Registry.Instruments.FindAll(each => each.HasOrders && state.IsFrozen(each, market.NowUs))
                : [];
        return CancelledOrders.Sum(sessions.Select(Count));

        CancelledOrders Count(MemberSession session)
        {
            var tally = new OrderTally(state);
            tally.Add(session.Orders);
            int waiting = frozen.Sum(share => state.CountOrders(share, session).Count);
            long[] ids = [.. tally.Result.FirstIds.Where(id => !frozen.Contains(InstrumentOf(id)))];
            return new CancelledOrders(session.Orders.Count - waiting, ids) { Frozen = waiting };
        }

        Instrument InstrumentOf(long orderId) => state.InstrumentOf(state.Orders.WithId(orderId));
    }

    /// <summary>The immediate orders that wait for a specialist, and cannot outlast a halt.</summary>
    public static CancelledOrders OrdersLostAtHalt(this MarketState state, Instrument instrument)
    {
        if (instrument.Queue.Count == 0)
            return CancelledOrders.None;
        var tally = new OrderTally(state);
        tally.Add(instrument.Queue, IsLost);
        return tally.Result;

        bool IsLost(int handle) =>
            state.Orders[handle] is { AwaitsCancel: false } order && order.Validity.IsImmediate();
    }

    /// <summary>One order; or for a side of a quote, each side that is live.</summary>
    public static CancelledOrders OrdersGoingWith(this MarketState state, in Order order)
    {
        var quote = state.InstrumentOf(order).Quote;
        int[] handles = order.Has(OrderFlags.Quote) ? [quote.Bid, quote.Offer] : [order.Handle];
        long[] ids = [.. handles.Where(state.Orders.IsLive).Select(handle => state.Orders[handle].Id)];
        return new CancelledOrders(ids.Length, ids);
    }

    /// <summary>What a new collar would cancel.</summary>
    public static CancelledOrders CountOutside(this MarketState state, Instrument instrument, PriceRange collar)
    {
        if (!OrdersAtFault.MayHaveOutside(instrument, collar))
            return CancelledOrders.None;

        var tally = new OrderTally(state);
        foreach (var side in (ReadOnlySpan<Side>)[Side.Buy, Side.Sell])
        {
            ref readonly var book = ref instrument.Book(side);
            for (int rank = 0; rank < book.Depth; rank++)
            {
                if (OrdersAtFault.IsOutside(instrument.Segment, side, book[rank].Price, collar))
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
        return order.IsLive && OrdersAtFault.IsOutside(order.Segment, order.Side, order.Price, collar);
    }
}
