namespace HiMtf.Tests.Model;

/// <summary>Fills and ends orders, and tells their sessions.</summary>
internal sealed class Reporter(Market market)
{
    public Report Tell(Session session, Report report)
    {
        report.Time = market.Now;
        session.Reports.Add(report);
        return report;
    }

    public Report Execution(Order order, string execType)
    {
        order.Instrument.Met |= order.Features;
        return Tell(
            order.Session,
            new Report("8")
            {
                Isin = order.Instrument.Isin,
                Id = order.Id,
                OrderId = order.Number,
                ExecType = execType,
                Status = order.Status,
                Side = order.Side,
                Quantity = order.Quantity,
                Price = order.Price,
                Filled = order.Filled,
                Leaves = order.Leaves,
            }
        );
    }

    /// <summary>A cancel that the member did not ask for.</summary>
    public void Cancel(Order order) => End(order, "4");

    /// <summary>The order cannot go on matching, and may not rest.</summary>
    public void Kill(Order order)
    {
        if (order.IsImmediate)
            market.Ratios.CountOrder(order, order.Leaves);
        End(order, "4");
    }

    public void Expire(Order order) => End(order, "C");

    public Report End(Order order, string status)
    {
        order.Instrument.Remove(order);
        order.Leaves = 0;
        order.EndedAs = status;
        return Execution(order, status);
    }

    /// <summary>In an auction the first is the buyer. Otherwise it is the incoming side.</summary>
    public void Trade(Order first, Order second, decimal price)
    {
        var trade = new Trade(market.NextNumber(), first, second, price, Math.Min(first.Leaves, second.Leaves));
        if (!first.Instrument.IsInsideCollar(price))
            throw new InvalidOperationException($"The rules let a trade print at {price}, outside the collar.");
        bool isAuction = first.Instrument.Kind == Kind.Auction;
        first.Instrument.Trades.Add(trade);
        Fill(first, trade).Liquidity = isAuction ? null : "2";
        Fill(second, trade).Liquidity = isAuction ? null : "1";
    }

    /// <summary>The order does not get the quantity back.</summary>
    public void Unfill(Order order, Trade trade)
    {
        order.Filled -= trade.Quantity;
        if (order.IsLive)
            order.Quantity -= trade.Quantity;
        else
            order.EndedAs ??= "4";
        market.Ratios.CountTrade(order, -1, trade.Quantity);
        About(trade, Execution(order, "H"));
    }

    private static Report About(Trade trade, Report report)
    {
        report.TradeId = trade.Number;
        report.LastPrice = trade.Price;
        report.LastQuantity = trade.Quantity;
        return report;
    }

    private Report Fill(Order order, Trade trade)
    {
        order.Filled += trade.Quantity;
        order.Leaves -= trade.Quantity;
        order.LastPrice = trade.Price;
        if (!order.IsLive)
            order.Instrument.Remove(order);
        market.Ratios.CountTrade(order, 1, trade.Quantity);
        return About(trade, Execution(order, "F"));
    }
}
