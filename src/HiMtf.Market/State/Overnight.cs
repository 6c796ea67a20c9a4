namespace HiMtf.Market;

/// <summary>Moves the orders that are still live into a new day's stores, so that the old ones can be given back.</summary>
internal readonly struct Overnight(MarketState state, OrderStore oldOrders, IdRegister oldIds)
{
    public void CarryLiveOrders()
    {
        List<int> live = [];
        foreach (var session in state.Roster.Sessions)
        {
            foreach (int handle in session.Orders.In(oldOrders))
                live.Add(handle);
            session.Orders = default;
        }

        live.Sort();
        foreach (int handle in live)
            Carry(oldOrders[handle]);

        foreach (var instrument in state.Roster.Instruments)
        {
            (instrument.LastTrade, instrument.Quote) = (0, default);
            instrument.Activities.Dispose();
            instrument.QuotingFirms.Dispose();
            Rebuild(ref instrument.Bids, Side.Buy);
            Rebuild(ref instrument.Offers, Side.Sell);
        }
    }

    private void Carry(in Order old)
    {
        int attribution = state.Ids.AddAttribution(old.Session, oldIds.TextOf(old.Attribution));
        int handle = state.Orders.Add(old with { Attribution = attribution });
        state.Roster.Sessions[old.Session].Orders.Append(state.Orders, handle);

        // Every ClOrdID that a live order has had stays in use.
        int name = IdRegister.None;
        for (int earlier = oldIds.PreviousOf(old.Name); earlier != IdRegister.None; earlier = oldIds.PreviousOf(earlier))
            name = state.Ids.Add(old.Session, oldIds.TextOf(earlier), handle, name);
        state.Orders[handle].Name = state.Ids.Add(old.Session, oldIds.TextOf(old.Name), handle, name);
    }

    private void Rebuild(ref BookSide book, Side side)
    {
        var old = book;
        book = new BookSide(side, old.Version);
        for (int rank = old.Depth - 1; rank >= 0; rank--)
        {
            foreach (int handle in old[rank].Orders.In(oldOrders))
                book.Add(state.Orders, state.Orders.Find(oldOrders[handle].Id));
        }

        old.Dispose();
    }
}
