using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>Says what a mass cancel asked for and has left live, and why.</summary>
internal sealed class LeftOverOrders(MarketState state, WorkCounter work)
{
    private readonly Reason _words = new();
    private int _orders;
    private int _quoteSides;

    /// <summary>Call it once the orders that will be cancelled have been selected.</summary>
    /// <param name="refusal">Why none was selected, if the whole request is refused.</param>
    /// <returns>Null if there is nothing to say.</returns>
    public Reason? Explain(in OrdersSelected selected, scoped in OrderCriteria criteria, Reason? refusal)
    {
        Count(selected, criteria, isRefused: refusal is not null);
        if (refusal is not null)
            return _orders == 0 ? refusal : SayOrders(refusal.Say($"; "));
        if (_orders == 0)
            return _quoteSides == 0 ? null : SayQuotes(_words.For(RejectCode.OrderType));

        SayOrders(_words.For(RejectCode.MarketClosed));
        _words.Say($", as no order can be cancelled outside its instrument's entry hours");
        return _quoteSides == 0 ? _words : SayQuotes(_words.Say($"; "));
    }

    private Reason SayOrders(Reason words) =>
        words.Say($"{_orders} {(_orders == 1 ? "order stays" : "orders stay")} live");

    private Reason SayQuotes(Reason words)
    {
        words.Say($"{_quoteSides} {(_quoteSides == 1 ? "side of a quote stays" : "sides of quotes stay")} live");
        return words.Say($", as only a QuoteCancel takes out quotes");
    }

    private void Count(in OrdersSelected selected, scoped in OrderCriteria criteria, bool isRefused)
    {
        _orders = 0;
        _quoteSides = 0;
        var session = state.Registry.Sessions[selected.Session];
        if (selected.Instrument == Request.NoInstrument)
        {
            if (session.CountOrders(selected.Side) > session.Cancels.Count)
                Count(session.Orders, selected, criteria);
            else
                Count(session.Quotes, selected, criteria);
            return;
        }

        var instrument = state.Registry.Instruments[selected.Instrument];
        Count(instrument.Quote.Bid, selected, criteria);
        Count(instrument.Quote.Offer, selected, criteria);
        if (!isRefused)
            return;
        Count(instrument.OrdersBySession.Of(session.Index, Side.Buy), selected, criteria);
        Count(instrument.OrdersBySession.Of(session.Index, Side.Sell), selected, criteria);
    }

    private void Count<TLinks>(OrderList<TLinks> orders, in OrdersSelected selected, scoped in OrderCriteria criteria)
        where TLinks : ILinkField
    {
        work.LookAt(orders.Count);
        foreach (int handle in orders.In(state.Orders))
            Count(handle, selected, criteria);
    }

    private void Count(int handle, in OrdersSelected selected, scoped in OrderCriteria criteria)
    {
        if (!state.Orders.IsLive(handle))
            return;
        ref readonly var order = ref state.Orders[handle];
        bool isOnSide = selected.Side == Side.None || order.Side == selected.Side;
        if (order.Session != selected.Session || !isOnSide || order.AwaitsCancel || !criteria.Match(order, state))
            return;

        if (order.Has(OrderFlags.Quote))
            _quoteSides++;
        else
            _orders++;
    }
}
