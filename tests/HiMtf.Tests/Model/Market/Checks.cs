namespace HiMtf.Tests.Model;

/// <summary>Each check gives the first reject code that applies, or null.</summary>
internal sealed class Checks(Market market)
{
    /// <summary>Whether the firm has too many orders waiting that could each start an RFE.</summary>
    /// <param name="replaced">It gives up its own place.</param>
    public string OfRfeQueue(Session session, Ticket ticket, Order replaced)
    {
        var instrument = market.Find(ticket.Isin);
        if (instrument?.RfeEnds is null || !CouldAsk(ticket.Side, ticket.Price))
            return null;
        int waiting = instrument.Waiting.Count(order =>
            order != replaced && order.Session.Firm == session.Firm && CouldAsk(order.Side, order.Price)
        );
        return waiting >= market.Terms.MaxRfeOrders ? "THROTTLE" : null;

        bool CouldAsk(char side, decimal? price) =>
            instrument.QuoteAgainst(side) is { AsksFirst: true } quote && (price is null || quote.Accepts(price.Value));
    }

    /// <summary>The id is used up, whatever the answer.</summary>
    public string OfSender(Session session, string id)
    {
        if (!session.Ids.TryAdd(id, null))
            return "DUPLICATE_ORDER";
        return market.SuspendedFirms.Contains(session.Firm) ? "NOT_PERMITTED" : null;
    }

    public string OfTarget(Order order, string origId, string isin, char side)
    {
        if (market.Find(isin) is null)
            return "UNKNOWN_INSTRUMENT";
        if (order is null || order.Instrument.Isin != isin || order.Side != side)
            return "UNKNOWN_ORDER";
        if (!order.IsLive)
            return "TOO_LATE";
        if (order.Id != origId && order.Session.Ids.GetValueOrDefault(origId) == order)
            return "UNKNOWN_ORDER";
        return order.Instrument.Stage == Stage.Open ? null : "MARKET_CLOSED";
    }

    public string OfOrder(Ticket ticket, bool isReplace)
    {
        var instrument = market.Find(ticket.Isin);
        if (instrument is null)
            return "UNKNOWN_INSTRUMENT";
        if (instrument.Stage != Stage.Open)
            return "MARKET_CLOSED";
        if (instrument.IsHalted)
            return "HALTED";
        if (isReplace && instrument.Kind == Kind.Auction)
            return "NOT_MODIFIABLE";
        decimal? price = ticket.Price ?? instrument.QuoteAgainst(ticket.Side)?.Price;
        if (price is null)
            return "ORDER_TYPE";
        if (!IsOffered(instrument, ticket))
            return "VALIDITY";
        return OfSize(instrument, price.Value, ticket.Quantity, isLimit: ticket.Price is not null);
    }

    public string OfQuoter(Session session, Instrument instrument)
    {
        if (market.SuspendedFirms.Contains(session.Firm) || session.Terms.Role != "specialist")
            return "NOT_PERMITTED";
        if (instrument is null)
            return "UNKNOWN_INSTRUMENT";
        return instrument.Listing.Specialist == session.Firm ? null : "NOT_PERMITTED";
    }

    public string OfQuote(Instrument instrument, Quote quote)
    {
        if (instrument.Stage is not (Stage.PreTrading or Stage.Open))
            return "MARKET_CLOSED";
        if (quote.ValidUntil <= market.Now)
            return "VALIDITY";
        string[] codes = [OfSide(instrument, quote.Bid), OfSide(instrument, quote.Offer)];
        string[] order = ["LOT", "TICK", "PRICE_COLLAR", "MAX_QUANTITY", "MAX_VALUE"];
        if (Array.Find(order, codes.Contains) is { } code)
            return code;
        if (quote.Bid is null || quote.Offer is null)
            return null;

        decimal width = quote.Offer.Price - quote.Bid.Price;
        bool isLifted = market.ExceptionalFirms.Overlaps(["", instrument.Listing.Specialist]);
        bool isTooWide = !isLifted && width * 100 > quote.Offer.Price * instrument.Spread;
        return width <= 0 || isTooWide ? "SPREAD" : null;
    }

    private string OfSide(Instrument instrument, Level side) =>
        side is null ? null : OfSize(instrument, side.Price, side.Size, isLimit: true);

    private string OfSize(Instrument instrument, decimal price, long quantity, bool isLimit)
    {
        decimal cap = instrument.MaxValue;
        if (quantity <= 0 || quantity % instrument.Listing.Lot != 0)
            return "LOT";
        if (isLimit && (price <= 0 || price % instrument.Tick(price, market.Now) != 0))
            return "TICK";
        if (isLimit && !instrument.IsInsideCollar(price))
            return "PRICE_COLLAR";
        if (quantity > 10_000_000 || (instrument.Kind == Kind.Certificate && quantity * instrument.Reference > cap))
            return "MAX_QUANTITY";
        return price * quantity > cap ? "MAX_VALUE" : null;
    }

    private bool IsOffered(Instrument instrument, Ticket ticket)
    {
        var today = market.Now.Date;
        var expiry = ticket.Expiry.GetValueOrDefault();
        return (instrument.Kind, ticket.Validity) switch
        {
            (_, Order.Day) => true,
            (Kind.Certificate, Order.Dated) => expiry > market.Now && expiry <= today + instrument.Hours.End,
            (Kind.Certificate, _) => true,
            (Kind.Aim, Order.Dated) => expiry >= today && expiry <= today.AddDays(30),
            (Kind.Aim, Order.ImmediateOrCancel or Order.FillOrKill) => true,
            (Kind.Auction, Order.Dated) => expiry >= today
                && expiry <= today.AddDays(60)
                && market.Calendar.IsAuctionDay(expiry),
            _ => false,
        };
    }
}
