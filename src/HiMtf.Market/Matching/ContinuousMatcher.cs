using HiMtf.Market.Orders;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Matching;

/// <summary>
/// Matches by price and then arrival, at the resting orders' prices, until Limit 2 or a request for execution stops it.
/// An order that has had to wait is still the incoming side when its turn comes.
/// </summary>
internal sealed class ContinuousMatcher(
    MarketState state,
    Recorder recorder,
    OrderReports reports,
    TradeReports trades,
    TradingPauses pauses,
    SweptOrders swept,
    WorkCounter work
)
{
    // What reading a price level costs, as a number of orders read.
    private const int LooksPerLevel = 4;

    public static bool CanTrade(Instrument instrument, Side side, Price limit) =>
        limit.Exists
        && instrument.Book(side.Opposite()).BestPrice is { Exists: true } best
        && side.Accepts(limit, best);

    /// <summary>Matches an order that is not in the book, and then finds a place for what is left of it.</summary>
    public void Match(int handle, bool isFreeOfLimit2 = false)
    {
        ref readonly var order = ref state.Orders[handle];
        var instrument = state.InstrumentOf(order);
        var limit = LimitOf(order, instrument);
        if (order.Validity == Validity.FillOrKill && !AdmitFillOrKill(handle, instrument, limit))
            return;

        // A market-to-limit order comes to rest at the price of its last trade. That lies beyond its limit only if
        // it traded before an RFE, and a self-trade rule has then removed the answer.
        var restingPrice = order.Price;
        ref readonly var book = ref instrument.Book(order.Side.Opposite());
        while (
            order.IsLive && (CanTrade(instrument, order.Side, limit) || CanTrade(instrument, order.Side, restingPrice))
        )
        {
            ref readonly var resting = ref state.Orders[book.Best.Orders.First];
            if (NeedsRfe(order, resting))
            {
                pauses.RequestExecution(handle, restingPrice, resting.Handle);
                return;
            }

            bool hasTraded = TryTrade(order, resting, instrument, isFreeOfLimit2);
            if (hasTraded && order.Type == OrderType.MarketToLimit)
                restingPrice = resting.Price;
        }

        if (order.IsLive)
            Rest(handle, restingPrice);
    }

    /// <summary>The specialist has quoted or cancelled, or its time to answer is up.</summary>
    public void EndRfe(Instrument instrument)
    {
        if (instrument.Status.IsAwaitingSpecialist)
            recorder.Record(instrument.Status with { RfeUntilUs = 0 });
        CatchUp(instrument, isFreeOfLimit2: false);
    }

    public void EndBreaker(Instrument instrument)
    {
        var dynamicPrice = PriceAfterBreaker(instrument);
        recorder.Record(
            instrument.Status with
            {
                BreakerUntilUs = 0,
                BreakerPrice = default,
                DynamicPrice = dynamicPrice,
            }
        );
        Open(instrument);
    }

    /// <summary>The dynamic price with which a circuit breaker's halt would end now.</summary>
    public Price PriceAfterBreaker(Instrument instrument)
    {
        var mid = instrument.MidOfQuote(state.Orders);
        return mid.Exists ? mid : instrument.Status.BreakerPrice;
    }

    /// <summary>Trading starts, or starts again. What could not trade until now does so, free of Limit 2.</summary>
    public void Open(Instrument instrument) => CatchUp(instrument, isFreeOfLimit2: true);

    /// <summary>
    /// Matches the waiting orders in order of arrival, and then a quote that crosses the book. The quote goes first
    /// only if another wait is about to begin, so that the book is not left crossed.
    /// </summary>
    private void CatchUp(Instrument instrument, bool isFreeOfLimit2)
    {
        swept.ClearQuote(instrument);
        while (HasMatchingToDo(instrument))
        {
            int waiting = instrument.Queue.First;
            if (swept.TryEnd(state.Orders[waiting]))
                continue;
            if (waiting == OrderStore.None)
                MatchBestOrders(instrument, isFreeOfLimit2);
            else if (instrument.IsCrossed && StartsRfeAtOnce(state.Orders[waiting], instrument))
                Uncross(instrument, isFreeOfLimit2);
            else
                Match(waiting, isFreeOfLimit2);
        }

        // An offer that crossed the book has counted at the bid that it met, and now rests.
        int offer = instrument.Quote.Offer;
        if (state.Orders.IsLive(offer) && state.Orders[offer].HighestPrice.Exists && !instrument.IsCrossed)
            reports.Rest(offer, state.Orders[offer].Price);
    }

    private bool HasMatchingToDo(Instrument instrument) =>
        (instrument.Queue.Count > 0 || instrument.IsCrossed)
        && !instrument.Status.IsAwaitingSpecialist
        && !state.IsDown
        && state.PhaseOf(instrument, recorder.TimeUs) == Phase.Continuous;

    private void Uncross(Instrument instrument, bool isFreeOfLimit2)
    {
        while (instrument.IsCrossed && !instrument.Status.IsHalted)
            MatchBestOrders(instrument, isFreeOfLimit2);
    }

    // The later of the two takes the earlier one's price.
    private void MatchBestOrders(Instrument instrument, bool isFreeOfLimit2)
    {
        ref readonly var buy = ref state.Orders[instrument.Bids.Best.Orders.First];
        ref readonly var sell = ref state.Orders[instrument.Offers.Best.Orders.First];
        if (buy.Arrival > sell.Arrival)
            TryTrade(buy, sell, instrument, isFreeOfLimit2);
        else
            TryTrade(sell, buy, instrument, isFreeOfLimit2);
    }

    // A fill-or-kill order asks before any trade. Another takes the orders ahead of the quote first.
    private bool StartsRfeAtOnce(in Order order, Instrument instrument)
    {
        int quote = instrument.Quote.SideOf(order.Side.Opposite());
        ref readonly var side = ref state.Orders[quote];
        var limit = LimitOf(order, instrument);
        bool reachesQuote = side.IsLive && limit.Exists && order.Side.Accepts(limit, side.Price);
        if (!reachesQuote || !NeedsRfe(order, side))
            return false;
        return order.Validity == Validity.FillOrKill || instrument.Book(side.Side)[0].Orders.First == quote;
    }

    private static bool NeedsRfe(in Order order, in Order resting) =>
        resting.Has(OrderFlags.AsksForRfe) && !order.Has(OrderFlags.HadRfe);

    // A market-to-limit order goes as far as the specialist's price, which an RFE may have changed or taken away.
    private Price LimitOf(in Order order, Instrument instrument)
    {
        if (order.Type != OrderType.MarketToLimit)
            return order.Price;
        var quoted = instrument.QuotePrice(state.Orders, order.Side.Opposite());
        var rules = state.RulesOf(instrument);
        bool isSmallEnough = quoted * order.Quantity <= rules.MaxValueUnits;
        bool canReachQuote = quoted.Exists && (isSmallEnough || order.Has(OrderFlags.Overridden));
        if (!canReachQuote)
            return order.Price;

        // A quote stays when the limits move away from it, and must not draw a trade outside them.
        var collar = rules.UnroundedCollar;
        return order.Side == Side.Buy ? Price.Lower(quoted, collar.High) : Price.Higher(quoted, collar.Low);
    }

    private bool IsInsideLimit2(Instrument instrument, Price price)
    {
        if (instrument.Segment != Segment.HiCert)
            return true;
        var dynamicPrice = instrument.DynamicPrice;
        return !state.RulesOf(instrument).Limit2.IsExceeded(price.DistanceTo(dynamicPrice), dynamicPrice);
    }

    private SelfTrade SelfTradeOf(in Order incoming, in Order resting)
    {
        var session = state.Registry.Sessions[incoming.Session];
        if (session.Membership.SelfTrade == SelfTrade.Allow)
            return SelfTrade.Allow;
        bool isSameFirm = session.Firm == state.Registry.Sessions[resting.Session].Firm;
        return isSameFirm ? session.Membership.SelfTrade : SelfTrade.Allow;
    }

    /// <returns>Whether they traded. If not, one of them has been cancelled.</returns>
    private bool TryTrade(in Order taker, in Order maker, Instrument instrument, bool isFreeOfLimit2)
    {
        if (swept.TryEnd(maker) || swept.TryEnd(taker))
            return false;

        var rule = SelfTradeOf(taker, maker);
        if (rule != SelfTrade.Allow)
        {
            reports.CancelByVenue(
                rule == SelfTrade.CancelResting ? maker.Handle : taker.Handle,
                "SELF_TRADE: it would have traded with an order of the same firm"u8
            );
            return false;
        }

        if (!isFreeOfLimit2 && !IsInsideLimit2(instrument, maker.Price))
        {
            reports.CancelByVenue(
                taker.Handle,
                "HALTED: the next trade would have been outside Limit 2, "u8
                    + "so the circuit breaker has halted the instrument"u8
            );
            pauses.TripBreaker(instrument, maker.Price);
            return false;
        }

        trades.Trade(taker, maker, maker.Price, Math.Min(taker.Leaves, maker.Leaves));
        return true;
    }

    private void Rest(int handle, Price price)
    {
        if (state.Orders[handle].Validity.IsImmediate() || !price.Exists)
            reports.Kill(handle, "The rest could not be filled at once"u8);
        else
            reports.Rest(handle, price);
    }

    /// <returns>False if the order has been killed, or now waits for the specialist.</returns>
    private bool AdmitFillOrKill(int handle, Instrument instrument, Price limit)
    {
        ref readonly var order = ref state.Orders[handle];
        if (StartsRfeAtOnce(order, instrument))
        {
            pauses.RequestExecution(handle, order.Price, instrument.Quote.SideOf(order.Side.Opposite()));
            return false;
        }

        if (limit.Exists && CanFill(order, instrument, limit))
            return true;
        reports.Kill(handle, "The order could not be filled in full"u8);
        return false;
    }

    private bool CanFill(in Order order, Instrument instrument, Price limit)
    {
        ref readonly var book = ref instrument.Book(order.Side.Opposite());
        bool allowsOwn = state.Registry.Sessions[order.Session].Membership.SelfTrade == SelfTrade.Allow;
        bool canTradeWithAll = allowsOwn && state.SessionsNeedingSteps.Count == 0 && state.Sweeps.IsEmpty;
        long missing = order.Leaves;
        for (int rank = 0; missing > 0 && rank < book.Depth; rank++)
        {
            ref readonly var level = ref book[rank];
            if (!order.Side.Accepts(limit, level.Price))
                break;

            work.LookAt(LooksPerLevel);
            bool isInside = IsInsideLimit2(instrument, level.Price);
            if (canTradeWithAll && isInside)
                missing -= level.Quantity;
            else if (!TryCountLevel(order, level, isInside, ref missing))
                return false;
        }

        return missing <= 0;
    }

    /// <returns>False if the order would be stopped in this level, before it is filled.</returns>
    private bool TryCountLevel(in Order order, in Level level, bool isInsideLimit2, ref long missing)
    {
        foreach (int handle in level.Orders.In(state.Orders))
        {
            work.LookAt(1);
            ref readonly var resting = ref state.Orders[handle];
            var rule = SelfTradeOf(order, resting);
            if (swept.IsTaken(resting) || rule == SelfTrade.CancelResting)
                continue;
            if (rule == SelfTrade.CancelIncoming || !isInsideLimit2)
                return false;

            missing -= resting.Leaves;
            if (missing <= 0)
                break;
        }

        return true;
    }
}
