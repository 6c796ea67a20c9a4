using System.Runtime.InteropServices;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

/// <summary>Where a live order is.</summary>
internal enum Place : byte
{
    /// <summary>In no book or queue.</summary>
    None = 0,

    /// <summary>That is where an order is while it is being matched.</summary>
    MatchNow = None,
    Book,

    /// <summary>
    /// Waiting, in order of arrival, for a request for execution to end, or a halt that came between.
    /// </summary>
    Queue,

    /// <summary>At the head of that queue, having started the request.</summary>
    QueueHead,
}

[Flags]
internal enum OrderFlags : byte
{
    None = 0,

    /// <summary>It is one side of a specialist's quote.</summary>
    Quote = 1,
    AsksForRfe = 2,

    /// <summary>It has started a request for execution since it last arrived.</summary>
    HadRfe = 4,

    /// <summary>An execution report has named this side of a quote, so the next needs an id of its own.</summary>
    Reported = 8,

    /// <summary>A mass cancel has selected it. It trades no more, and a coming step will cancel it.</summary>
    MassCancelled = 16,

    /// <summary>Likewise in format 2, because its session has lost its connection.</summary>
    Disconnected = 32,

    /// <summary>Its cancel came while the book was frozen. It goes after the uncrossing.</summary>
    GoesAfterAuction = 64,

    /// <summary>The operator has let it pass the limits on size and risk.</summary>
    Overridden = 128,
}

/// <summary>The neighbours of an order in a list, as handles. Zero is none.</summary>
internal record struct Links(int Previous, int Next);

/// <summary>
/// An order of today, or an older one that is still live. It fills two cache lines. Snapshots store a live one as it
/// lies in memory.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1, Size = 128)]
internal struct Order
{
    /// <summary>Format 1 ends after <see cref="Flags"/>.</summary>
    public const int Format1Length = 92;

    public long Id;
    public Price Price;
    public long Quantity;
    public long Filled;
    public Int128 Turnover;

    /// <summary>For a dated order. See <see cref="HiMtf.Market.Orders.Expiry"/>.</summary>
    public long Expiry;
    public Links InLevel;
    public Links InSession;
    public int Instrument;

    /// <summary>Its current ClOrdID and its attribution, in the <see cref="IdRegister"/>.</summary>
    public int Name;
    public int Attribution;
    public ushort Session;
    public Side Side;
    public OrderType Type;
    public Validity Validity;
    public OrderStatus Status;
    public Place Place;
    public OrderFlags Flags;

    /// <summary>
    /// The firm and the segment at its entry. A reload can change those of its session and instrument.
    /// </summary>
    public ushort Firm;
    public Segment Segment;

    /// <summary>
    /// Among its session's orders on one side of one instrument; for a quote, among its session's quotes.
    /// </summary>
    public Links InGroup;

    /// <summary>
    /// Its place in the order of arrival. A replace that loses priority, or a new quote, arrives again.
    /// </summary>
    public long Arrival;

    /// <summary>Its own handle in the <see cref="OrderStore"/>.</summary>
    public int Handle;

    /// <summary>The index of its rate to the euro. See <see cref="Risk.EuroRates"/>.</summary>
    public int Rate;

    /// <summary>
    /// The most that it could trade at when it arrived, if that is not its limit. It counts at this until it rests, and
    /// in the weekly auction for as long as it is open.
    /// </summary>
    public Price HighestPrice;

    /// <summary>The price at which it counts in the risk limits.</summary>
    public readonly Price RiskPrice => HighestPrice.Exists && !IsRestingAtOwnPrice ? HighestPrice : Price;

    public readonly bool AwaitsCancel => Has(OrderFlags.MassCancelled | OrderFlags.Disconnected);

    public readonly bool IsLive => Status.IsLive();

    public readonly long Leaves => IsLive ? Quantity - Filled : 0;

    /// <summary>A waiting market-to-limit order has no limit yet, only a price at which it may come to rest.</summary>
    public readonly Price ReportedPrice =>
        Type == OrderType.MarketToLimit && Place is Place.Queue or Place.QueueHead ? default : Price;

    /// <summary>Only a share's order has a date. A certificate's ends with its day.</summary>
    public readonly bool HasDate => Validity == Validity.Dated && Segment != Segment.HiCert;

    // Format 2 left the highest price in such an order.
    private readonly bool IsRestingAtOwnPrice => Type == OrderType.MarketToLimit && Place == Place.Book;

    public readonly bool Has(OrderFlags flags) => (Flags & flags) != 0;

    public readonly bool EndsBefore(DateOnly date) => !HasDate || Expiry < date.DayNumber;
}
