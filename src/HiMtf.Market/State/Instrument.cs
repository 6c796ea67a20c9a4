using System.Text;

namespace HiMtf.Market;

/// <summary>One instrument's book and state. It keeps its index for good, even once delisted.</summary>
internal sealed class Instrument(int index, Listing listing) : IDisposable
{
    public BookSide Bids = new(Side.Buy);
    public BookSide Offers = new(Side.Sell);
    public InstrumentTerms Terms = new() { Instrument = index };
    public TradingStatus Status = new() { Instrument = index };

    public int Index => index;

    /// <summary>Its latest trade of today, counted from 1. Zero is none.</summary>
    public int LastTrade { get; set; }

    public Listing Listing { get; private set; } = listing;

    public Segment Segment { get; private set; } = listing.Segment;

    public bool IsListed { get; set; } = true;

    public byte[] Isin { get; } = Encoding.ASCII.GetBytes(listing.Isin);

    /// <summary>Empty if the ISIN serves as the symbol.</summary>
    public byte[] Symbol { get; private set; } = Encoding.ASCII.GetBytes(listing.Symbol ?? "");

    /// <summary>Null after a change, until <see cref="MarketState.RulesOf"/> works them out again.</summary>
    public InstrumentRules? CachedRules { get; set; }

    public bool HasOrders => Bids.Depth > 0 || Offers.Depth > 0;

    public ref BookSide Book(Side side) => ref side == Side.Buy ? ref Bids : ref Offers;

    public void Relist(Listing listing) => (Listing, Segment, Symbol) = (listing, listing.Segment, Encoding.ASCII.GetBytes(listing.Symbol ?? ""));

    public void Save(Stream stream)
    {
        stream.Put(Terms);
        stream.Put(Status);
        stream.Put(LastTrade);
        Bids.Save(stream);
        Offers.Save(stream);
    }

    public void Load(Stream stream)
    {
        (Terms, Status, LastTrade) = (stream.Take<InstrumentTerms>(), stream.Take<TradingStatus>(), stream.Take<int>());
        Bids.Load(stream);
        Offers.Load(stream);
    }

    public void Dispose()
    {
        Bids.Dispose();
        Offers.Dispose();
    }
}
