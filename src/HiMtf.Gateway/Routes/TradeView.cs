using System.Text.Json.Serialization;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

/// <summary>A trade as the admin API shows it. For a firm's token, a side that is another firm's is null.</summary>
internal sealed record TradeView(string Id, DateTime Time, string Isin, decimal Price, long Quantity, bool IsCancelled)
{
    public required string Name { get; init; }
    public required string Segment { get; init; }
    public string? Buyer { get; init; }

    public string? Seller { get; init; }

    public string? BuyOrder { get; init; }

    public string? SellOrder { get; init; }

    public static TradeView Of(VenueState state, in Trade trade, Caller caller)
    {
        var market = state.Market;
        var first = market.Orders.Read(trade.FirstOrder);
        var second = market.Orders.Read(trade.SecondOrder);
        var (buy, sell) = first.Side == Side.Buy ? (first, second) : (second, first);
        string prefix = state.Identity!.IdPrefix;
        string buyer = market.Registry.Firms[buy.Firm].Name;
        string seller = market.Registry.Firms[sell.Firm].Name;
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
            Segment = Words.Of(buy.Segment),
            Buyer = caller.MaySee(buyer) ? buyer : null,
            Seller = caller.MaySee(seller) ? seller : null,
            BuyOrder = caller.MaySee(buyer) ? $"{prefix}{buy.Id}" : null,
            SellOrder = caller.MaySee(seller) ? $"{prefix}{sell.Id}" : null,
        };
    }
}

/// <param name="Next">The cursor of the older trades; or null once the day's first has been looked at.</param>
internal sealed record TradePage(IReadOnlyList<TradeView> Items, string? Next)
{
    /// <inheritdoc cref="OrderPage.Note"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Note { get; init; }
}
