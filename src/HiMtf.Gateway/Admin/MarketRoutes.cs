using System.Text;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Exports;
using HiMtf.Journal.Storage;
using HiMtf.Market.Calendar;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Requests;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Admin;

internal sealed record InstrumentPage(int Total, IReadOnlyList<InstrumentView> Items);

internal sealed record LevelView(decimal Price, long Quantity, int Orders);

internal sealed record TradeView(
    string Id,
    DateTime Time,
    decimal Price,
    long Quantity,
    string Buyer,
    string Seller,
    bool IsCancelled
);

internal sealed record BookView(
    InstrumentView Instrument,
    IReadOnlyList<LevelView> Bids,
    IReadOnlyList<LevelView> Offers,
    IReadOnlyList<TradeView> Trades
);

internal sealed record OrderView(
    string Id,
    string ClOrdId,
    string Session,
    string Firm,
    string Isin,
    string Side,
    decimal? Price,
    long Quantity,
    long Filled,
    string Status,
    bool IsQuote
);

/// <summary>The routes that show the market. Orders wait while one is answered, so each has a limit on what it looks at.</summary>
internal static class MarketRoutes
{
    private const int PageLength = 50,
        MaxLevels = 100,
        MaxTrades = 30,
        MaxOrders = 100,
        MaxOrdersLookedAt = 20_000;

    public static void Map(RouteGroupBuilder api, AdminContext venue)
    {
        api.MapGet("/instruments", (string? search, string? segment, int? offset) =>
            {
                var found = venue
                    .Setup.Venue.Rulebook.Listings.Where(listing => Matches(listing, search, segment))
                    .ToList();
                string[] page = [.. found.Skip(offset ?? 0).Take(PageLength).Select(listing => listing.Isin)];
                return venue.Control.QueryAsync(
                    (state, nowUs) =>
                        new InstrumentPage(
                            found.Count,
                            [
                                .. page.Select(isin => InstrumentView.Find(state.Market, isin, nowUs))
                                    .OfType<InstrumentView>(),
                            ]
                        )
                );
            })
            .WithSummary($"Instruments, {PageLength} at a time");

        api.MapGet("/instruments/{isin}", async (string isin) =>
                Answers.OrNotFound(
                    await venue.Control.QueryAsync((state, nowUs) => InstrumentView.Find(state.Market, isin, nowUs)),
                    $"instrument {isin}"
                )
            )
            .WithSummary("An instrument's phase, limits and theoretical price")
            .Produces<InstrumentView>();

        api.MapGet("/instruments/{isin}/book", async (string isin) =>
                Answers.OrNotFound(
                    await venue.Control.QueryAsync((state, nowUs) => BookOf(state, isin, nowUs)),
                    $"instrument {isin}"
                )
            )
            .WithSummary($"Its best {MaxLevels} levels on each side, and its last {MaxTrades} trades")
            .Produces<BookView>();

        api.MapGet("/orders", (string? firm, string? isin, string? clOrdId) =>
                venue.Control.QueryAsync((state, _) => FindOrders(state, firm, isin, clOrdId))
            )
            .WithSummary($"The newest {MaxOrders} live orders; or today's orders with a ClOrdID, live or not");

        api.MapGet("/orders/{id}", async (string id, CancellationToken stop) =>
            {
                var (identity, compIds) = await venue.Control.QueryAsync(
                    (state, _) =>
                        (
                            state.Identity!,
                            state.Market.Registry.Sessions.ConvertAll(session => session.Membership.CompId)
                        )
                );
                var history = new OrderHistory(new DiskFolder(venue.Setup.Settings.Data), identity, compIds);
                return Answers.OrNotFound(
                    history.Read(MarketCommandRoutes.NumberOf(id, identity.IdPrefix), stop),
                    $"order {id} in the journal"
                );
            })
            .WithSummary("An order's whole life, with its FIX messages")
            .Produces<OrderLife>();
    }

    private static bool Matches(Listing listing, string? search, string? segment) =>
        (string.IsNullOrEmpty(segment) || Words.Of(listing.Segment) == segment)
        && (
            string.IsNullOrEmpty(search)
            || Has(listing.Isin, search)
            || Has(listing.Name, search)
            || Has(listing.Symbol, search)
        );

    private static bool Has(string? text, string search) =>
        text?.Contains(search, StringComparison.OrdinalIgnoreCase) == true;

    private static BookView? BookOf(VenueState state, string isin, long nowUs)
    {
        var market = state.Market;
        return market.Registry.FindInstrument(isin) is not { IsListed: true } instrument
            ? null
            : new BookView(
                InstrumentView.Of(market, instrument, nowUs),
                Levels(Side.Buy),
                Levels(Side.Sell),
                [.. market.TradesOf(instrument).Take(MaxTrades).Select(entry => Describe(entry.Id, entry.Trade))]
            );

        LevelView[] Levels(Side side) =>
            [
                .. Enumerable
                    .Range(0, Math.Min(MaxLevels, instrument.Book(side).Depth))
                    .Select(rank => instrument.Book(side)[rank])
                    .Select(level => new LevelView(level.Price.Value, level.Quantity, level.Orders.Count)),
            ];

        TradeView Describe(long id, Trade trade)
        {
            var (buy, sell) =
                market.Orders[trade.FirstOrder].Side == Side.Buy
                    ? (trade.FirstOrder, trade.SecondOrder)
                    : (trade.SecondOrder, trade.FirstOrder);
            return new TradeView(
                $"{state.Identity!.IdPrefix}{id}",
                RomeTime.ToLocal(trade.TimeUs),
                trade.Price.Value,
                trade.Quantity,
                FirmOf(buy),
                FirmOf(sell),
                trade.IsCancelled
            );
        }

        string FirmOf(int handle) => market.Registry.Firms[market.Orders[handle].Firm].Name;
    }

    private static OrderView[] FindOrders(VenueState state, string? firm, string? isin, string? clOrdId)
    {
        var market = state.Market;
        var sessions = string.IsNullOrEmpty(firm)
            ? market.Registry.Sessions
            : market.Registry.FindFirm(firm)?.Sessions ?? [];
        var handles = string.IsNullOrEmpty(clOrdId)
            ? Newest(market, sessions)
            : sessions
                .Select(session =>
                    market.Ids.OrderOf(market.Ids.Find(session.Index, Encoding.Latin1.GetBytes(clOrdId)))
                )
                .Where(handle => handle != OrderStore.None);
        return
        [
            .. handles
                .Take(MaxOrdersLookedAt)
                .Select(handle => market.Orders[handle])
                .Where(order => string.IsNullOrEmpty(isin) || market.InstrumentOf(order).Listing.Isin == isin)
                .Take(MaxOrders)
                .Select(order => new OrderView(
                    $"{state.Identity!.IdPrefix}{order.Id}",
                    RecordSheet.Text(market.Ids.TextOf(order.Name)),
                    market.Registry.Sessions[order.Session].Membership.CompId,
                    market.Registry.Firms[order.Firm].Name,
                    market.InstrumentOf(order).Listing.Isin,
                    Words.Of(order.Side),
                    order.Price.ValueOrNull,
                    order.Quantity,
                    order.Filled,
                    Words.Of(order.Status),
                    order.Has(OrderFlags.Quote)
                )),
        ];
    }

    // Merges the sessions' lists from their ends.
    private static IEnumerable<int> Newest(MarketState market, List<MemberSession> sessions)
    {
        var ends = new PriorityQueue<int, int>(
            sessions
                .Where(session => session.Orders.Count > 0)
                .Select(session => (session.Orders.Last, -session.Orders.Last))
        );
        while (ends.TryDequeue(out int handle, out _))
        {
            yield return handle;
            if (market.Orders[handle].InSession.Previous is not OrderStore.None and var earlier)
                ends.Enqueue(earlier, -earlier);
        }
    }
}
