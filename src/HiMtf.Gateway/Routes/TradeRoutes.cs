using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Routes;

/// <summary>A certificate's trade needs the fair price, and a share's only a reason.</summary>
internal sealed record TradeCancelRequest(decimal? ReferencePrice = null);

internal sealed class TradeRoutes(AdminContext admin)
{
    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        api.MapGet("/trades", ListTradesAsync)
            .WithSummary($"A day's trades, newest first, {HistorySearch.PageLength} at a time")
            .ForFirms(FirmCall.Search);
        api.MapGet("/trades/{id}", GetTradeAsync).WithSummary("One trade of any day").Produces<TradeView>().ForFirms();
        changes.Map(
            "/trades/{id}/cancel",
            "Cancels a certificate's trade, given a fair price; or a share's, given a reason",
            new RecordBody<TradeCancelRequest> { IsOptional = true },
            (call, body) =>
                new CancelTrade(
                    VenueIds.NumberOf(call["id"], admin.IdPrefix),
                    body.ReferencePrice,
                    call.Reason is not null
                )
        );
    }

    /// <param name="isin">An ISIN, a symbol or a name.</param>
    /// <param name="from">A time of the day, such as 10:15 or 10:15:30.</param>
    /// <param name="to">Likewise. It includes the whole minute or second that it names.</param>
    private async Task<Page<TradeView>> ListTradesAsync(
        string? isin,
        string? firm,
        string? date,
        string? from,
        string? to,
        string? cursor,
        HttpContext http
    )
    {
        var terms = new SearchTerms(http, date, cursor)
        {
            Firm = firm,
            Isin = isin,
            From = from,
            To = to,
        };
        var page = await new Searches(admin).PageAsync(terms, (history, wanted) => history.Trades(wanted));
        return page.Select(trade => trade.AsSeenBy(Caller.Of(http).MaySee));
    }

    private async Task<IResult> GetTradeAsync(string id, HttpContext http)
    {
        long tradeId = VenueIds.NumberOf(id, admin.IdPrefix);
        var trade = await new Searches(admin).FindAsync(new(http, Date: null), (history, _) => history.Trade(tradeId));
        var view = trade?.AsSeenBy(Caller.Of(http).MaySee);
        return Answers.OrNotFound(view is { Buyer: null, Seller: null } ? null : view, $"trade {id}");
    }
}
