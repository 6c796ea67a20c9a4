using HiMtf.Gateway.History;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Gateway.Routes;

internal sealed record InstrumentPage(int Total, IReadOnlyList<InstrumentView> Items);

internal sealed record LevelView(decimal Price, long Quantity, int Orders);

internal sealed record BookView(
    InstrumentView Instrument,
    IReadOnlyList<LevelView> Bids,
    IReadOnlyList<LevelView> Offers,
    IReadOnlyList<TradeView> Trades
);

/// <summary>An instrument's trades of today, less those that were cancelled.</summary>
internal sealed record DayView(long Trades, long Volume, decimal Turnover, decimal? High, decimal? Low)
{
    public static DayView Of(in DayFigures day) =>
        new(day.Trades, day.Volume, Price.ValueOf(day.Turnover), day.High.ValueOrNull, day.Low.ValueOrNull);
}

internal sealed record AuctionView(DateTime Time, decimal Price, long Quantity)
{
    public static AuctionView? Of(LastAuction auction) =>
        auction.Quantity == 0 ? null : new(RomeTime.ToLocal(auction.TimeUs), auction.Price.Value, auction.Quantity);
}

/// <summary>A segment, with the totals of its listed instruments for today.</summary>
internal sealed record SegmentView(string Name, bool IsHalted)
{
    public int Instruments { get; set; }
    public int InstrumentsHalted { get; set; }
    public int InstrumentsStressed { get; set; }
    public long Trades { get; set; }
    public long Volume { get; set; }

    /// <summary>By currency.</summary>
    public SortedDictionary<string, decimal> Turnover { get; } = [];

    public void Add(Instrument instrument)
    {
        Instruments++;
        InstrumentsHalted += instrument.Status.IsHalted ? 1 : 0;
        InstrumentsStressed += instrument.Status.IsStressed ? 1 : 0;
        if (instrument.Today.Trades == 0)
            return;

        string currency = instrument.Listing.Currency;
        Trades += instrument.Today.Trades;
        Volume += instrument.Today.Volume;
        Turnover[currency] = Turnover.GetValueOrDefault(currency) + Price.ValueOf(instrument.Today.Turnover);
    }
}
