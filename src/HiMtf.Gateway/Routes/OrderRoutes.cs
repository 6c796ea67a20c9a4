using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.History;
using HiMtf.Market.Commands;

namespace HiMtf.Gateway.Routes;

/// <summary>The routes that show orders. In each search, isin may also be a symbol or a name.</summary>
internal sealed class OrderRoutes(AdminContext admin)
{
    private readonly Searches _searches = new(admin);

    public void Map(RouteGroupBuilder api, ChangeRoute.Mapper changes)
    {
        api.MapGet("/orders", ListOrdersAsync)
            .WithSummary(
                $"The newest {HistorySearch.PageLength} live orders; or the orders with a ClOrdID, refused ones too"
            )
            .ForFirms(FirmCall.Search);
        api.MapGet("/orders/today", ListAcceptedAsync)
            .WithSummary($"A day's accepted orders, newest first, {HistorySearch.PageLength} at a time")
            .ForFirms(FirmCall.Search);
        api.MapGet("/orders/refused", ListRefusedAsync)
            .WithSummary("A day's refused orders, cancels and replaces with their reasons, likewise")
            .ForFirms(FirmCall.Search);
        api.MapGet("/orders/{id}", GetOrderLifeAsync)
            .WithSummary("An order of any day, with its FIX messages")
            .Produces<OrderLife>()
            .ForFirms(FirmCall.Search);
        changes
            .Map("/orders/{id}/cancel", "Cancels one order", call => new CancelOrder(
                VenueIds.NumberOf(call["id"], admin.IdPrefix),
                call.Caller.Firm
            ))
            .ForFirms();
    }

    /// <summary>With no date, the latest day on which the ClOrdID was used.</summary>
    private static List<OrderView> FindNamed(HistorySearch history, Criteria wanted, bool hasDate)
    {
        if (hasDate)
            return history.Named(wanted);
        var days = history.DaysOf(wanted.ClOrdId!).Select(day => history.Named(wanted with { Day = day }));
        return days.FirstOrDefault(found => found.Count > 0) ?? [];
    }

    private async Task<IReadOnlyList<OrderView>> ListOrdersAsync(
        string? firm,
        string? isin,
        string? clOrdId,
        string? date,
        HttpContext http
    )
    {
        UnknownParameters.Refuse(http);
        var terms = new SearchTerms(http, date) { Firm = firm, Isin = isin };
        bool hasDate = !string.IsNullOrWhiteSpace(date);
        if (Searches.Given(clOrdId) is { } name)
            return await _searches.FindAsync(terms, (history, wanted) =>
                FindNamed(history, wanted with { ClOrdId = name }, hasDate)
            );
        if (hasDate)
            throw new BadHttpRequestException(
                "date goes with clOrdId. For all of a day's orders, see /api/orders/today."
            );
        if (!string.IsNullOrWhiteSpace(isin))
            return await _searches.FindAsync(terms, (history, wanted) =>
                history.Orders(wanted with { IsLive = true }).Items
            );

        firm = Caller.Of(http).Firm ?? Searches.Given(firm?.Trim());
        return await admin.ReadAsync((state, _) => LiveOrders.Newest(state, firm))
            ?? throw Answers.NotFound($"firm {firm}");
    }

    /// <param name="status">live or done; or nothing, for both.</param>
    private Task<Page<OrderView>> ListAcceptedAsync(
        string? firm,
        string? isin,
        string? status,
        string? date,
        string? cursor,
        HttpContext http
    )
    {
        if (status is not (null or "" or "live" or "done"))
            throw new BadHttpRequestException("status must be live or done. For the others, see /api/orders/refused.");
        bool? isLive = string.IsNullOrEmpty(status) ? null : status == "live";
        var terms = new SearchTerms(http, date, cursor) { Firm = firm, Isin = isin };
        return _searches.PageAsync(terms, (history, wanted) => history.Orders(wanted with { IsLive = isLive }));
    }

    private Task<Page<OrderView>> ListRefusedAsync(
        string? firm,
        string? isin,
        string? clOrdId,
        string? date,
        string? cursor,
        HttpContext http
    )
    {
        var terms = new SearchTerms(http, date, cursor) { Firm = firm, Isin = isin };
        string? name = Searches.Given(clOrdId);
        return _searches.PageAsync(terms, (history, wanted) => history.Refusals(wanted with { ClOrdId = name }));
    }

    private async Task<IResult> GetOrderLifeAsync(string id, HttpContext http)
    {
        long orderId = VenueIds.NumberOf(id, admin.IdPrefix);
        var found = await _searches.FindAsync(new(http, Date: null), (history, _) => history.Order(orderId));
        if (found is not var (order, frames, hasMore) || !Caller.Of(http).MaySee(order.Firm))
            throw Answers.NotFound($"order {id}");

        var (identity, compIds) = await admin.ReadAsync((state, _) => (state.Identity!, CompIdsOf(state)));
        return Results.Ok(new OrderMessages(orderId, identity, compIds).Read(admin.DataFolder, order, frames, hasMore));
    }

    private static List<string> CompIdsOf(VenueState state) =>
        state.Market.Registry.Sessions.ConvertAll(session => session.Membership.CompId);
}
