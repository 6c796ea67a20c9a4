using HiMtf.Engine.Sessions;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Admin;

/// <summary>The routes that show today's trades. A search goes in short queries, and orders go between them.</summary>
internal sealed class TradeRoutes(AdminContext venue)
{
    private const int PageLength = 100;
    private const int TradesPerQuery = 1_000;
    private const int QueriesPerCall = 20;

    private string IdPrefix => venue.Setup.Settings.IdPrefix();

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/trades", ListTradesAsync)
            .WithSummary($"Today's trades, newest first, up to {PageLength} at a time")
            .Produces<TradePage>()
            .ForFirms(FirmCall.Search);
        api.MapGet("/trades/{id}", GetTradeAsync).WithSummary("One of today's trades").Produces<TradeView>().ForFirms();
    }

    private async Task<IResult> ListTradesAsync(string? isin, string? firm, string? cursor, HttpContext http)
    {
        long? beforeId = string.IsNullOrEmpty(cursor) ? long.MaxValue : VenueIds.NumberOf(cursor, IdPrefix);
        if (beforeId == 0)
            return Answers.Fault(StatusCodes.Status400BadRequest, "cursor must be the next of an earlier answer.");

        var caller = Caller.Of(http);
        firm = caller.Firm ?? firm;
        var filter = await venue.Control.QueryAsync((state, _) => FilterOf(state.Market, isin, firm));
        if (!string.IsNullOrEmpty(isin) && filter.Instrument is null)
            return CommandResult.NotFound($"instrument {isin}").ToAnswer();
        if (!string.IsNullOrEmpty(firm) && filter.Firm is null)
            return CommandResult.NotFound($"firm {firm}").ToAnswer();

        List<TradeView> found = [];
        for (int query = 0; query < QueriesPerCall && found.Count < PageLength && beforeId is { } id; query++)
            beforeId = await venue.Control.QueryAsync((state, _) => Search(state, id, filter, caller, found));
        return Results.Ok(new TradePage(found, beforeId is null ? null : $"{IdPrefix}{beforeId}"));
    }

    private async Task<IResult> GetTradeAsync(string id, HttpContext http)
    {
        long tradeId = VenueIds.NumberOf(id, IdPrefix);
        var caller = Caller.Of(http);
        var trade = await venue.Control.QueryAsync((state, _) => Find(state, tradeId, caller));
        return Answers.OrNotFound(trade, $"trade {id} today");
    }

    private static TradeView? Find(VenueState state, long tradeId, Caller caller)
    {
        if (state.Market.TradeIndexOf(tradeId) is not { } index)
            return null;
        var view = TradeView.Of(state, state.Market.Trades[index], caller);
        return view is { Buyer: null, Seller: null } ? null : view;
    }

    private static Filter FilterOf(MarketState market, string? isin, string? firm) =>
        new(market.Registry.FindInstrument(isin ?? "")?.Index, market.Registry.FindFirm(firm)?.Index);

    /// <returns>The id of the oldest trade that was looked at; or null if there is none before it.</returns>
    private static long? Search(VenueState state, long beforeId, Filter filter, Caller caller, List<TradeView> found)
    {
        var market = state.Market;
        int index = market.FirstTradeFrom(beforeId);
        int oldest = Math.Max(0, index - TradesPerQuery);
        while (index > oldest && found.Count < PageLength)
        {
            index--;
            if (filter.Matches(market, market.Trades[index]))
                found.Add(TradeView.Of(state, market.Trades[index], caller));
        }

        return index == 0 ? null : market.Trades[index].Id;
    }

    private sealed record Filter(int? Instrument, ushort? Firm)
    {
        public bool Matches(MarketState market, in Trade trade)
        {
            var first = market.Orders.Read(trade.FirstOrder);
            if (Instrument is not null && first.Instrument != Instrument)
                return false;
            return Firm is null || first.Firm == Firm || market.Orders.Read(trade.SecondOrder).Firm == Firm;
        }
    }
}
