namespace HiMtf.Market;

/// <summary>Matches an incoming order by price and then time, at the resting orders' prices.</summary>
internal sealed class ContinuousMatcher(MarketState state, OrderReports reports)
{
    public static bool CanTrade(Instrument instrument, Side side, Price limit) =>
        instrument.Book(side.Opposite()).BestPrice is { Exists: true } best && side.Accepts(limit, best);

    public void Match(int handle)
    {
        ref readonly var order = ref state.Orders[handle];
        var instrument = state.InstrumentOf(order);
        ref readonly var book = ref instrument.Book(order.Side.Opposite());
        if (order.Validity == Validity.FillOrKill && !CanFill(order, book))
        {
            reports.Cancel(handle, "The order could not be filled in full"u8);
            return;
        }

        while (order.IsLive && CanTrade(instrument, order.Side, order.Price))
        {
            int resting = book[0].Orders.First;
            reports.Trade(handle, resting, book[0].Price, Math.Min(order.Leaves, state.Orders[resting].Leaves));
        }

        if (!order.IsLive)
            return;
        if (order.Validity.IsImmediate())
            reports.Cancel(handle, "The rest could not be filled at once"u8);
        else
            reports.Place(handle, order.Price, Place.Book);
    }

    private static bool CanFill(in Order order, in BookSide book)
    {
        long missing = order.Leaves;
        for (int rank = 0; missing > 0 && rank < book.Depth && order.Side.Accepts(order.Price, book[rank].Price); rank++)
            missing -= book[rank].Quantity;
        return missing <= 0;
    }
}
