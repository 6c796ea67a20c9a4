using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Routes;

/// <summary>The routes that show orders. In each search, isin may also be a symbol or a name.</summary>
internal sealed class OrderRoutes(AdminContext admin, RefusedOrders refused)
{
    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        api.MapGet("/orders", ListOrdersAsync)
            .WithSummary(
                $"The newest {Paging.PageLength} live orders; or today's orders with a ClOrdID, refused ones too"
            )
            .ForFirms(FirmCall.Search);
        api.MapGet("/orders/today", ListTodayAsync)
            .WithSummary($"Today's accepted orders, newest first, up to {Paging.PageLength} at a time")
            .ForFirms(FirmCall.Search);
        api.MapGet("/orders/refused", ListRefusedAsync)
            .WithSummary("Today's refused orders, cancels and replaces with their reasons, likewise")
            .ForFirms(FirmCall.Search);

        api.MapGet("/orders/{id}", GetOrderLifeAsync)
            .WithSummary("An order's whole life, with its FIX messages")
            .Produces<OrderLife>()
            .ForFirms(FirmCall.Search);
        changes
            .Map("/orders/{id}/cancel", "Cancels one order", call => new CancelOrder(
                VenueIds.NumberOf(call["id"], admin.IdPrefix),
                call.Caller.Firm
            ))
            .ForFirms();
    }

    private async Task<IEnumerable<OrderView>> ListOrdersAsync(
        string? firm,
        string? isin,
        string? clOrdId,
        HttpContext http
    )
    {
        var caller = Caller.Of(http);
        if (await SearchFilter.FindAsync(admin, isin, firm, caller) is not { Unknown: null } filter)
            return [];

        if (string.IsNullOrEmpty(clOrdId))
            return await FindLiveAsync(filter, http);

        var search = new OrderSearch(filter);

        var accepted = await admin.ReadAsync((state, _) => search.FindNamed(state, clOrdId));
        return [.. accepted, .. (await refused.FindAsync(filter, clOrdId, long.MaxValue)).Items];
    }

    private async Task<List<OrderView>> FindLiveAsync(SearchFilter filter, HttpContext http)
    {
        var search = new OrderSearch(filter, isLive: true);
        if (filter.Instrument is null)
            return await admin.ReadAsync((state, _) => search.FindNewestLive(state));

        await Paging.RunAsync(admin, http, cursor: null, search);
        return search.Found;
    }

    /// <param name="status">live or done; or nothing, for both.</param>
    private async Task<OrderPage> ListTodayAsync(
        string? firm,
        string? isin,
        string? status,
        string? cursor,
        HttpContext http
    )
    {
        if (status is not (null or "" or "live" or "done"))
            throw new BadHttpRequestException("status must be live or done. For the others, see /api/orders/refused.");

        var caller = Caller.Of(http);
        var filter = await SearchFilter.ReadAsync(admin, isin, firm, caller);
        var search = new OrderSearch(filter, isLive: string.IsNullOrEmpty(status) ? null : status == "live");
        string? next = await Paging.RunAsync(admin, http, cursor, search);
        return new OrderPage(search.Found, next) { Note = UnknownParameters.NoteOn(http) };
    }

    private async Task<OrderPage> ListRefusedAsync(
        string? firm,
        string? isin,
        string? clOrdId,
        string? cursor,
        HttpContext http
    )
    {
        var caller = Caller.Of(http);
        var filter = await SearchFilter.ReadAsync(admin, isin, firm, caller);
        long beforeNumber = Paging.ReadCursor(cursor, prefix: "");
        string? named = string.IsNullOrEmpty(clOrdId) ? null : clOrdId;
        var page = await refused.FindAsync(filter, named, beforeNumber);
        return UnknownParameters.NoteOn(http) is { } note ? page with { Note = $"{note} {page.Note}".TrimEnd() } : page;
    }

    private async Task<IResult> GetOrderLifeAsync(string id, HttpContext http)
    {
        var (identity, compIds) = await admin.ReadAsync((state, _) => (state.Identity!, CompIdsOf(state)));
        long orderId = VenueIds.NumberOf(id, identity.IdPrefix);
        var history = new OrderHistory(admin.DataFolder, identity, compIds);
        if (Caller.Of(http).Firm is not { } firm)
            return Answers.OrNotFound(history.Read(orderId, http.RequestAborted), $"order {id} in the journal");

        // The journal names only sessions, which can move between firms. The state knows whose an order is.
        bool isOwn = await admin.ReadAsync((state, _) => IsOwn(state.Market, firm, orderId));
        if (!isOwn || history.Read(orderId, http.RequestAborted) is not { } life)
            return CommandResult.NotFound($"order {id} today").ToFault();
        return Results.Ok(life);
    }

    /// <summary>Whether the order is the firm's, and is live or was so today.</summary>
    private static bool IsOwn(MarketState market, string firmName, long orderId)
    {
        var firm = market.Registry.FindFirm(firmName);
        int handle = market.Orders.Find(orderId);
        return handle != OrderStore.None && market.Orders.Read(handle).Firm == firm?.Index;
    }

    private static List<string> CompIdsOf(VenueState state) =>
        state.Market.Registry.Sessions.ConvertAll(session => session.Membership.CompId);
}
