namespace HiMtf.Tests.Model;

/// <summary>The counts behind the order-to-trade ratios, by day, firm and certificate.</summary>
internal sealed class Ratios(Market market)
{
    public Dictionary<(DateTime Day, string Firm, string Isin), Counts> Days { get; } = [];

    /// <summary>An entry or a cancel. A modification is one of each.</summary>
    public void CountOrder(Order order, long volume)
    {
        var counts = Of(order);
        counts.Orders++;
        counts.OrderVolume += volume;
    }

    public void CountTrade(Order order, int trades, long quantity)
    {
        var counts = Of(order);
        counts.Trades += trades;
        counts.TradeVolume += trades * quantity;
    }

    private Counts Of(Order order)
    {
        if (order.Instrument.Kind != Kind.Certificate)
            return new Counts();
        var key = (market.Now.Date, order.Session.Firm, order.Instrument.Isin);
        if (!Days.TryGetValue(key, out var counts))
            Days[key] = counts = new Counts { Lot = order.Instrument.Listing.Lot };
        return counts;
    }

    internal sealed class Counts
    {
        public long Lot { get; init; }

        public long Orders { get; set; }

        public long OrderVolume { get; set; }

        public long Trades { get; set; }

        public long TradeVolume { get; set; }

        public decimal ByNumber => ((decimal)Orders / Math.Max(Trades, 1)) - 1;

        public decimal ByVolume => ((decimal)OrderVolume / (Trades == 0 ? Lot : TradeVolume)) - 1;
    }
}
