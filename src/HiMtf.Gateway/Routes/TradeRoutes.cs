using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>A certificate's trade needs the fair price, and a share's only a reason.</summary>
internal sealed record TradeCancelRequest(decimal? ReferencePrice = null);

/// <summary>The routes that show today's trades. A search goes in short queries, and orders go between them.</summary>
internal sealed class TradeRoutes(AdminContext admin)
{
    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        api.MapGet("/trades", ListTradesAsync)
            .WithSummary($"Today's trades, newest first, up to {Paging.PageLength} at a time")
            .Produces<TradePage>()
            .ForFirms(FirmCall.Search);
        api.MapGet("/trades/{id}", GetTradeAsync).WithSummary("One of today's trades").Produces<TradeView>().ForFirms();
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
    /// <param name="from">A time of today, such as 10:15 or 10:15:30.</param>
    /// <param name="to">Likewise. It includes the whole minute or second that it names.</param>
    private async Task<TradePage> ListTradesAsync(
        string? isin,
        string? firm,
        string? from,
        string? to,
        string? cursor,
        HttpContext http
    )
    {
        var caller = Caller.Of(http);
        var filter = await SearchFilter.ReadAsync(admin, isin, firm, caller);
        var today = await admin.ReadAsync((state, _) => state.Market.Day.Date);
        var search = new Search(filter, TimeRange.Read(today, from, to), caller);
        string? next = await Paging.RunAsync(admin, http, cursor, search);
        return new TradePage(search.Found, next) { Note = UnknownParameters.NoteOn(http) };
    }

    private async Task<IResult> GetTradeAsync(string id, HttpContext http)
    {
        long tradeId = VenueIds.NumberOf(id, admin.IdPrefix);
        var caller = Caller.Of(http);
        var trade = await admin.ReadAsync((state, _) => Find(state, tradeId, caller));
        return Answers.OrNotFound(trade, $"trade {id} today");
    }

    private static TradeView? Find(VenueState state, long tradeId, Caller caller)
    {
        if (state.Market.TradeIndexOf(tradeId) is not { } index)
            return null;
        var view = TradeView.Of(state, state.Market.Trades[index], caller);
        return view is { Buyer: null, Seller: null } ? null : view;
    }

    private sealed class Search(SearchFilter filter, TimeRange times, Caller caller) : IPagedSearch
    {
        public List<TradeView> Found { get; } = [];
        public bool IsPageFull => Found.Count == Paging.PageLength;

        public long? GoOn(VenueState state, long beforeId)
        {
            var market = state.Market;
            int index = market.FirstTradeFrom(beforeId);
            int oldest = Math.Max(0, index - Paging.RowsPerQuery);
            while (index > oldest && !IsPageFull)
            {
                index--;
                var trade = market.Trades[index];
                if (times.Contains(trade.TimeUs) && Matches(market, trade))
                    Found.Add(TradeView.Of(state, trade, caller));
            }

            return index == 0 ? null : market.Trades[index].Id;
        }

        private bool Matches(MarketState market, in Trade trade)
        {
            var first = market.Orders.Read(trade.FirstOrder);
            if (!filter.AllowsInstrument(first.Instrument))
                return false;

            return filter.AllowsFirm(first.Firm) || filter.AllowsFirm(market.Orders.Read(trade.SecondOrder).Firm);
        }
    }
}
