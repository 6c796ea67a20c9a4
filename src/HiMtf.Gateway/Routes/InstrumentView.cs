using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Records;
using HiMtf.Market.Matching;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>An instrument as the admin API shows it.</summary>
internal sealed record InstrumentView(
    string Isin,
    string Name,
    string Segment,
    string Phase,
    decimal ReferencePrice,
    decimal LowLimit,
    decimal HighLimit
)
{
    public string? Symbol { get; init; }
    public required string Currency { get; init; }

    /// <summary>The collar of a share, or Limit 1 of a certificate. Null if it is switched off.</summary>
    public decimal? CollarPercent { get; init; }

    /// <summary>At the reference price.</summary>
    public decimal Tick { get; init; }

    public long Lot { get; init; }

    public long MaxQuantity { get; init; }

    public decimal MaxValue { get; init; }

    /// <summary>Today's entry hours in Rome time; null on a closed day.</summary>
    public string? Hours { get; init; }

    public decimal? Bid { get; init; }

    public decimal? Offer { get; init; }

    /// <summary>Today's last trade.</summary>
    public decimal? LastPrice { get; init; }

    public required DayView Today { get; init; }

    /// <summary>The last auction that traded, on any day.</summary>
    public AuctionView? LastAuction { get; init; }

    public string? Type { get; init; }

    public string? Specialist { get; init; }

    public decimal? DynamicPrice { get; init; }

    public decimal? Limit2Percent { get; init; }

    public decimal? SpreadPercent { get; init; }

    public bool IsHaltedByOperator { get; init; }

    /// <summary>Any of operator, segment and circuit-breaker, also outside its hours.</summary>
    public IReadOnlyList<string> Halts { get; init; } = [];

    public bool IsStressed { get; init; }

    /// <summary>When the circuit breaker's halt ends, in Rome time.</summary>
    public DateTime? HaltedUntil { get; init; }

    public DateOnly? NextAuction { get; init; }

    public decimal? TheoreticalPrice { get; init; }

    public long? TheoreticalQuantity { get; init; }

    public long? TheoreticalImbalance { get; init; }

    /// <summary>Which of the four rules decided the theoretical price, from 1 to 4.</summary>
    public int? TheoreticalRule { get; init; }

    public string? TheoreticalRuleName { get; init; }

    public static InstrumentView? Find(MarketState market, string isin, long nowUs) =>
        market.Registry.FindInstrument(isin) is { IsListed: true } instrument ? Of(market, instrument, nowUs) : null;

    public static InstrumentView Of(MarketState market, Instrument instrument, long nowUs)
    {
        var rules = market.RulesOf(instrument);
        var auction = Market.Matching.TheoreticalPrice.Of(instrument);
        TheoreticalPrice? theoretical = auction.Price.Exists ? auction : null;
        return new(
            rules.Listing.Isin,
            rules.Listing.Name,
            Words.Of(rules.Segment),
            Words.Of(market.PhaseOf(instrument, nowUs)),
            rules.Reference.Value,
            rules.Limits.Low.Value,
            rules.Limits.High.Value
        )
        {
            Symbol = rules.Listing.Symbol,
            CollarPercent = ValueOf(rules.Collar),
            Tick = rules.Ticks.TickAt(rules.Reference).Value,
            Lot = rules.Lot,
            MaxQuantity = rules.MaxQuantity,
            MaxValue = rules.MaxValue,
            Hours = rules.Entry.Hours,
            Bid = instrument.Bids.BestPrice.ValueOrNull,
            Offer = instrument.Offers.BestPrice.ValueOrNull,
            LastPrice = market.LastPriceOf(instrument).ValueOrNull,
            Today = DayView.Of(instrument.Today),
            LastAuction = AuctionView.Of(instrument.LastAuction),
            Currency = rules.Listing.Currency,
            Type = rules.Listing.Type,
            Specialist = rules.Listing.Specialist,
            DynamicPrice = rules.Segment == Market.Rules.Segment.HiCert ? instrument.DynamicPrice.Value : null,
            Limit2Percent = ValueOf(rules.Limit2),
            SpreadPercent = ValueOf(rules.Spread),
            IsHaltedByOperator = instrument.Status.IsHaltedByOperator,
            Halts = Standing.NamesOf(instrument.Status.Halts, instrument.Status.BreakerUntilUs),
            IsStressed = instrument.Status.IsStressed,
            HaltedUntil = BreakerEndOf(market, instrument),
            NextAuction = rules.Segment == Market.Rules.Segment.OrderDriven ? NextAuctionOf(market.Day, nowUs) : null,
            TheoreticalPrice = theoretical?.Price.Value,
            TheoreticalQuantity = theoretical?.Quantity,
            TheoreticalImbalance = theoretical?.Imbalance,
            TheoreticalRule = (int?)theoretical?.DecidedBy,
            TheoreticalRuleName = theoretical is null ? null : Words.Of(auction.DecidedBy),
        };
    }

    public InstrumentView AsSeenBy(Caller caller) => caller.MaySee(Specialist) ? this : this with { Specialist = null };

    private static DateTime? BreakerEndOf(MarketState market, Instrument instrument)
    {
        long untilUs = instrument.Status.BreakerUntilUs;
        return untilUs == 0 ? null : RomeTime.ToLocal(market.Now.ToMarketUs(untilUs));
    }

    private static DateOnly? NextAuctionOf(TradingDay day, long nowUs) =>
        nowUs < day.Auction.StartUs ? day.Date : day.NextAuctionDay;

    private static decimal? ValueOf(Percent percent) => percent == Percent.Unlimited ? null : percent.Value;
}
