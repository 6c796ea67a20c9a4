using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Gateway.Input;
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
    private const int InstrumentsPerQuery = 1_000;
    private const string Stressed = "stressed";

    private static readonly string[] _states = [.. Enum.GetValues<Phase>().Select(phase => Words.Of(phase)), Stressed];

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

    /// <param name="state">A phase, or stressed. One that is halted counts as that also outside its hours.</param>
    private async Task<InstrumentPage> ListInstrumentsAsync(
        string? search,
        string? segment,
        string? state,
        int? offset,
        HttpContext http
    )
    {
        var found = admin.FindListings(search).Where(listing => IsIn(listing, segment)).ToList();
        if (!string.IsNullOrEmpty(state))
            found = await KeepThoseInAsync(state, found);
        var page = found.Skip(offset ?? 0).Take(PageLength).ToList();
        var items = await admin.ReadAsync((venue, nowUs) => ViewsOf(page, venue.Market, nowUs));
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

    private async Task<List<Listing>> KeepThoseInAsync(string typed, List<Listing> listings)
    {
        string state = Names.Find(typed, _states)
            ?? throw new BadHttpRequestException($"state must be {Names.OneOf(_states)}.");
        Phase? phase = state == Stressed ? null : Enum.GetValues<Phase>().Single(each => Words.Of(each) == state);
        List<Listing> kept = [];
        foreach (var some in listings.Chunk(InstrumentsPerQuery))
            kept.AddRange(
                await admin.ReadAsync((venue, nowUs) => Array.FindAll(some, each => IsIn(each, venue.Market, nowUs)))
            );
        return kept;

        bool IsIn(Listing listing, MarketState market, long nowUs) =>
            market.Registry.FindInstrument(listing.Isin) is { } instrument
            && phase switch
            {
                null => instrument.Status.IsStressed,
                Phase.Halted => instrument.Status.IsHalted,
                _ => market.PhaseOf(instrument, nowUs) == phase,
            };
    }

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
