using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Market.Reports;

/// <summary>Records trades and their cancellation, with one execution for each of the two orders.</summary>
internal sealed class TradeReports(MarketState state, Recorder recorder, ExecutionWriter writer)
{
    public void Trade(in Order incoming, in Order resting, Price price, long quantity)
    {
        long tradeId = state.Counters.LastTradeId + 1;
        Fill(incoming, tradeId, price, quantity, ExecutionFlags.RemovedLiquidity);
        Fill(resting, tradeId, price, quantity, ExecutionFlags.AddedLiquidity);
    }

    /// <summary>A trade of the auction, in which neither side takes from the other.</summary>
    public void Cross(int buy, int sell, Price price, long quantity)
    {
        long tradeId = state.Counters.LastTradeId + 1;
        Fill(state.Orders[buy], tradeId, price, quantity, ExecutionFlags.None);
        Fill(state.Orders[sell], tradeId, price, quantity, ExecutionFlags.None);
    }

    public void CancelTrade(in Trade trade)
    {
        CancelFill(trade.FirstOrder, trade.FirstAttribution, trade, trade.FirstExecId);
        CancelFill(trade.SecondOrder, trade.SecondAttribution, trade, trade.FirstExecId + 1);
    }

    private static OrderStatus StatusAfterCancelledFill(in Order order, long filled)
    {
        if (order.IsLive)
            return filled == 0 ? OrderStatus.New : OrderStatus.PartlyFilled;
        return order.Status == OrderStatus.Filled ? OrderStatus.Cancelled : order.Status;
    }

    private void Fill(in Order order, long tradeId, Price price, long quantity, ExecutionFlags liquidity)
    {
        var status = quantity == order.Leaves ? OrderStatus.Filled : OrderStatus.PartlyFilled;
        writer.Describe(order, ExecType.Trade, status, out var report);
        ref var execution = ref report.Execution;
        execution.TradeId = tradeId;
        execution.LastPrice = price;
        execution.LastQuantity = quantity;
        execution.Flags |= liquidity;
        execution.Filled += quantity;

        // Most fills are an order's first, and need no division.
        if (order.Filled == 0)
            execution.AveragePrice = price;
        else
            execution.AveragePrice = Price.Mean(order.Turnover + (price * quantity), execution.Filled);
        writer.RecordAndTell(ref report);
    }

    // What is left of the order stays the same: a live one shrinks, and a filled one becomes a cancelled one.
    private void CancelFill(int handle, int attribution, in Trade trade, long fillExecId)
    {
        ref readonly var order = ref state.Orders[handle];
        long filled = order.Filled - trade.Quantity;
        var status = StatusAfterCancelledFill(order, filled);
        writer.Describe(order, ExecType.TradeCancelled, status, out var report);
        ref var execution = ref report.Execution;
        execution.TradeId = trade.Id;
        execution.LastPrice = trade.Price;
        execution.LastQuantity = trade.Quantity;
        execution.Filled = filled;
        execution.AveragePrice = Price.Mean(order.Turnover - (trade.Price * trade.Quantity), filled);
        if (order.IsLive)
            execution.Quantity -= trade.Quantity;

        // A replace may have changed the account since, and the fill was booked to the old one.
        report.Attribution = state.Ids.TextOf(attribution);
        report.Text = "The venue has cancelled this trade as an error"u8;
        report.Reference = fillExecId;
        writer.Record(ref report);

        // The session may have moved to another firm since the trade.
        var firmAtEntry = state.Registry.Firms[order.Firm];
        recorder.TellWithCopies(state.Registry.Sessions[order.Session], firmAtEntry, report.Attribution);
    }
}
