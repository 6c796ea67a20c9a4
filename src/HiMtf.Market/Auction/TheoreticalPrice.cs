using HiMtf.Market.Books;
using HiMtf.Market.Instruments;
using HiMtf.Market.Prices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Auction;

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
    /// Worked out from the levels where the book crosses, whenever it is asked for. So it is always current, and entering
    /// an order costs nothing for it.
    /// </summary>
    public static TheoreticalPrice Of(Instrument instrument)
    {
        ref readonly BookSide bids = ref instrument.Bids,
            offers = ref instrument.Offers;
        if (instrument.Segment != Segment.OrderDriven || offers.Depth == 0)
            return default;

        int bid = -1,
            offer = 0;
        long demand = 0,
            supply = 0;
        while (bid + 1 < bids.Depth && bids[bid + 1].Price >= offers.BestPrice)
            demand += bids[++bid].Quantity;

        // Up through the prices: offers join the supply at their price, and bids leave the demand above theirs.
        TheoreticalPrice best = default,
            runnerUp = default;
        var reference = instrument.Terms.Reference;
        while (bid >= 0)
        {
            var price =
                offer < offers.Depth && offers[offer].Price < bids[bid].Price ? offers[offer].Price : bids[bid].Price;
            if (offer < offers.Depth && offers[offer].Price == price)
                supply += offers[offer++].Quantity;
            var candidate = new TheoreticalPrice(price, demand, supply);
            if (Compare(candidate, best, reference).Wins)
                (best, runnerUp) = (candidate, best);
            else if (Compare(candidate, runnerUp, reference).Wins)
                runnerUp = candidate;
            if (bids[bid].Price == price)
                demand -= bids[bid--].Quantity;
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
    ) =>
        one.Quantity != other.Quantity ? (one.Quantity > other.Quantity, PriceRule.MostQuantity)
        : one.Imbalance != other.Imbalance ? (one.Imbalance < other.Imbalance, PriceRule.LeastImbalance)
        : one.Price.DistanceTo(reference) != other.Price.DistanceTo(reference)
            ? (one.Price.DistanceTo(reference) < other.Price.DistanceTo(reference), PriceRule.NearestReference)
        : (one.Price > other.Price, PriceRule.Higher);
}
