using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Matching;

/// <summary>The four rules that pick the auction price, in the order in which they are applied.</summary>
internal enum PriceRule
{
    MostQuantity = 1,
    LeastImbalance = 2,
    NearestReference = 3,
    Higher = 4,
}

/// <summary>What an auction book would trade at now. With no price, nothing would trade.</summary>
/// <param name="Price">One of the limit prices in the book.</param>
/// <param name="Demand">The quantity bid at that price or better.</param>
/// <param name="Supply">The quantity offered at that price or better.</param>
/// <param name="DecidedBy">The first rule that left only this price.</param>
internal readonly record struct TheoreticalPrice(
    Price Price,
    long Demand,
    long Supply,
    PriceRule DecidedBy = PriceRule.MostQuantity
)
{
    public long Quantity => Math.Min(Demand, Supply);

    public long Imbalance => Math.Abs(Demand - Supply);

    /// <summary>
    /// Worked out from the levels where the book crosses, whenever it is asked for. So it is always current, and
    /// entering an order costs nothing for it.
    /// </summary>
    public static TheoreticalPrice Of(Instrument instrument)
    {
        ref readonly BookSide bids = ref instrument.Bids;
        ref readonly BookSide offers = ref instrument.Offers;
        if (instrument.Segment != Segment.OrderDriven || offers.Depth == 0)
            return default;

        int bid = -1;
        int offer = 0;
        long demand = 0;
        long supply = 0;
        while (bid + 1 < bids.Depth && bids[bid + 1].Price >= offers.BestPrice)
        {
            bid++;
            demand += bids[bid].Quantity;
        }

        // Up through the prices: offers join the supply at their price, and bids leave the demand above theirs.
        TheoreticalPrice best = default;
        TheoreticalPrice runnerUp = default;
        var reference = instrument.Terms.Reference;
        while (bid >= 0)
        {
            var price = bids[bid].Price;
            if (offer < offers.Depth && offers[offer].Price <= price)
            {
                price = offers[offer].Price;
                supply += offers[offer].Quantity;
                offer++;
            }

            var candidate = new TheoreticalPrice(price, demand, supply);
            if (Compare(candidate, best, reference).Wins)
            {
                runnerUp = best;
                best = candidate;
            }
            else if (Compare(candidate, runnerUp, reference).Wins)
            {
                runnerUp = candidate;
            }

            if (bids[bid].Price == price)
            {
                demand -= bids[bid].Quantity;
                bid--;
            }
        }

        return best with
        {
            DecidedBy = Compare(best, runnerUp, reference).By,
        };
    }

    private static (bool Wins, PriceRule By) Compare(
        in TheoreticalPrice one,
        in TheoreticalPrice other,
        Price reference
    )
    {
        if (one.Quantity != other.Quantity)
            return (one.Quantity > other.Quantity, PriceRule.MostQuantity);
        if (one.Imbalance != other.Imbalance)
            return (one.Imbalance < other.Imbalance, PriceRule.LeastImbalance);
        long distance = one.Price.DistanceTo(reference);
        long otherDistance = other.Price.DistanceTo(reference);
        if (distance != otherDistance)
            return (distance < otherDistance, PriceRule.NearestReference);
        return (one.Price > other.Price, PriceRule.Higher);
    }
}
