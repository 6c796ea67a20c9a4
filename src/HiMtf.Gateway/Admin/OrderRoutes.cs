using System.Text;
using HiMtf.Engine.Sessions;
using HiMtf.Gateway.Exports;
using HiMtf.Journal.Storage;
using HiMtf.Market.Commands;
using HiMtf.Market.Members;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Admin;

/// <summary>The routes that show orders. New orders wait during a search, so it looks at only so many.</summary>
internal sealed class OrderRoutes(AdminContext venue)
{
    private const int MaxOrders = 100;
    private const int MaxOrdersLookedAt = 20_000;

    public void Map(RouteGroupBuilder api)
    {
        api.MapGet("/orders", ListOrdersAsync)
            .WithSummary($"The newest {MaxOrders} live orders; or today's orders with a ClOrdID, live or not")
            .ForFirms(FirmCall.Search);
        api.MapGet("/orders/{id}", GetOrderLifeAsync)
            .WithSummary("An order's whole life, with its FIX messages")
            .Produces<OrderLife>()
            .ForFirms(FirmCall.Search);
        api.MapChange("/orders/{id}/cancel", "Cancels one order", CancelAsync).ForFirms();
    }

    private Task<OrderView[]> ListOrdersAsync(string? firm, string? isin, string? clOrdId, HttpContext http)
    {
        var caller = Caller.Of(http);
        return venue.Control.QueryAsync((state, _) => FindOrders(state, caller.Firm ?? firm, isin, clOrdId, caller));
    }

    private async Task<IResult> GetOrderLifeAsync(string id, HttpContext http)
    {
        var (identity, compIds) = await venue.Control.QueryAsync((state, _) => (state.Identity!, CompIdsOf(state)));
        long orderId = VenueIds.NumberOf(id, identity.IdPrefix);
        var history = new OrderHistory(new DiskFolder(venue.Setup.Settings.Data), identity, compIds);
        if (Caller.Of(http).Firm is not { } firm)
            return Answers.OrNotFound(history.Read(orderId, http.RequestAborted), $"order {id} in the journal");

        // The journal names only sessions, which can move between firms. The state knows whose an order is.
        var own = await venue.Control.QueryAsync((state, _) => FindOwnSessions(state.Market, firm, orderId));
        if (own is null || history.Read(orderId, http.RequestAborted) is not { } life)
            return CommandResult.NotFound($"order {id} today").ToAnswer();
        return Results.Ok(life with { Messages = [.. life.Messages.Where(message => own.Contains(message.Session))] });
    }

    private Task<IResult> CancelAsync(string id, HttpContext http)
    {
        ChangeEnvelope.RequireOnlyReason(http);
        long orderId = VenueIds.NumberOf(id, venue.Setup.Settings.IdPrefix());
        var cancel = new CancelOrder(orderId, Caller.Of(http).Firm);
        return venue.Control.ExecuteAsync(cancel, http.ActorOf()).ToAnswerAsync();
    }

    /// <returns>The firm's CompIDs; or null unless the order is the firm's, and is live or was so today.</returns>
    private static HashSet<string>? FindOwnSessions(MarketState market, string firmName, long orderId)
    {
        var firm = market.Registry.FindFirm(firmName);
        int handle = market.Orders.Find(orderId);
        if (firm is null || handle == OrderStore.None || market.Orders.Read(handle).Firm != firm.Index)
            return null;
        return [.. firm.Sessions.Select(session => session.Membership.CompId)];
    }

    private static List<string> CompIdsOf(VenueState state) =>
        state.Market.Registry.Sessions.ConvertAll(session => session.Membership.CompId);

    private static OrderView[] FindOrders(VenueState state, string? firm, string? isin, string? clOrdId, Caller caller)
    {
        var market = state.Market;
        var sessions = SessionsOf(market, firm);
        var handles = string.IsNullOrEmpty(clOrdId) ? Newest(market, sessions) : Named(market, sessions, clOrdId);
        var orders = handles.Take(MaxOrdersLookedAt).Select(handle => market.Orders[handle]);

        // A session that has moved still has the ids of the orders that it sent for its old firm.
        orders = orders.Where(order => caller.MaySee(market.Registry.Firms[order.Firm].Name));
        if (!string.IsNullOrEmpty(isin))
            orders = orders.Where(order => market.InstrumentOf(order).Listing.Isin == isin);
        return [.. orders.Take(MaxOrders).Select(order => ViewOf(state, order))];
    }

    private static List<MemberSession> SessionsOf(MarketState market, string? firm)
    {
        if (string.IsNullOrEmpty(firm))
            return market.Registry.Sessions;
        return market.Registry.FindFirm(firm)?.Sessions ?? [];
    }

    // Merges the sessions' lists from their ends. The queue gives its lowest priority first, hence the minus.
    private static IEnumerable<int> Newest(MarketState market, List<MemberSession> sessions)
    {
        var ends = new PriorityQueue<int, int>();
        foreach (var session in sessions.Where(session => session.Orders.Count > 0))
            ends.Enqueue(session.Orders.Last, -session.Orders.Last);

        while (ends.TryDequeue(out int handle, out _))
        {
            yield return handle;
            int earlier = market.Orders[handle].InSession.Previous;
            if (earlier != OrderStore.None)
                ends.Enqueue(earlier, -earlier);
        }
    }

    private static IEnumerable<int> Named(MarketState market, List<MemberSession> sessions, string clOrdId)
    {
        byte[] id = Encoding.Latin1.GetBytes(clOrdId);
        foreach (var session in sessions)
        {
            int handle = market.Ids.OrderOf(market.Ids.Find(session.Index, id));
            if (handle != OrderStore.None)
                yield return handle;
        }
    }

    private static OrderView ViewOf(VenueState state, Order order)
    {
        var market = state.Market;
        return new OrderView(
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
        );
    }
}
