using HiMtf.Engine.Sessions;
using HiMtf.Market.Calendar;
using HiMtf.Market.Instruments;
using HiMtf.Market.Orders;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Admin;

/// <summary>
/// The routes that show instruments. Orders wait while one is answered, so each looks at only so much.
/// </summary>
internal sealed class MarketRoutes(AdminContext venue)
{
    private const int PageLength = 50;
    private const int MaxLevels = 100;
    private const int MaxTrades = 30;

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/instruments", ListInstrumentsAsync).WithSummary($"Instruments, {PageLength} at a time");
        api.MapGet("/instruments/{isin}", GetInstrumentAsync)
            .WithSummary("An instrument's phase, limits and theoretical price")
            .Produces<InstrumentView>();
        api.MapGet("/instruments/{isin}/book", GetBookAsync)
            .WithSummary($"Its best {MaxLevels} levels on each side, and its last {MaxTrades} trades")
            .Produces<BookView>();
    }

    private async Task<InstrumentPage> ListInstrumentsAsync(string? search, string? segment, int? offset)
    {
        var listings = venue.Setup.Venue.Rulebook.Listings;
        var found = listings.Where(listing => IsIn(listing, segment) && Matches(listing, search)).ToList();
        var page = found.Skip(offset ?? 0).Take(PageLength).ToList();
        var items = await venue.Control.QueryAsync((state, nowUs) => ViewsOf(page, state.Market, nowUs));
        return new InstrumentPage(found.Count, items);
    }

    private async Task<IResult> GetInstrumentAsync(string isin)
    {
        var view = await venue.Control.QueryAsync((state, nowUs) => InstrumentView.Find(state.Market, isin, nowUs));
        return Answers.OrNotFound(view, $"instrument {isin}");
    }

    private async Task<IResult> GetBookAsync(string isin)
    {
        var book = await venue.Control.QueryAsync((state, nowUs) => BookOf(state, isin, nowUs));
        return Answers.OrNotFound(book, $"instrument {isin}");
    }

    private static bool IsIn(Listing listing, string? segment) =>
        string.IsNullOrEmpty(segment) || Words.Of(listing.Segment) == segment;

    private static bool Matches(Listing listing, string? search)
    {
        if (string.IsNullOrEmpty(search))
            return true;
        return Has(listing.Isin, search) || Has(listing.Name, search) || Has(listing.Symbol, search);
    }

    private static bool Has(string? text, string search) =>
        text?.Contains(search, StringComparison.OrdinalIgnoreCase) == true;

    private static InstrumentView[] ViewsOf(List<Listing> listings, MarketState market, long nowUs) =>
        [.. listings.Select(listing => InstrumentView.Find(market, listing.Isin, nowUs)).OfType<InstrumentView>()];

    private static BookView? BookOf(VenueState state, string isin, long nowUs)
    {
        var market = state.Market;
        if (market.Registry.FindInstrument(isin) is not { IsListed: true } instrument)
            return null;

        var trades = market.TradesOf(instrument).Take(MaxTrades);
        return new BookView(
            InstrumentView.Of(market, instrument, nowUs),
            LevelsOf(instrument, Side.Buy),
            LevelsOf(instrument, Side.Sell),
            [.. trades.Select(entry => ViewOf(state, entry.Id, entry.Trade))]
        );
    }

    private static LevelView[] LevelsOf(Instrument instrument, Side side)
    {
        var levels = new LevelView[Math.Min(MaxLevels, instrument.Book(side).Depth)];
        for (int rank = 0; rank < levels.Length; rank++)
        {
            var level = instrument.Book(side)[rank];
            levels[rank] = new LevelView(level.Price.Value, level.Quantity, level.Orders.Count);
        }

        return levels;
    }

    private static TradeView ViewOf(VenueState state, long id, Trade trade)
    {
        var market = state.Market;
        bool isFirstTheBuy = market.Orders[trade.FirstOrder].Side == Side.Buy;
        var buy = market.Orders[isFirstTheBuy ? trade.FirstOrder : trade.SecondOrder];
        var sell = market.Orders[isFirstTheBuy ? trade.SecondOrder : trade.FirstOrder];
        return new TradeView(
            $"{state.Identity!.IdPrefix}{id}",
            RomeTime.ToLocal(trade.TimeUs),
            trade.Price.Value,
            trade.Quantity,
            market.Registry.Firms[buy.Firm].Name,
            market.Registry.Firms[sell.Firm].Name,
            trade.IsCancelled
        );
    }
}
