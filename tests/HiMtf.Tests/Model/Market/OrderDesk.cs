namespace HiMtf.Tests.Model;

/// <summary>Members' orders, replaces and cancels.</summary>
internal sealed class OrderDesk(Market market)
{
    public void Enter(Enter request)
    {
        var session = market.SessionOf(request.Session);
        var ticket = request.Ticket;
        string code = market.Checks.OfRfeQueue(session, ticket, replaced: null)
            ?? market.Checks.OfSender(session, request.Id)
            ?? market.Checks.OfOrder(ticket, isReplace: false);
        var order = new Order
        {
            Number = market.NextNumber(),
            Session = session,
            Instrument = market.Find(ticket.Isin),
            Side = ticket.Side,
        };
        if (MayBeOverridden(code))
        {
            order.Rate = order.Instrument.Listing.EurRate;
            Write(order, ticket);
            order.IsOverridden = market.Risk.IsOverridden(session, request.Id, order);
            code = JudgeRisk(code, order, old: null);
        }

        if (code is not null)
        {
            Reject(session, request, code);
            return;
        }

        Rename(order, request.Id);
        market.Risk.Rates.NoteNew(order);
        market.Ratios.CountOrder(order, order.Quantity);
        market.Reporter.Execution(order, "0");
        market.Matcher.Arrive(order);
    }

    public void Replace(Replace request)
    {
        var session = market.SessionOf(request.Session);
        var ticket = request.Ticket;
        var order = session.Find(request.OrigId);
        bool keepsPriority = order is not null && OnlyShrinks(order, ticket);
        string code = (keepsPriority ? null : market.Checks.OfRfeQueue(session, ticket, order))
            ?? market.Checks.OfSender(session, request.Id)
            ?? market.Checks.OfTarget(order, request.OrigId, ticket.Isin, ticket.Side)
            ?? market.Checks.OfOrder(ticket, isReplace: true);
        if (order is { IsLive: true })
            order.Instrument.Met |= Feature.Replace;
        var changed = order?.Copy();
        if (MayBeOverridden(code))
        {
            Write(changed, ticket);
            changed.IsOverridden = market.Risk.IsOverridden(session, request.Id, changed) || OnlyLowers(order, changed);
            code = JudgeRisk(code, changed, order);
        }

        if (code is not null)
        {
            Refuse(session, request.Id, request.OrigId, order, code);
            return;
        }

        market.Risk.Rates.NoteAmended(changed, order);
        string earlierId = order.Id;
        market.Ratios.CountOrder(order, order.Leaves);
        Rename(order, request.Id);
        Write(order, ticket);
        order.IsOverridden = changed.IsOverridden;
        market.Ratios.CountOrder(order, order.Leaves);
        market.Reporter.Execution(order, "5").OrigId = earlierId;
        if (order.IsLive && keepsPriority)
            return;
        order.Instrument.Remove(order);
        order.ArrivedByReplace = true;
        if (order.IsLive)
            market.Matcher.Arrive(order);
    }

    public void Cancel(Cancel request)
    {
        var session = market.SessionOf(request.Session);
        var order = session.Find(request.OrigId);
        string code = market.Checks.OfSender(session, request.Id)
            ?? market.Checks.OfTarget(order, request.OrigId, request.Isin, request.Side);
        if (order is { IsLive: true })
            order.Instrument.Met |= Feature.Cancel;
        if (code is not null)
        {
            Refuse(session, request.Id, request.OrigId, order, code);
            return;
        }

        string earlierId = order.Id;
        Rename(order, request.Id);
        market.Ratios.CountOrder(order, order.Leaves);
        market.Reporter.End(order, "4").OrigId = earlierId;
    }

    public void CancelAll(MassCancel request)
    {
        var session = market.SessionOf(request.Session);
        var answer = market.Reporter.Tell(session, new Report("r") { Id = request.Id, Status = "0" });
        answer.Code = market.Checks.OfSender(session, request.Id);
        if (market.Find(request.Isin) is { Stage: not Stage.Open })
            answer.Code ??= "MARKET_CLOSED";
        if (answer.Code is not (null or "MARKET_CLOSED"))
            return;

        var named = market
            .Instruments.Where(instrument => (request.Isin ?? instrument.Isin) == instrument.Isin)
            .SelectMany(instrument => instrument.Orders)
            .Where(order => order.Session == session && !order.IsQuote && (request.Side ?? order.Side) == order.Side)
            .ToList();
        var orders = named.FindAll(order => order.Instrument.Stage == Stage.Open);
        answer.Leaves = named.Count - orders.Count;
        if (answer.Code is not null)
            return;

        answer.Status = request.Isin is null ? "7" : "1";
        answer.Quantity = orders.Count;
        foreach (var order in orders)
        {
            order.Instrument.Met |= Feature.Cancel;
            market.Ratios.CountOrder(order, order.Leaves);
            market.Reporter.End(order, "4");
        }
    }

    private static bool OnlyShrinks(Order order, Ticket ticket)
    {
        bool isSamePrice = ticket.Price is not null && ticket.Price == order.Price;
        bool isSameValidity =
            (ticket.Validity, ticket.Expiry) == (order.Validity, order.Expiry)
            || (LastsTheDay(ticket.Validity) && LastsTheDay(order.Validity));
        return ticket.Quantity < order.Quantity && isSamePrice && isSameValidity;
    }

    private static bool LastsTheDay(char validity) => validity is Order.Day or Order.GoodTillCancel;

    private static void Rename(Order order, string id)
    {
        order.Id = id;
        order.Session.Ids[id] = order;
    }

    private static bool MayBeOverridden(string code) => code is null or "MAX_QUANTITY" or "MAX_VALUE";

    private static bool OnlyLowers(Order overridden, Order changed) =>
        overridden.IsOverridden
        && changed.Account == overridden.Account
        && changed.Quantity <= overridden.Quantity
        && changed.Quantity * changed.RiskPrice <= overridden.Quantity * overridden.RiskPrice;

    private string JudgeRisk(string code, Order order, Order old) =>
        code is not null && !order.IsOverridden
            ? code
            : market.Risk.Judge([order], old is null ? [] : [old], old is null, order.IsOverridden);

    private decimal HighestPrice(Instrument instrument, Ticket ticket)
    {
        bool hasOpenPrice = ticket.Price is null || (ticket.Side == Sell && instrument.Kind == Kind.Auction);
        decimal price = Math.Max(ticket.Price ?? 0, hasOpenPrice ? UpperLimit(instrument, ticket.Side) : 0);
        var bids = instrument
            .Orders.Where(order => order.IsBuy && ticket.Side == Sell)
            .Select(order => order.RiskPrice);
        return bids.Append(price).Max();
    }

    private decimal UpperLimit(Instrument instrument, char side)
    {
        if (instrument.Collar is not { } collar)
            return instrument.QuoteAgainst(side).Price.Value;
        decimal edge = instrument.Reference * (100 + collar) / 100;
        return edge - (edge % instrument.Tick(edge, market.Now));
    }

    private void Write(Order order, Ticket ticket)
    {
        order.Account = ticket.Account ?? order.Account;
        if (!OnlyShrinks(order, ticket))
            order.HighestPrice = HighestPrice(order.Instrument, ticket);
        order.Quantity = Math.Max(ticket.Quantity, order.Filled);
        order.Leaves = order.Quantity - order.Filled;
        order.Price = ticket.Price;
        order.LastPrice = null;
        order.Validity = ticket.Validity;
        order.Expiry = ticket.Expiry;
    }

    private void Reject(Session session, Enter request, string code) =>
        market.Reporter.Tell(
            session,
            new Report("8")
            {
                Isin = request.Ticket.Isin,
                Id = request.Id,
                ExecType = "8",
                Status = "8",
                Side = request.Ticket.Side,
                Quantity = request.Ticket.Quantity,
                Price = request.Ticket.Price,
                Code = code,
            }
        );

    private void Refuse(Session session, string id, string origId, Order order, string code)
    {
        if (order is not null && code is not ("DUPLICATE_ORDER" or "THROTTLE"))
            session.RefusedIds[id] = order;
        bool isOrdersOwnId = order is null || session.Ids.GetValueOrDefault(origId) == order;
        market.Reporter.Tell(
            session,
            new Report("9")
            {
                Id = id,
                OrigId = isOrdersOwnId ? origId : order.Id,
                OrderId = order?.Number ?? 0,
                Status = order?.Status ?? "8",
                Code = code,
            }
        );
    }
}
