using System.Text.Json.Serialization;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Records;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Admin;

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
        );
    }
}

/// <param name="Next">The cursor of the older orders; or null once the day's first has been looked at.</param>
internal sealed record OrderPage(IReadOnlyList<OrderView> Items, string? Next)
{
    /// <summary>Why the list may not be the one that was asked for, if it may not.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Note { get; init; }
}

internal sealed record OrderMessage(DateTime Time, string Direction, string Session, string Event, string Fix);

/// <param name="Messages">In the order in which they happened.</param>
/// <param name="IsComplete">False if the search stopped at its limit of time or of messages.</param>
internal sealed record OrderLife(IReadOnlyList<OrderMessage> Messages, bool IsComplete);
