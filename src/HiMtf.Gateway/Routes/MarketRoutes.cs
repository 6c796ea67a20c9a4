using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>
/// The routes that show instruments. Orders wait while one is answered, so each looks at only so much.
/// </summary>
internal sealed class MarketRoutes(AdminContext admin)
{
    private const int PageLength = 50;
    private const int MaxLevels = 100;
    private const int MaxTrades = 30;

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/instruments", ListInstrumentsAsync).WithSummary($"Instruments, {PageLength} at a time").ForFirms();
        api.MapGet("/instruments/{isin}", GetInstrumentAsync)
            .WithSummary("An instrument's phase, limits and theoretical price")
            .Produces<InstrumentView>()
            .ForFirms();
        api.MapGet("/instruments/{isin}/book", GetBookAsync)
            .WithSummary($"Its best {MaxLevels} levels on each side, and its last {MaxTrades} trades")
            .Produces<BookView>()
            .ForFirms();
    }

    private async Task<InstrumentPage> ListInstrumentsAsync(
        string? search,
        string? segment,
        int? offset,
        HttpContext http
    )
    {
        var listings = admin.Setup.Venue.Rulebook.Listings;
        var found = listings.Where(listing => IsIn(listing, segment) && Matches(listing, search)).ToList();
        var page = found.Skip(offset ?? 0).Take(PageLength).ToList();
        var items = await admin.ReadAsync((state, nowUs) => ViewsOf(page, state.Market, nowUs));
        return new InstrumentPage(found.Count, Array.ConvertAll(items, view => view.AsSeenBy(Caller.Of(http))));
    }

    private async Task<IResult> GetInstrumentAsync(string isin, HttpContext http)
    {
        var view = await admin.ReadAsync((state, nowUs) => InstrumentView.Find(state.Market, isin, nowUs));
        return Answers.OrNotFound(view?.AsSeenBy(Caller.Of(http)), $"instrument {isin}");
    }

    private async Task<IResult> GetBookAsync(string isin, HttpContext http)
    {
        var caller = Caller.Of(http);
        var book = await admin.ReadAsync((state, nowUs) => BookOf(state, isin, nowUs, caller));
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

    private static BookView? BookOf(VenueState state, string isin, long nowUs, Caller caller)
    {
        var market = state.Market;
        if (market.Registry.FindInstrument(isin) is not { IsListed: true } instrument)
            return null;

        var trades = market.TradesOf(instrument).Take(MaxTrades);
        return new BookView(
            InstrumentView.Of(market, instrument, nowUs).AsSeenBy(caller),
            LevelsOf(instrument, Side.Buy),
            LevelsOf(instrument, Side.Sell),
            [.. trades.Select(entry => TradeView.Of(state, entry.Trade).AsSeenBy(caller.MaySee))]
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
}
