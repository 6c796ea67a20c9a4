using HiMtf.Engine.Sessions;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.History;

/// <summary>A trade as the admin API shows it. For a firm's token, a side that is another firm's is null.</summary>
internal sealed record TradeView(string Id, DateTime Time, string Isin, decimal Price, long Quantity, bool IsCancelled)
{
    public required string Name { get; init; }
    public required string Currency { get; init; }

    public required string Segment { get; init; }
    public string? Buyer { get; init; }

    public string? Seller { get; init; }

    public string? BuyOrder { get; init; }

    public string? SellOrder { get; init; }

    public static TradeView Of(VenueState state, in Trade trade)
    {
        var market = state.Market;
        var first = market.Orders.Read(trade.FirstOrder);
        var second = market.Orders.Read(trade.SecondOrder);
        var (buy, sell) = first.Side == Side.Buy ? (first, second) : (second, first);
        string prefix = state.Identity!.IdPrefix;
        return new TradeView(
            $"{prefix}{trade.Id}",
            RomeTime.ToLocal(trade.TimeUs),
            market.InstrumentOf(buy).Listing.Isin,
            trade.Price.Value,
            trade.Quantity,
            trade.IsCancelled
        )
        {
            Name = market.InstrumentOf(buy).Listing.Name,
            Currency = market.InstrumentOf(buy).Listing.Currency,
            Segment = Words.Of(buy.Segment),
            Buyer = market.Registry.Firms[buy.Firm].Name,
            Seller = market.Registry.Firms[sell.Firm].Name,
            BuyOrder = $"{prefix}{buy.Id}",
            SellOrder = $"{prefix}{sell.Id}",
        };
    }

    public TradeView AsSeenBy(Func<string?, bool> maySee)
    {
        var view = maySee(Buyer) ? this : this with { Buyer = null, BuyOrder = null };
        return maySee(Seller) ? view : view with { Seller = null, SellOrder = null };
    }
}
