using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.State;

/// <summary>Finds trades among those of today.</summary>
internal static class TodaysTrades
{
    /// <summary>An instrument's trades of today, the latest first.</summary>
    public static IEnumerable<(long Id, Trade Trade)> TradesOf(this MarketState state, Instrument instrument)
    {
        int number = instrument.LastTrade;
        while (number != 0)
        {
            var trade = state.Trades[number - 1];
            yield return (trade.Id, trade);
            number = trade.Previous;
        }
    }

    /// <summary>The price of an instrument's last trade of today that stands; or none.</summary>
    public static Price LastPriceOf(this MarketState state, Instrument instrument) =>
        state.TradesOf(instrument).FirstOrDefault(entry => !entry.Trade.IsCancelled).Trade.Price;

    /// <summary>The trades of today that can set the next reference price, the latest first.</summary>
    public static IEnumerable<Trade> TradesCountingAtClose(this MarketState state, Instrument instrument) =>
        state
            .TradesOf(instrument)
            .Select(entry => entry.Trade)
            .TakeWhile(trade => trade.Id > instrument.Undo.LastTradeBeforeReference)
            .Where(trade => !trade.IsCancelled);

    /// <summary>Null unless the trade is one of today's.</summary>
    public static int? TradeIndexOf(this MarketState state, long tradeId)
    {
        int index = state.FirstTradeFrom(tradeId);
        return index < state.Trades.Count && state.Trades[index].Id == tradeId ? index : null;
    }

    /// <summary>The index of today's first trade with this id or a later one; past the last if there is none.</summary>
    public static int FirstTradeFrom(this MarketState state, long tradeId)
    {
        int low = 0;
        int high = state.Trades.Count;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (state.Trades[middle].Id < tradeId)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>
    /// Works out an instrument's figures afresh. A cancelled trade may have been its high or its low.
    /// </summary>
    public static void RecountToday(this MarketState state, Instrument instrument)
    {
        instrument.Today = default;
        foreach (var (_, trade) in state.TradesOf(instrument).Where(entry => !entry.Trade.IsCancelled))
            instrument.Today.Count(trade.Price, trade.Quantity);
    }
}
