using System.Runtime.CompilerServices;
using System.Text;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>The handles of the latest bid and offer of a specialist, live or not.</summary>
internal record struct QuoteSides(int Bid, int Offer)
{
    public readonly int SideOf(Side side) => side == Side.Buy ? Bid : Offer;
}

/// <summary>One instrument's book and state. It keeps its index for good, even once delisted.</summary>
internal sealed class Instrument(int index, Listing listing) : IDisposable
{
    public BookSide Bids = new(Side.Buy);
    public BookSide Offers = new(Side.Sell);
    public InstrumentTerms Terms = new() { Instrument = index };
    public TradingStatus Status = new() { Instrument = index };
    public QuoteSides Quote;
    public DayFigures Today;
    public LastAuction LastAuction;
    public TradeUndo Undo;

    /// <summary>The orders that wait for a request for execution to end, or for a halt that came between.</summary>
    public OrderList<LevelLinks> Queue;

    // Null when it must be looked for again. It is not stored.
    private Price? _highestWaitingBid;

    /// <summary>The mid prices of the latest two-sided quotes since the dynamic price was updated.</summary>
    public NativeList<Price> Mids;

    /// <summary>In order of firm.</summary>
    public NativeList<Activity> Activities;

    /// <summary>The firms that have quoted it today.</summary>
    public NativeList<ushort> QuotingFirms;

    /// <summary>The firms that have been told of a breach of its order-to-trade ratio today.</summary>
    public NativeList<ushort> FirmsToldOfBreach;

    /// <summary>It follows from the sessions' orders, and is not stored.</summary>
    public SessionOrders OrdersBySession;

    /// <summary>The ids of those cancelled since the process started, for market data. It is not stored.</summary>
    public NativeList<long> CancelledTrades;

    public int Index => index;

    /// <summary>Its latest trade of today, counted from 1. Zero is none.</summary>
    public int LastTrade { get; set; }

    /// <summary>When the timer for its quote's expiry is due; or 0. It is not stored.</summary>
    public long QuoteTimerUs { get; set; }

    public Listing Listing { get; private set; } = listing;

    public Segment Segment { get; private set; } = listing.Segment;

    /// <summary>The index of its rate to the euro. It follows from the listing, and is not stored.</summary>
    public int Rate { get; set; }

    public bool IsListed { get; set; } = true;

    public byte[] Isin { get; } = Encoding.ASCII.GetBytes(listing.Isin);

    /// <summary>Empty if the ISIN serves as the symbol.</summary>
    public byte[] Symbol { get; private set; } = Encoding.ASCII.GetBytes(listing.Symbol ?? "");

    /// <summary>Null after a change, until <see cref="State.MarketState.RulesOf"/> works them out again.</summary>
    public InstrumentRules? CachedRules { get; set; }

    public bool HasOrders => Bids.Depth > 0 || Offers.Depth > 0 || Queue.Count > 0;

    public bool IsCrossed => Offers.Depth > 0 && Bids.BestPrice >= Offers.BestPrice;

    public Price DynamicPrice => Status.DynamicPrice.Exists ? Status.DynamicPrice : Terms.Reference;

    /// <summary>The specialist's price on one side; or none.</summary>
    public Price QuotePrice(OrderStore orders, Side side) =>
        orders[Quote.SideOf(side)].IsLive ? orders[Quote.SideOf(side)].Price : default;

    public Price MidOfQuote(OrderStore orders)
    {
        var bid = QuotePrice(orders, Side.Buy);
        var offer = QuotePrice(orders, Side.Sell);
        return bid.Exists && offer.Exists ? Price.Mid(bid, offer) : default;
    }

    /// <summary>Either side of the quote that is still live; or none.</summary>
    public int LiveQuoteSide(OrderStore orders)
    {
        if (orders[Quote.Bid].IsLive)
            return Quote.Bid;
        return orders[Quote.Offer].IsLive ? Quote.Offer : OrderStore.None;
    }

    public ref BookSide Book(Side side) => ref side == Side.Buy ? ref Bids : ref Offers;

    public ref Activity ActivityOf(ushort firm)
    {
        var activities = Activities.Items;
        int low = 0;
        int high = activities.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (activities[middle].Firm == firm)
                return ref activities[middle];
            if (activities[middle].Firm < firm)
                low = middle + 1;
            else
                high = middle;
        }

        Activities.Insert(low, new Activity { Firm = firm });
        return ref Activities[low];
    }

    /// <summary>Puts an order in the queue, at the end that its place says.</summary>
    public void Enqueue(OrderStore orders, ref Order order)
    {
        if (order.Place == Place.QueueHead)
            Queue.Prepend(orders, ref order);
        else
            Queue.Append(orders, ref order);
        if (order.Side == Side.Buy && order.RiskPrice > _highestWaitingBid)
            _highestWaitingBid = order.RiskPrice;
    }

    public void Dequeue(OrderStore orders, ref Order order)
    {
        Queue.Remove(orders, ref order);
        if (order.Side == Side.Buy && order.RiskPrice >= _highestWaitingBid)
            _highestWaitingBid = null;
    }

    /// <summary>The most that a sell which arrives now can fetch. The buys that wait are ahead of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Price BestBidForOrder(OrderStore orders) =>
        Queue.Count == 0 ? Bids.BestPrice : Price.Higher(Bids.BestPrice, _highestWaitingBid ??= FindWaitingBid(orders));

    /// <summary>The trades of one uncrossing share a time.</summary>
    public void CountAuctionTrade(long timeUs, Price price, long quantity)
    {
        if (timeUs != LastAuction.TimeUs)
        {
            Undo.EarlierAuction = LastAuction;
            LastAuction = new LastAuction(timeUs, price, Quantity: 0);
        }

        LastAuction.Quantity += quantity;
    }

    public void TakeBackAuctionTrade(Price price, long quantity)
    {
        Undo.TermsBeforeReset.Year = Undo.TermsBeforeReset.Year.Without(price, quantity);
        LastAuction.Quantity -= quantity;
        if (LastAuction.Quantity <= 0)
            LastAuction = Undo.EarlierAuction;
    }

    public void Relist(Listing listing)
    {
        Listing = listing;
        Segment = listing.Segment;
        Symbol = Encoding.ASCII.GetBytes(listing.Symbol ?? "");
    }

    public void Save(Stream stream)
    {
        stream.Put(Terms);
        stream.Put(Status);
        stream.Put(LastTrade);
        stream.Put(Quote);
        stream.Put(Queue);
        stream.PutAll<Price>(Mids.Items);
        stream.PutAll<Activity>(Activities.Items);
        Bids.Save(stream);
        Offers.Save(stream);
        stream.PutAll<ushort>(QuotingFirms.Items);
        stream.PutAll<ushort>(FirmsToldOfBreach.Items);
        stream.Put(Today);
        stream.Put(LastAuction);
    }

    public void Load(Stream stream, int format)
    {
        Terms = stream.Take<InstrumentTerms>();
        Status = stream.Take<TradingStatus>();
        LastTrade = stream.Take<int>();
        Quote = stream.Take<QuoteSides>();
        Queue = stream.Take<OrderList<LevelLinks>>();
        stream.TakeAll(ref Mids);
        stream.TakeAll(ref Activities);
        Bids.Load(stream);
        Offers.Load(stream);
        if (format == 1)
            return;
        stream.TakeAll(ref QuotingFirms);
        stream.TakeAll(ref FirmsToldOfBreach);
        Today = stream.Take<DayFigures>();
        LastAuction = stream.Take<LastAuction>();
    }

    public void Dispose()
    {
        Bids.Dispose();
        Offers.Dispose();
        Mids.Dispose();
        CancelledTrades.Dispose();
        Activities.Dispose();
        QuotingFirms.Dispose();
        FirmsToldOfBreach.Dispose();
        OrdersBySession.Dispose();
    }

    private Price FindWaitingBid(OrderStore orders)
    {
        Price highest = default;
        foreach (int handle in Queue.In(orders))
        {
            if (orders[handle].Side == Side.Buy)
                highest = Price.Higher(highest, orders[handle].RiskPrice);
        }

        return highest;
    }
}
