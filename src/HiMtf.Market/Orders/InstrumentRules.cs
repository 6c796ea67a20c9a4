using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

/// <summary>
/// One instrument's limits, worked out from the rulebook and its terms. It never changes: it is replaced.
/// </summary>
internal sealed class InstrumentRules
{
    public InstrumentRules(Listing listing, in InstrumentTerms terms, TradingDay day, Firm? specialist = null)
    {
        Listing = listing;
        var tables = day.Rulebook.Tables;
        var settings = day.Rulebook.Settings;
        Day = day;
        Segment = listing.Segment;
        Lot = listing.Lot;
        Specialist = specialist;
        Entry = day.EntryOf(listing);
        Currency = CurrencyCode.Of(listing.Currency);
        EurRate = listing.Currency == "EUR" ? Price.From(1) : Price.From(listing.EurRate ?? 0);
        Reference = terms.Reference;
        Ticks = TicksOf(listing, day);

        if (Segment == Segment.HiCert)
        {
            var limits = tables.Limits.On(day.Date).RowFor(Reference.Value);
            var sizes = tables.Classes.On(day.Date).Single(row => row.Class == listing.Class);
            Collar = Percent.From(listing.CollarPercent ?? limits.Limit1Percent);
            Limit2 = Override(terms.Limit2, limits.Limit2Percent.For(listing.Class));
            Spread = Override(terms.Spread, SpreadOf(listing, day, Reference));
            StressMove = Percent.From(sizes.StressPercent);
            PreTrading = Entry.IsEmpty ? default : Entry.MinutesBefore(settings.PreTradingMinutes);
            MaxValue = Math.Min(sizes.MaxValue, listing.MaxValue ?? decimal.MaxValue);
            long maxQuantity = Math.Min(sizes.MaxQuantity, listing.MaxQuantity ?? long.MaxValue);
            MaxQuantity = (long)Math.Min(maxQuantity, decimal.Floor(sizes.MaxValue / Reference.Value));
        }
        else
        {
            bool isAuction = Segment == Segment.OrderDriven;
            decimal usual = isAuction ? settings.AuctionCollarPercent : settings.ContinuousCollarPercent;
            Collar = Percent.From(listing.CollarPercent ?? usual);
            MaxValue = listing.MaxValue ?? settings.ShareMaxValue;
            MaxQuantity = listing.MaxQuantity ?? settings.ShareMaxQuantity;
        }

        Collar = Override(terms.Collar, Collar);
        UnroundedCollar = Collar.Around(Reference);
        Limits = Ticks.RoundInward(UnroundedCollar);
        MaxValueUnits = (Int128)(MaxValue * Price.UnitsPerWhole);
    }

    public Listing Listing { get; }

    public TradingDay Day { get; }

    public Segment Segment { get; }

    public Firm? Specialist { get; }

    /// <summary>When it takes orders today.</summary>
    public Window Entry { get; }

    /// <summary>When it takes only the specialist's quotes.</summary>
    public Window PreTrading { get; }

    public long Lot { get; }

    public CurrencyCode Currency { get; }

    /// <summary>Euro for one unit of its currency; no price if that is not known.</summary>
    public Price EurRate { get; }

    public TickTable Ticks { get; }

    public Price Reference { get; }

    /// <summary>The collar of a share, or Limit 1 of a certificate.</summary>
    public Percent Collar { get; }

    /// <summary>The collar as published: each limit rounded inward to its own tick.</summary>
    public PriceRange Limits { get; }

    /// <summary>A resting order is held against this, so that one which is merely off a new tick stays.</summary>
    public PriceRange UnroundedCollar { get; }

    public Percent Limit2 { get; } = Percent.Unlimited;

    /// <summary>The widest quote, as a share of its offer.</summary>
    public Percent Spread { get; } = Percent.Unlimited;

    /// <summary>The move at a circuit breaker beyond which the operator is alerted.</summary>
    public Percent StressMove { get; }

    public long MaxQuantity { get; }

    public decimal MaxValue { get; }

    public Int128 MaxValueUnits { get; }

    /// <summary>Whether the rules of every instrument are the same under both settings.</summary>
    public static bool AreSameUnder(MarketSettings left, MarketSettings right) =>
        left.PreTradingMinutes == right.PreTradingMinutes
        && left.AuctionCollarPercent == right.AuctionCollarPercent
        && left.ContinuousCollarPercent == right.ContinuousCollarPercent
        && left.ShareMaxValue == right.ShareMaxValue
        && left.ShareMaxQuantity == right.ShareMaxQuantity;

    /// <summary>The price at which an order counts for max_order_value. A sell may fetch more than its limit.</summary>
    public Price PriceForOrderValue(Side side, Price limit) =>
        side == Side.Sell && Reference > limit ? Reference : limit;

    private static TickTable TicksOf(Listing listing, TradingDay day)
    {
        if (listing.Tick is { } tick)
            return TickTable.Fixed(tick);
        if (listing.Segment == Segment.HiCert)
            return day.CertificateTicks;
        return day.ShareTicksByBand[listing.Bands!.On(day.Date) - 1];
    }

    private static Percent SpreadOf(Listing certificate, TradingDay day, Price reference)
    {
        if (certificate.Quoting == Quoting.BidOnly)
            return Percent.Unlimited;
        return Percent.From(day.Rulebook.Tables.Spreads.On(day.Date).RowFor(reference.Value).Percent);
    }

    private static Percent Override(Percent set, Percent fromRulebook) => set == default ? fromRulebook : set;
}
