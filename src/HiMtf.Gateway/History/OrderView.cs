using System.Text.Json.Serialization;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.History;

internal sealed record OrderView(
    string Id,
    string ClOrdId,
    string Session,
    string Firm,
    string Isin,
    string Side,
    decimal? Price,
    long Quantity,
    long Filled,
    string Status,
    bool IsQuote
)
{
    /// <summary>The instrument's. A refused order may have named none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Name { get; init; }

    /// <inheritdoc cref="Name"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Currency { get; init; }

    /// <summary>For one from a search of the history: the day at whose end, or so far, it stood so.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? Date { get; init; }

    /// <summary>For one that was refused: when.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateTime? Time { get; init; }

    /// <summary>For one that was refused: the code and the reason that its session was given.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Reason { get; init; }

    public static OrderView Of(VenueState state, in Order order)
    {
        var market = state.Market;
        return new OrderView(
            $"{state.Identity!.IdPrefix}{order.Id}",
            RecordSheet.Text(market.Ids.TextOf(order.Name)),
            market.Registry.Sessions[order.Session].Membership.CompId,
            market.Registry.Firms[order.Firm].Name,
            market.InstrumentOf(order).Listing.Isin,
            Words.Of(order.Side),
            order.Price.ValueOrNull,
            order.Quantity,
            order.Filled,
            Words.Of(order.Status),
            order.Has(OrderFlags.Quote)
        )
        {
            Name = market.InstrumentOf(order).Listing.Name,
            Currency = market.InstrumentOf(order).Listing.Currency,
        };
    }
}
