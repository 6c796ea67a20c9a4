using HiMtf.Market.Orders;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Rules;

namespace HiMtf.Market;

/// <summary>The gateway's own pre-trade checks for one instrument, to run before you send an order.</summary>
/// <remarks>
/// It knows the rules, and nothing of a running venue: no halt, used id, rate limit or risk limit. The rule tables
/// are dated, so each question takes a time, from the year 2000 to 2199. Any thread may ask.
/// </remarks>
public sealed class PreTradeChecker
{
    private const int FirstYear = 2000;
    private const int LastYear = 2199;

    private readonly Listing _listing;
    private readonly Rulebook _rulebook;
    private volatile InstrumentRules? _lastRules;

    /// <summary>Makes the checks for an instrument, from the built-in rule tables.</summary>
    /// <param name="instrument">Its terms.</param>
    /// <param name="holidays">The venue's closures beyond weekends and those of every year.</param>
    /// <param name="validForAuctionOnAuctionDayOnly">Whether the venue has that setting on.</param>
    /// <exception cref="ArgumentException">The venue could not list such an instrument.</exception>
    public PreTradeChecker(
        ListedInstrument instrument,
        IEnumerable<DateOnly>? holidays = null,
        bool validForAuctionOnAuctionDayOnly = false
    )
    {
        ArgumentNullException.ThrowIfNull(instrument);
        string faults = string.Join(' ', instrument.FindFaults());
        if (faults.Length > 0)
            throw new ArgumentException(faults, nameof(instrument));

        var settings = new MarketSettings { ValidForAuctionOnAuctionDayOnly = validForAuctionOnAuctionDayOnly };
        _listing = instrument.ToListing();
        _rulebook = new Rulebook([_listing], Members: [], [.. holidays ?? []], BuiltInTables.Tables, settings);
    }

    /// <summary>The verdict and the reason that the venue would give an order which reached it at this time.</summary>
    public OrderVerdict Check(LimitOrder order, DateTimeOffset time)
    {
        ArgumentNullException.ThrowIfNull(order);
        var rules = RulesAt(time);
        var request = order.ToRequest(RomeTime.ToUs(time));
        var code = PreTradeChecks.CheckOrder(request, rules);
        if (code == RejectCode.None)
            return new OrderVerdict(code.Name(), "");

        var reason = PreTradeChecks.ExplainOrder(request, rules, new Reason().For(code));
        return new OrderVerdict(code.Name(), reason.Explanation);
    }

    /// <summary>The tick of the range in which a price lies.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The price is negative, or over 1,000,000,000.</exception>
    public decimal TickAt(decimal price, DateTimeOffset time)
    {
        // A range of certificates includes its upper bound, and one of shares its lower.
        bool isCertificate = _listing.Segment == Segment.HiCert;
        var rounding = isCertificate ? MidpointRounding.ToPositiveInfinity : MidpointRounding.ToNegativeInfinity;
        return RulesAt(time).Ticks.TickAt(Round(price, rounding)).Value;
    }

    /// <summary>The lowest and highest prices that the venue takes; or (0, 0) if its collar holds none.</summary>
    public (decimal Low, decimal High) Limits(DateTimeOffset time)
    {
        var limits = RulesAt(time).Limits;
        return limits.IsEmpty ? (0, 0) : (limits.Low.Value, limits.High.Value);
    }

    /// <summary>
    /// The nearest prices that the venue takes, at or below a price and at or above it. They are on the tick and inside
    /// the collar, so either is null where the collar leaves none.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The price is negative, or over 1,000,000,000.</exception>
    public (decimal? Below, decimal? Above) NearestPrices(decimal price, DateTimeOffset time)
    {
        var rules = RulesAt(time);
        var limits = rules.Limits;
        var down = rules.Ticks.RoundDown(Round(price, MidpointRounding.ToNegativeInfinity));
        var up = rules.Ticks.RoundUp(Round(price, MidpointRounding.ToPositiveInfinity));
        var below = down > limits.High ? limits.High : down;
        var above = up < limits.Low ? limits.Low : up;
        return (limits.Contains(below) ? below.Value : null, limits.Contains(above) ? above.Value : null);
    }

    /// <summary>When the book next uncrosses, with Rome's offset; or null in a segment that has no auction.</summary>
    public DateTimeOffset? NextAuction(DateTimeOffset time)
    {
        var day = RulesAt(time).Day;
        if (_listing.Segment != Segment.OrderDriven)
            return null;

        bool isStillToday = day.IsAuctionDay && RomeTime.ToUs(time) < day.Auction.StartUs;
        long startUs = (isStillToday ? day : new TradingDay(_rulebook, day.NextAuctionDay)).Auction.StartUs;
        var local = RomeTime.ToLocal(startUs);
        return new DateTimeOffset(local, local - RomeTime.ToUtc(startUs));
    }

    private static Price Round(decimal price, MidpointRounding rounding) =>
        Price.Exactly(decimal.Round(price, Price.Decimals, rounding), nameof(price));

    private InstrumentRules RulesAt(DateTimeOffset time)
    {
        if (time.Year is < FirstYear or > LastYear)
            throw new ArgumentOutOfRangeException(nameof(time), time, $"It must be from {FirstYear} to {LastYear}.");

        var date = RomeTime.DateOf(RomeTime.ToUs(time));
        if (_lastRules is { } last && last.Day.Date == date)
            return last;

        var terms = new InstrumentTerms { Reference = Price.From(_listing.ReferencePrice) };
        var rules = new InstrumentRules(_listing, terms, new TradingDay(_rulebook, date));
        _lastRules = rules;
        return rules;
    }
}
