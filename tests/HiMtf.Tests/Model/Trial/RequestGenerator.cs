namespace HiMtf.Tests.Model;

/// <summary>Members' requests: on so few prices that they meet, and now and then at a limit or wrong.</summary>
internal sealed class RequestGenerator(Market market, Dice dice)
{
    private readonly List<Order> _seen = [];
    private int _lastId;

    /// <summary>The gap between the prices that are commonly used.</summary>
    public static decimal GridOf(Instrument instrument) =>
        instrument.Isin switch
        {
            Protected => 1,
            Bull => 2,
            Aim => 0.1m,
            _ => 1,
        };

    public Step Enter(Instrument instrument)
    {
        var session = dice.AnyOf(market.Sessions);
        var ticket = Ticket(instrument, dice.Any(Buy, Sell));
        if (dice.OneIn(300))
            ticket = ticket with { Isin = Bcp, Validity = Order.Day, Expiry = null };
        return new Enter(session.CompId, NextId(session), ticket);
    }

    public Step Replace(Instrument instrument)
    {
        if (Target(instrument) is not { } order)
            return Enter(instrument);
        string isin = order.Instrument.Isin;
        var same = new Ticket(isin, order.Side, order.Quantity, order.Price, order.Validity, order.Expiry);
        var fresh = Ticket(order.Instrument, order.Side);
        long lot = order.Instrument.Listing.Lot;
        var ticket = dice.Between(0, 7) switch
        {
            0 or 1 => same with { Quantity = Math.Max(0, order.Quantity - lot) },
            2 => same with { Quantity = Math.Max(0, order.Filled + (lot * dice.Between(-1, 2))) },
            3 => same with { Quantity = fresh.Quantity },
            4 or 5 => same with { Price = fresh.Price },
            6 => fresh with { Price = order.Price },
            _ => fresh,
        };
        return new Replace(order.Session.CompId, NextId(order.Session), order.Id, ticket);
    }

    public Step Cancel(Instrument instrument)
    {
        if (Target(instrument) is not { } order)
            return Enter(instrument);
        var session = dice.OneIn(40) ? dice.AnyOf(market.Sessions) : order.Session;
        char side = dice.OneIn(40) ? dice.Any(Buy, Sell) : order.Side;
        return new Cancel(session.CompId, NextId(session), order.Id, order.Instrument.Isin, side);
    }

    public Step MassCancel(Instrument instrument)
    {
        var session = dice.AnyOf(market.Sessions);
        string isin = dice.Any(instrument.Isin, null);
        return new MassCancel(session.CompId, NextId(session), isin, dice.Any<char?>(Buy, Sell, null));
    }

    public Step Quote(Instrument instrument)
    {
        decimal grid = GridOf(instrument);
        decimal bid = Price(instrument, Buy);
        decimal offer = bid + (grid * dice.Any(1, 1, 1, 2, 2, 2, 3, 4, dice.Between(0, 6)));
        int sides = dice.Between(0, 11);
        return new Quote(
            Quoter(),
            $"q{++_lastId}",
            instrument.Isin,
            sides == 0 ? null : new Level(bid, Math.Max(Quantity(instrument), 1)),
            sides == 1 ? null : new Level(offer, Math.Max(Quantity(instrument), 1))
        )
        {
            AsksFirst = !dice.OneIn(3),
            ValidUntil = dice.OneIn(6) ? Soon() : null,
        };
    }

    public Step CancelQuote(Instrument instrument) => new CancelQuote(Quoter(), $"q{++_lastId}", instrument.Isin);

    private string Quoter() => dice.OneIn(100) ? dice.AnyOf(market.Sessions).CompId : "SPECQUOTE";

    private string NextId(Session session)
    {
        bool isRepeat = dice.OneIn(100) && _seen.Count > 0;
        return isRepeat && dice.AnyOf(_seen) is var order && order.Session == session ? order.Id : $"o{++_lastId}";
    }

    /// <summary>Mostly a live order, and a waiting one by preference.</summary>
    private Order Target(Instrument instrument)
    {
        if (dice.OneIn(15))
            return dice.AnyOf(_seen);
        var order = dice.AnyOf(instrument.Waiting.Count > 0 && dice.OneIn(2) ? instrument.Waiting : instrument.Book);
        if (order is null or { IsQuote: true })
            return null;
        _seen.Add(order);
        if (_seen.Count > 20)
            _seen.RemoveAt(0);
        return order;
    }

    private Ticket Ticket(Instrument instrument, char side)
    {
        char validity =
            instrument.Kind == Kind.Auction && !dice.OneIn(20)
                ? dice.Any(Order.Day, Order.Dated)
                : dice.Any<char>("000001663344");
        bool isMarketToLimit = dice.OneIn(instrument.Kind == Kind.Certificate ? 7 : 100);
        decimal? price = isMarketToLimit ? null : Price(instrument, side);
        DateTime? expiry = validity == Order.Dated ? Expiry(instrument) : null;
        return new Ticket(instrument.Isin, side, Quantity(instrument), price, validity, expiry);
    }

    private DateTime Expiry(Instrument instrument)
    {
        var today = market.Now.Date;
        if (instrument.Kind == Kind.Certificate)
            return dice.OneIn(8) ? today + instrument.Hours.End + TimeSpan.FromSeconds(dice.Between(-1, 1)) : Soon();
        var day = today.AddDays(dice.Any(-1, 0, 0, 1, 2, 3, 7, 10, 30, 31, dice.Between(53, 61)));
        return instrument.Kind == Kind.Aim || dice.OneIn(8) ? day : market.Calendar.AuctionAfter(day.AddDays(-1));
    }

    private DateTime Soon() => market.Now.AddMilliseconds(dice.Any(0, 200, 400, 600, 1_000, 5_000, 120_000, 600_000));

    private long Quantity(Instrument instrument)
    {
        long lot = instrument.Listing.Lot;
        if (!dice.OneIn(150))
            return lot * dice.Between(1, 6);
        long most = (long)(instrument.MaxValue / instrument.Reference) / lot * lot;
        return dice.Any(0, lot + 1, most, most + lot, 10_000_000 + lot);
    }

    private decimal Price(Instrument instrument, char side)
    {
        decimal grid = GridOf(instrument);
        decimal centre = instrument.Kind == Kind.Certificate ? instrument.Dynamic : instrument.Reference;
        int away = dice.Between(-2, 2) + dice.Between(-1, 2) + (dice.OneIn(12) ? dice.Between(-6, 6) : 0);
        decimal price = grid * Math.Max(1, Math.Round(centre / grid) + (side == Buy ? -away : away));
        if (!dice.OneIn(12))
            return price;
        if (dice.OneIn(2) && instrument.Collar is { } collar)
            price = Math.Max(grid, instrument.Reference * (100 + dice.Any(collar, -collar)) / 100);
        decimal tick = instrument.Tick(price, market.Now);
        return tick * (Math.Round(price / tick) + dice.Any(-1, 0, 0, 1, 1, 0.5m));
    }
}
