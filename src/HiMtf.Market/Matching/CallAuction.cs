using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market;

/// <summary>What an auction would trade.</summary>
/// <param name="Price">One of the limit prices in the book.</param>
/// <param name="Quantity">The quantity that would trade.</param>
/// <param name="Imbalance">The quantity that could trade at this price and would be left over.</param>
/// <param name="Rule">
/// The rule that decided the price: 1 most quantity, 2 least imbalance, 3 nearest the reference, 4 the higher.
/// </param>
public sealed record AuctionResult(decimal Price, long Quantity, long Imbalance, int Rule);

/// <summary>The price rules of the weekly auction, for a book of your own.</summary>
public static class CallAuction
{
    /// <summary>Finds the auction price as the venue's core does.</summary>
    /// <returns>Null if the book does not cross.</returns>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A price or a quantity is not above 0, or is beyond the venue's range.
    /// </exception>
    public static AuctionResult? FindPrice(
        IEnumerable<(decimal Price, long Quantity)> bids,
        IEnumerable<(decimal Price, long Quantity)> offers,
        decimal referencePrice
    )
    {
        ArgumentNullException.ThrowIfNull(bids);
        ArgumentNullException.ThrowIfNull(offers);
        ArgumentOutOfRangeException.ThrowIfZero(referencePrice);
        using var orders = new OrderStore();
        using var share = new Instrument(0, new Listing("", "", Segment.OrderDriven, referencePrice));
        share.Terms.Reference = Price.Exactly(referencePrice);
        foreach (var (price, quantity) in bids)
            AddOrder(ref share.Bids, orders, price, quantity, nameof(bids));
        foreach (var (price, quantity) in offers)
            AddOrder(ref share.Offers, orders, price, quantity, nameof(offers));

        var found = TheoreticalPrice.Of(share);
        if (!found.Price.Exists)
            return null;
        return new AuctionResult(found.Price.Value, found.Quantity, found.Imbalance, (int)found.DecidedBy);
    }

    private static void AddOrder(ref BookSide book, OrderStore orders, decimal price, long quantity, string parameter)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Math.Min(price, quantity), parameter);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(quantity, Listing.MaxQuantityLimit);
        var order = new Order
        {
            Price = Price.Exactly(price),
            Quantity = quantity,
            Status = OrderStatus.New,
        };
        book.Add(orders, ref orders[orders.Add(order)]);
    }
}
