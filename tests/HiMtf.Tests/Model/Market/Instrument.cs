namespace HiMtf.Tests.Model;

/// <summary>An instrument's orders, prices and limits.</summary>
internal sealed class Instrument(Listing listing)
{
    public Listing Listing { get; set; } = listing;

    /// <summary>The listing whose hours hold today.</summary>
    public Listing Hours { get; set; } = listing;

    public string Isin => Listing.Isin;

    public Kind Kind => Listing.Kind;

    public Stage Stage { get; set; }

    /// <summary>Both sides, in no order.</summary>
    public List<Order> Book { get; } = [];

    /// <summary>Accepted orders that have yet to be matched, in order of arrival.</summary>
    public List<Order> Waiting { get; } = [];

    public List<Trade> Trades { get; } = [];

    public decimal Reference { get; set; } = listing.Reference;

    public decimal ReferenceBeforeClose { get; set; }

    public decimal ClosingPrice =>
        Trades.FindLast(trade => !trade.IsCancelled && !trade.IsSuperseded)?.Price ?? LastMid ?? ReferenceBeforeClose;

    /// <summary>None until its first update of the day.</summary>
    public decimal? UpdatedDynamic { get; set; }

    public decimal Dynamic => UpdatedDynamic ?? Reference;

    /// <summary>Of the two-sided quotes since the dynamic price's last update.</summary>
    public List<decimal> Mids { get; } = [];

    public decimal? LastMid { get; set; }

    /// <summary>Limits that the operator has set, and a collar that has widened. Null is off.</summary>
    public Dictionary<LimitName, decimal?> OwnLimits { get; } = [];

    public ObservationYear Year { get; set; }

    /// <summary>What today's auction found, if it ended the observation year.</summary>
    public (ObservationYear Year, decimal Reference, decimal? OwnCollar)? BeforeReset { get; set; }

    public bool IsHaltedByName { get; set; }

    public bool IsHaltedWithSegment { get; set; }

    public bool IsHaltedByOperator => IsHaltedByName || IsHaltedWithSegment;

    public DateTime? BreakerEnds { get; set; }

    public decimal TripPrice { get; set; }

    public DateTime? RfeEnds { get; set; }

    public Feature Met { get; set; }

    public bool IsHalted => IsHaltedByOperator || BreakerEnds is not null;

    /// <summary>A halt puts off the uncrossing, if there is anything to uncross.</summary>
    public bool IsFrozen => Stage == Stage.Frozen || (Stage == Stage.Auction && Auction.PriceOf(this) is not null);

    public List<Order> Orders => [.. Book, .. Waiting];

    public List<Order> QuoteSides => Book.FindAll(order => order.IsQuote);

    public decimal? Collar =>
        OwnLimits.GetValueOrDefault(
            LimitName.Collar,
            Kind switch
            {
                Kind.Auction => Listing.Collar ?? 8,
                Kind.Aim => Listing.Collar ?? 50,
                _ => Listing.Collar ?? Tables.Limit1(Reference),
            }
        );

    public decimal? Limit2 =>
        Kind == Kind.Certificate
            ? OwnLimits.GetValueOrDefault(LimitName.Limit2, Tables.Limit2(Reference, Listing.IsLeveraged))
            : null;

    public decimal? Spread =>
        OwnLimits.GetValueOrDefault(LimitName.Spread, Listing.IsBidOnly ? null : Tables.Spread(Reference));

    public decimal MaxValue => Listing.IsLeveraged ? 5_000_000 : 10_000_000;

    public static bool IsWithin(decimal price, decimal centre, decimal? percent) =>
        percent is null || Math.Abs(price - centre) * 100 <= centre * percent;

    public bool IsInsideCollar(decimal price) => IsWithin(price, Reference, Collar);

    /// <summary>The nearest price to this one that an order on that side can trade at.</summary>
    public decimal HeldToCollar(decimal price, bool isBuy)
    {
        if (Collar is not { } percent)
            return price;
        decimal reach = Reference * percent / 100;
        return isBuy ? Math.Min(price, Reference + reach) : Math.Max(price, Reference - reach);
    }

    public decimal BestBidBesidesQuote() =>
        Book.Where(order => order.IsBuy && !order.IsQuote).Max(order => order.Price) ?? 0;

    public bool IsInsideLimit2(decimal price) => IsWithin(price, Dynamic, Limit2);

    public decimal Tick(decimal price, DateTime now) =>
        Kind == Kind.Certificate
            ? Tables.CertificateTick(price)
            : Tables.ShareTick(price, Listing.Band + (now >= Listing.BandRisesOn ? 1 : 0));

    public Order QuoteSide(char side) => Book.Find(order => order.IsQuote && order.Side == side);

    public Order QuoteAgainst(char side) => QuoteSide(side == Buy ? Sell : Buy);

    /// <summary>One side's resting orders that would trade at this price, by price and then time.</summary>
    public List<Order> Ranked(bool isBuy, decimal price)
    {
        var orders = Book.FindAll(order => order.IsBuy == isBuy && order.Accepts(price));
        if (orders.Count < 2)
            return orders;
        return [.. orders.OrderBy(order => isBuy ? -order.Price : order.Price).ThenBy(order => order.Arrival)];
    }

    public void Remove(Order order)
    {
        Book.Remove(order);
        Waiting.Remove(order);
    }
}
