using HiMtf.Market.Orders;

namespace HiMtf.Market.State;

/// <summary>
/// Moves the orders that are still live into a new day's stores, so that the old ones can be given back.
/// </summary>
internal readonly struct DayRollover(MarketState state, OrderStore oldOrders, IdRegister oldIds)
{
    public void CarryLiveOrders()
    {
        List<int> live = [];
        foreach (var session in state.Registry.Sessions)
        {
            foreach (int handle in session.Orders.In(oldOrders))
                live.Add(handle);
            session.Orders = default;
        }

        live.Sort();
        foreach (int handle in live)
            Carry(oldOrders[handle]);

        foreach (var instrument in state.Registry.Instruments)
        {
            instrument.LastTrade = 0;
            instrument.Today = default;
            instrument.Quote = default;
            instrument.Undo.TermsBeforeReset = default;
            instrument.Activities.Dispose();
            instrument.QuotingFirms.Dispose();
            instrument.FirmsToldOfBreach.Dispose();
            Rebuild(ref instrument.Bids, Side.Buy);
            Rebuild(ref instrument.Offers, Side.Sell);
        }
    }

    private void Carry(in Order old)
    {
        int attribution = state.Ids.AddAttribution(old.Session, oldIds.TextOf(old.Attribution));
        int handle = state.Orders.Add(old with { Attribution = attribution });
        state.Registry.Sessions[old.Session].Orders.Append(state.Orders, ref state.Orders[handle]);

        // Every ClOrdID that a live order has had stays in use.
        int name = IdRegister.None;
        int earlier = oldIds.PreviousOf(old.Name);
        while (earlier != IdRegister.None)
        {
            name = state.Ids.AddEarlier(old.Session, oldIds.TextOf(earlier), handle, name);
            earlier = oldIds.PreviousOf(earlier);
        }

        state.Orders[handle].Name = state.Ids.Add(old.Session, oldIds.TextOf(old.Name), handle, name);
    }

    private void Rebuild(ref BookSide book, Side side)
    {
        var old = book;
        book = new BookSide(side, old.Version);
        for (int rank = old.Depth - 1; rank >= 0; rank--)
        {
            // Numbered afresh, since format 1 did not keep the arrivals that a level's order follows from.
            foreach (int oldHandle in old[rank].Orders.In(oldOrders))
            {
                ref var order = ref state.Orders.WithId(oldOrders[oldHandle].Id);
                order.Arrival = ++state.LastArrival;
                book.Add(state.Orders, ref order);
            }
        }

        old.Dispose();
    }
}
