using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>
/// A snapshot of an earlier format knows less than its journal. After these the state is the same, whichever it came
/// from.
/// </summary>
internal readonly struct FormatUpgrade(MarketState state)
{
    public void ToFormat2()
    {
        state.Ids.RecountUsage();
        foreach (var instrument in state.Registry.Instruments)
        {
            instrument.QuotingFirms.Clear();
            instrument.FirmsToldOfBreach.Clear();
        }

        NoteBreaches();
        NumberArrivals();
        NoteTradesAttributions();
    }

    /// <summary>A limit order of an earlier release keeps its value, which was its limit. Positions are new.</summary>
    public void ToFormat3()
    {
        state.Ids.RecountUsage();
        foreach (var session in state.Registry.Sessions)
        {
            session.TakenQuotes.Dispose();
            foreach (int handle in session.Orders.In(state.Orders))
            {
                if (state.Orders[handle].Type == OrderType.Limit)
                    state.Orders[handle].HighestPrice = default;
            }
        }

        foreach (var instrument in state.Registry.Instruments)
            instrument.Undo = default;
        state.RiskChanges.CountAllAgain();
    }

    private void NoteBreaches()
    {
        foreach (var notice in state.Notices.Items)
        {
            if (notice.Kind == NoticeKind.OtrBreach && RomeTime.DateOf(notice.TimeUs) == state.Day.Date)
                state.Registry.Instruments[notice.Instrument].FirmsToldOfBreach.Add((ushort)notice.Firm);
        }
    }

    // A snapshot knows only the attribution that each order has now.
    private void NoteTradesAttributions()
    {
        for (int index = 0; index < state.Trades.Count; index++)
        {
            var trade = state.Trades[index];
            var noted = trade with
            {
                FirstAttribution = state.Orders.Read(trade.FirstOrder).Attribution,
                SecondAttribution = state.Orders.Read(trade.SecondOrder).Attribution,
            };
            if ((noted.FirstAttribution, noted.SecondAttribution) != (trade.FirstAttribution, trade.SecondAttribution))
                state.Trades[index] = noted;
        }
    }

    // Each level keeps its order. Where a halt has left a book crossed, nobody knows whether the quote came first, so
    // the doubt goes in the member's favour.
    private void NumberArrivals()
    {
        foreach (var session in state.Registry.Sessions)
        {
            foreach (int handle in session.Orders.In(state.Orders))
            {
                ref var order = ref state.Orders[handle];
                order.Arrival = order.Has(OrderFlags.Quote) ? 0 : handle;
                order.Flags &= ~OrderFlags.HadRfe;
                if (order.Type == OrderType.MarketToLimit)
                    order.HighestPrice = state.RiskLedger.HighestPriceOf(
                        state.InstrumentOf(order),
                        order.Side,
                        default
                    );
                if (order.Place == Place.QueueHead)
                    order.Flags |= OrderFlags.HadRfe;
            }
        }

        state.LastArrival = state.Orders.Last + 1;
        foreach (var instrument in state.Registry.Instruments)
        {
            foreach (int handle in instrument.Queue.In(state.Orders))
                state.Orders[handle].Arrival = ++state.LastArrival;
        }
    }
}
