using HiMtf.Market.Orders;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.State;

namespace HiMtf.Gateway.Records;

/// <summary>When an order came, and since when it ranks. Zero is unknown, or none.</summary>
internal readonly record struct OrderTimes(long ReceivedUs, long PriorityUs);

/// <summary>An event with all that the order record says of it.</summary>
/// <param name="Event">What happened.</param>
/// <param name="Member">The session, as it was configured then.</param>
/// <param name="Listing">Null for a refused order that named no known instrument.</param>
/// <param name="Day">The calendar and hours in force.</param>
internal sealed record OrderRow(OrderEvent Event, Membership Member, Listing? Listing, TradingDay Day) : RecordRow
{
    // Most columns read it, and it is too large to copy for each.
    private readonly Execution _execution = Event.Execution;

    public required string IdPrefix { get; init; }

    public required long Sequence { get; init; }

    public required long EventId { get; init; }

    public required OrderTimes Times { get; init; }

    public string? Mic { get; init; }

    public Phase? Phase { get; init; }

    public IndicativeAuction Indicative { get; init; }

    public override RecordTable Table => RecordTable.Orders;

    public override Subjects Subjects => new(Execution.TimeUs, Event.Isin, Member.Firm);

    public ref readonly Execution Execution => ref _execution;

    public MifidDetails Details => Event.Details;

    public bool IsTrade => Execution.TradeId != 0;

    public bool IsAuction => Listing?.Segment == Segment.OrderDriven;

    /// <summary>RTS 24 wants an id for a refused order too, and the market gives it none.</summary>
    public object OrderId => IsRefused ? $"{IdPrefix}R{EventId}" : Prefixed(Execution.OrderId);

    public object? TradeId => IsTrade ? Prefixed(Execution.TradeId) : null;

    /// <summary>Null if a refused order had none that could be held.</summary>
    public long? Quantity => IsRefused && Execution.Quantity == 0 ? null : Execution.Quantity;

    public string? ReceivedOn => Times.ReceivedUs == 0 ? null : DateOf(Times.ReceivedUs).ToString("O", null);

    /// <summary>The end of the order's validity; or zero.</summary>
    public long ValidUntilUs =>
        Execution.Validity switch
        {
            Validity.Day when IsAuction => AuctionEndUs(),
            Validity.Day => Day.EndUs - 1,
            Validity.GoodTillCancel when Listing?.Segment == Segment.HiCert => Day.EntryOf(Listing).EndUs,
            Validity.Dated when Expiry.IsInstant(Execution.Expiry) => Execution.Expiry,
            Validity.Dated when Execution.Expiry != 0 => RomeTime.ToUs(Expiry.ToDate(Execution.Expiry).AddDays(1)) - 1,
            _ => 0,
        };

    private bool IsRefused => Execution.Type == ExecType.Rejected;

    private object Prefixed(long id) => IdPrefix.Length == 0 ? id : $"{IdPrefix}{id}";

    // A time zone's rules are slow to ask, and the day is at least 23 hours long.
    private DateOnly DateOf(long timeUs) =>
        Day.EndUs - timeUs is > 0 and <= 23 * 60 * RomeTime.UsPerMinute ? Day.Date : RomeTime.DateOf(timeUs);

    private long AuctionEndUs()
    {
        bool hasMissedToday = IsRefused && Execution.TimeUs >= Day.Auction.StartUs;
        return RomeTime.ToUs(hasMissedToday ? Day.NextAuctionDay : Day.ComingAuctionDay, Day.AuctionEnd);
    }
}
