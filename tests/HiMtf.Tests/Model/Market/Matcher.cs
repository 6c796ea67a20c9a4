namespace HiMtf.Tests.Model;

/// <summary>Continuous matching, with requests for execution and the circuit breaker.</summary>
internal sealed class Matcher(Market market)
{
    /// <summary>Every order joins the queue. Mostly it is alone there, and leaves at once.</summary>
    public void Arrive(Order order)
    {
        var instrument = order.Instrument;
        order.Arrival = market.NextNumber();
        order.HasAsked = false;
        if (instrument.Kind == Kind.Auction)
        {
            instrument.Book.Add(order);
            return;
        }

        instrument.Waiting.Add(order);
        Run(instrument, heedsLimit2: true);
    }

    public void EndRfe(Instrument instrument)
    {
        instrument.RfeEnds = null;
        Run(instrument, heedsLimit2: true);
    }

    public void BeginHalt(Instrument instrument)
    {
        instrument.RfeEnds = null;
        instrument.Waiting.FindAll(order => order.IsImmediate).ForEach(market.Reporter.Kill);
    }

    public void EndHalt(Instrument instrument) => Run(instrument, heedsLimit2: false);

    private bool IsMatching(Instrument instrument) =>
        !market.IsDown && instrument is { Stage: Stage.Open, IsHalted: false, RfeEnds: null };

    /// <summary>The resting orders that its price reaches, best first.</summary>
    private static List<Order> Reach(Order order, decimal? limit) =>
        limit is null ? [] : order.Instrument.Ranked(!order.IsBuy, limit.Value);

    /// <summary>A market-to-limit order follows the specialist's price, but not beyond the maximum value.</summary>
    private static decimal? LimitOf(Order order)
    {
        if (order.Price is not null)
            return order.Price;
        decimal? quoted = order.Instrument.QuoteAgainst(order.Side)?.Price;
        bool isSmallEnough = quoted * order.Quantity <= order.Instrument.MaxValue;
        bool followsQuote = isSmallEnough || (order.IsOverridden && quoted is not null);
        return followsQuote ? order.Instrument.HeldToCollar(quoted.Value, order.IsBuy) : order.LastPrice;
    }

    private static string SelfTradeRule(Order incoming, Order resting) =>
        incoming.Session.Firm == resting.Session.Firm ? incoming.Session.Terms.SelfTrade : "allow";

    private static bool CanFill(Order order, List<Order> reach)
    {
        long found = reach
            .TakeWhile(resting => SelfTradeRule(order, resting) != "cancel-incoming")
            .Where(resting => SelfTradeRule(order, resting) == "allow")
            .TakeWhile(resting => order.Instrument.IsInsideLimit2(resting.Price.Value))
            .Sum(resting => resting.Leaves);
        return found >= order.Leaves;
    }

    private void Run(Instrument instrument, bool heedsLimit2)
    {
        while (IsMatching(instrument) && instrument.Waiting is [var order, ..])
        {
            if (Match(order, heedsLimit2))
            {
                // A market-to-limit order whose quote has gone may still reach others, at its last price.
                bool goesOn = order is { IsLive: true, Price: null } && Reach(order, order.LastPrice).Count > 0;
                if (!goesOn)
                    Settle(order);
                continue;
            }

            // If the quote trades with the book first, the order may find that it has nothing left to ask about.
            if (!MatchQuote(instrument, heedsLimit2))
                Ask(order);
        }

        MatchQuote(instrument, heedsLimit2);
        if (instrument.QuoteSide(Sell) is { } offer && Reach(offer, offer.Price).Count == 0)
            offer.HighestPrice = null;
    }

    /// <summary>Returns whether the quote crossed the book.</summary>
    private bool MatchQuote(Instrument instrument, bool heedsLimit2)
    {
        bool hasCrossed = false;
        foreach (var side in instrument.QuoteSides)
        {
            if (!IsMatching(instrument) || Reach(side, side.Price).Count == 0)
                continue;
            hasCrossed = true;
            Match(side, heedsLimit2);
        }

        return hasCrossed;
    }

    /// <summary>Trades as far as it can. Returns false if the specialist must be asked before it goes on.</summary>
    private bool Match(Order order, bool heedsLimit2)
    {
        var instrument = order.Instrument;
        var reach = Reach(order, LimitOf(order));
        if (order.Validity == Order.FillOrKill)
        {
            if (!order.HasAsked && reach.Exists(resting => resting.AsksFirst))
                return false;
            if (!CanFill(order, reach))
                return true;
        }

        foreach (var resting in reach.TakeWhile(_ => order.IsLive))
        {
            if (resting.AsksFirst && !order.HasAsked)
                return false;
            string rule = SelfTradeRule(order, resting);
            if (rule != "allow")
                instrument.Met |= Feature.SelfTrade;
            if (rule == "cancel-incoming")
                market.Reporter.Kill(order);
            else if (rule == "cancel-resting")
                market.Reporter.Cancel(resting);
            else if (heedsLimit2 && !instrument.IsInsideLimit2(resting.Price.Value))
                TripBreaker(order, resting.Price.Value);
            else
                market.Reporter.Trade(order, resting, resting.Price.Value);
        }

        return true;
    }

    /// <summary>What is left of a matched order rests, if it may.</summary>
    private void Settle(Order order)
    {
        if (!order.IsLive)
            return;
        if (order.IsImmediate || (order.Price ?? order.LastPrice) is null)
        {
            market.Reporter.Kill(order);
            return;
        }

        order.Price ??= order.LastPrice;
        order.HighestPrice = null;
        order.Instrument.Waiting.Remove(order);
        order.Instrument.Book.Add(order);
    }

    private void Ask(Order order)
    {
        var instrument = order.Instrument;
        var specialist = instrument.QuoteAgainst(order.Side).Session;
        order.HasAsked = true;
        instrument.RfeEnds = market.Now.AddMilliseconds(600);
        instrument.Met |= Feature.RfeWait;
        if (!specialist.IsAway)
            market.Reporter.Tell(specialist, new Report("R") { Isin = instrument.Isin });
    }

    private void TripBreaker(Order order, decimal price)
    {
        var instrument = order.Instrument;
        market.Reporter.Kill(order);
        instrument.BreakerEnds = market.Now.AddMinutes(2);
        instrument.TripPrice = price;
        instrument.Met |= Feature.Breaker;
        BeginHalt(instrument);
    }
}
