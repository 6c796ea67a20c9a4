using HiMtf.Market.Auction;
using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Prices;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;

namespace HiMtf.Market;

/// <summary>What an auction would trade.</summary>
/// <param name="Price">One of the limit prices in the book.</param>
/// <param name="Quantity">The quantity that would trade.</param>
/// <param name="Imbalance">The quantity that could trade at this price and would be left over.</param>
/// <param name="Rule">The rule that decided the price: 1 most quantity, 2 least imbalance, 3 nearest the reference, 4 the higher.</param>
public sealed record AuctionResult(decimal Price, long Quantity, long Imbalance, int Rule);

/// <summary>The price rules of the weekly auction, for a book of your own.</summary>
public static class CallAuction
{
    /// <summary>Finds the auction price as the venue's core does.</summary>
    /// <returns>Null if the book does not cross.</returns>
    /// <exception cref="ArgumentOutOfRangeException">A price or a quantity is not above 0, or is beyond the venue's range.</exception>
    public static AuctionResult? FindPrice(
        IEnumerable<(decimal Price, long Quantity)> bids,
        IEnumerable<(decimal Price, long Quantity)> offers,
        decimal referencePrice
    )
    {
        using var orders = new OrderStore();
        using var share = new Instrument(0, new Listing("", "", Segment.OrderDriven, referencePrice));
        share.Terms.Reference = Price.Exactly(referencePrice);
        foreach (
            var (side, (price, quantity)) in bids.Select(bid => (Side.Buy, bid))
                .Concat(offers.Select(offer => (Side.Sell, offer)))
        )
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(
                Math.Min(price, quantity),
                side == Side.Buy ? nameof(bids) : nameof(offers)
            );
            ArgumentOutOfRangeException.ThrowIfGreaterThan(quantity, Listing.MaxQuantityLimit);
            share
                .Book(side)
                .Add(
                    orders,
                    orders.Add(
                        new Order
                        {
                            Price = Price.Exactly(price),
                            Quantity = quantity,
                            Status = OrderStatus.New,
                        }
                    )
                );
        }

        return TheoreticalPrice.Of(share) is { Price.Exists: true } found
            ? new AuctionResult(found.Price.Value, found.Quantity, found.Imbalance, (int)found.DecidedBy)
            : null;
    }
}
