namespace HiMtf.Tests.Model;

/// <summary>The specialists' quotes.</summary>
internal sealed class QuoteDesk(Market market)
{
    public const string Accepted = "0",
        Cancelled = "1",
        Rejected = "5",
        Removed = "6",
        Expired = "7",
        NotFound = "9";

    public void Enter(Quote quote)
    {
        var session = market.SessionOf(quote.Session);
        var instrument = market.Find(quote.Isin);
        string code = market.Checks.OfQuoter(session, instrument) ?? market.Checks.OfQuote(instrument, quote);
        List<Order> sides = code is null ? [.. SideOf(Buy, quote.Bid), .. SideOf(Sell, quote.Offer)] : [];
        code ??= market.Risk.Judge(sides, instrument.QuoteSides, isNewOrder: false, isOverridden: false);
        var answer = Tell(session, quote.Id, quote.Isin, code is null ? Accepted : Rejected);
        answer.Code = code;
        if (code is not null)
            return;

        answer.Bid = quote.Bid;
        answer.Offer = quote.Offer;
        instrument.Met |= Feature.Quote;
        instrument.QuoteSides.ForEach(side => market.Ratios.CountOrder(side, side.Leaves));
        sides.ForEach(side => market.Risk.Rates.NoteAmended(side, instrument.QuoteSide(side.Side)));
        TakeOut(instrument);
        instrument.Book.AddRange(sides);
        sides.ForEach(side => market.Ratios.CountOrder(side, side.Quantity));
        if ((quote.Bid?.Price + quote.Offer?.Price) / 2 is { } mid)
        {
            instrument.Mids.Add(mid);
            instrument.LastMid = mid;
        }

        market.Matcher.EndRfe(instrument);

        Order[] SideOf(char side, Level level) => level is null ? [] : [NewSide(session, quote, side, level)];
    }

    public void Cancel(CancelQuote request)
    {
        var session = market.SessionOf(request.Session);
        var instrument = market.Find(request.Isin);
        if (market.Checks.OfQuoter(session, instrument) is { } code)
        {
            Tell(session, request.Id, request.Isin, Rejected).Code = code;
            return;
        }

        var sides = instrument.QuoteSides;
        Tell(session, request.Id, request.Isin, sides.Count > 0 ? Cancelled : NotFound);
        instrument.Met |= Feature.Quote | Feature.Cancel;
        sides.ForEach(side => market.Ratios.CountOrder(side, side.Leaves));
        TakeOut(instrument);
        market.Matcher.EndRfe(instrument);
    }

    /// <summary>The venue takes the quote out. That is no answer to an RFE, whose wait goes on.</summary>
    public void Remove(Instrument instrument, string status)
    {
        if (instrument.QuoteSides is not [var side, ..])
            return;
        instrument.Met |= Feature.Quote;
        Tell(side.Session, side.Id, instrument.Isin, status);
        TakeOut(instrument);
    }

    private static void TakeOut(Instrument instrument)
    {
        foreach (var side in instrument.QuoteSides)
        {
            side.Leaves = 0;
            side.EndedAs = "4";
            instrument.Remove(side);
        }
    }

    private Order NewSide(Session session, Quote quote, char side, Level level)
    {
        var instrument = market.Find(quote.Isin);
        return new Order
        {
            Number = market.NextNumber(),
            Arrival = market.NextNumber(),
            Session = session,
            Instrument = instrument,
            Id = quote.Id,
            Side = side,
            IsQuote = true,
            AsksFirst = quote.AsksFirst,
            Price = level.Price,
            HighestPrice = side == Sell ? Math.Max(level.Price, instrument.BestBidBesidesQuote()) : null,
            Quantity = level.Size,
            Leaves = level.Size,
            Expiry = quote.ValidUntil,
            Account = quote.Account,
            Rate = instrument.Listing.EurRate,
        };
    }

    private Report Tell(Session session, string id, string isin, string status) =>
        market.Reporter.Tell(
            session,
            new Report("AI")
            {
                Id = id,
                Isin = isin,
                Status = status,
            }
        );
}
