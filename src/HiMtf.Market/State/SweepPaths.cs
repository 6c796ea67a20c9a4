using HiMtf.Market.Orders;

namespace HiMtf.Market.State;

/// <summary>
/// The order in which a sweep looks at orders. A session's come oldest first. A book gives its waiting orders, and
/// then its bids and its offers, each from the worst price to the best.
/// </summary>
internal static class SweepPaths
{
    public static int FirstInBook(this Instrument instrument) =>
        instrument.Queue.Count > 0 ? instrument.Queue.First : FirstResting(instrument);

    public static int NextInBook(this Instrument instrument, in Order order) =>
        order.InLevel.Next == OrderStore.None ? instrument.FirstAfterLevel(order) : order.InLevel.Next;

    /// <summary>The first order after those at this one's price, or after the waiting ones.</summary>
    public static int FirstAfterLevel(this Instrument instrument, in Order order)
    {
        if (order.Place != Place.Book)
            return FirstResting(instrument);
        ref readonly var book = ref instrument.Book(order.Side);
        int rank = book.RankFrom(order.Price);
        if (rank > 0)
            return book[rank - 1].Orders.First;
        return order.Side == Side.Buy ? FirstAtWorst(instrument.Offers) : OrderStore.None;
    }

    /// <summary>Call it before the order at which the first sweep stands leaves its place.</summary>
    public static void MoveSweepPast(this MarketState state, in Order order)
    {
        int next = state.Sweeps.All[0].WalksSession
            ? order.InSession.Next
            : state.InstrumentOf(order).NextInBook(order);
        state.Sweeps.MoveTo(state.Sweeps.Place with { Handle = next });
    }

    private static int FirstResting(Instrument instrument) =>
        instrument.Bids.Depth > 0 ? FirstAtWorst(instrument.Bids) : FirstAtWorst(instrument.Offers);

    private static int FirstAtWorst(in BookSide book) =>
        book.Depth == 0 ? OrderStore.None : book[book.Depth - 1].Orders.First;
}
