using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

internal enum RequestKind : byte
{
    NewOrder,
    Cancel,
    Replace,
    Quote,
    MassQuoteEntry,
    CancelQuote,
    CancelAllQuotes,
    Status,
    MassStatus,
    MassCancel,
}

/// <summary>Which orders a mass request is about. The values are the codes that members use.</summary>
internal enum Scope : byte
{
    Instrument = 1,
    Segment = 6,
    All = 7,
}

/// <summary>What is known of a request's numbers beyond their values.</summary>
[Flags]
internal enum RequestFlags : byte
{
    None = 0,
    HasPrice = 1,

    /// <summary>The price has too many digits to hold. The value held fails the same check as the true one.</summary>
    InexactPrice = 2,
    FractionalQuantity = 4,
    OversizedQuantity = 8,
    HasQuantity = 16,
}

/// <summary>A piece of the text that travels with a <see cref="Request"/>.</summary>
internal readonly record struct TextRef
{
    private const int LengthBits = 12;
    private const int MaxLength = (1 << LengthBits) - 1;

    // Half the size of two ints, and a request has many.
    private readonly int _startAndLength;

    public TextRef(int start, int length) => _startAndLength = (start << LengthBits) | Math.Min(length, MaxLength);

    public bool IsEmpty => (_startAndLength & MaxLength) == 0;

    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> text) =>
        text.Slice(_startAndLength >> LengthBits, _startAndLength & MaxLength);
}

/// <summary>What a member asks of the market. It is a value, to live in a slot of the ring.</summary>
internal struct Request
{
    public const int MaxIdLength = 64;
    public const int MaxAttributionLength = 1024;
    public const int MaxRouteLength = 1024;
    public const int MaxEntries = 500;
    public const int NoInstrument = -1;

    /// <summary>The <see cref="AgeMs"/> of a resent request that does not say when it was first sent.</summary>
    public const int UnknownAge = int.MaxValue;

    public RequestKind Kind;
    public Side Side;
    public OrderType Type;
    public Validity Validity;
    public RequestFlags Flags;
    public ushort Session;
    public long TimeUs;

    /// <summary>With the quantity and the flags, this is also the bid of a quote.</summary>
    public Price Price;
    public long Quantity;
    public DateOnly ExpireDate;

    /// <summary>Also the end of a quote whose validity is dated.</summary>
    public long ExpireTimeUs;

    /// <summary>The OrderID by which it names an order; or 0.</summary>
    public long OrderId;

    /// <summary>
    /// These three ask for something, unless the instrument makes it so anyway. Each is 0 if not given.
    /// </summary>
    public long MinQuantity;
    public CurrencyCode Currency;
    public DateOnly SettlementDate;

    public Price OfferPrice;
    public long OfferQuantity;
    public RequestFlags OfferFlags;
    public bool IsRfe;
    public Scope Scope;

    /// <summary>The same message has another entry after this one.</summary>
    public bool HasMore;

    /// <summary>The member says that it may have sent this before.</summary>
    public bool IsResent;

    /// <summary>How long ago a resent order or quote was first sent; 0 for one that is not resent.</summary>
    public int AgeMs;

    /// <summary>It asks to be kept through a failure of the venue.</summary>
    public bool AsksToOutlastFailure;

    /// <summary>The digit of a mass quote's QuoteResponseLevel(301); or 0.</summary>
    public byte ResponseLevel;

    /// <summary>The one segment that a mass request is about, if it names one.</summary>
    public Segment? Segment;

    public TextRef Id;

    /// <summary>The request for execution that a quote says it answers.</summary>
    public TextRef QuoteRequestId;

    /// <summary>The order to cancel or replace, a mass quote entry's own id, or a status request's id.</summary>
    public TextRef OriginalId;
    public TextRef SetId;
    public TextRef Isin;
    public TextRef Symbol;

    /// <summary>
    /// The route, the account and the people behind an order. The market keeps it and does not read it.
    /// </summary>
    public TextRef Attribution;

    /// <summary>The start of that: the way by which answers go back to whoever sent the request.</summary>
    public TextRef Route;

    /// <summary>The start of that in turn, if it names a hub's client. That client's orders all start so.</summary>
    public TextRef Client;

    /// <summary>If the request has an instruction that the venue does not offer, the words that refuse it.</summary>
    public TextRef Unoffered;

    /// <summary>Set by the pre-trade checks: the time by which trading hours are judged.</summary>
    public long TimetableUs;

    /// <summary>Set by the pre-trade checks.</summary>
    public int Instrument;

    /// <summary>Set by the pre-trade checks: the first of them that failed.</summary>
    public RejectCode Verdict;

    /// <summary>Set by the pre-trade checks: a new limit order, within every risk limit on one order.</summary>
    public bool IsWithinOrderLimits;

    /// <summary>Set with that: the index of its account's risk scope; or -1.</summary>
    public int AccountScope;

    public readonly bool Has(RequestFlags flags) => (Flags & flags) != 0;

    /// <summary>For a reject. A number that could not be held is left out, not repeated wrongly.</summary>
    public readonly Price PriceToRepeat => Has(RequestFlags.InexactPrice) ? default : Price;

    /// <inheritdoc cref="PriceToRepeat"/>
    public readonly long QuantityToRepeat =>
        Has(RequestFlags.FractionalQuantity | RequestFlags.OversizedQuantity) ? 0 : Quantity;

    /// <summary>Its answer may take many steps.</summary>
    public readonly bool IsMassRequest => Kind is RequestKind.MassStatus or RequestKind.MassCancel;

    public readonly bool IsQuoting => Kind is >= RequestKind.Quote and <= RequestKind.CancelAllQuotes;

    /// <summary>
    /// A side of a quote is left out by giving it nothing, or a size of zero. In a mass quote, by giving it no price.
    /// </summary>
    public readonly bool HasSide(Side side)
    {
        var flags = side == Side.Buy ? Flags : OfferFlags;
        long quantity = side == Side.Buy ? Quantity : OfferQuantity;
        var quantityFlags = flags & (RequestFlags.HasQuantity | RequestFlags.FractionalQuantity);
        bool hasSizeOfZero = quantity == 0 && quantityFlags == RequestFlags.HasQuantity;
        if (hasSizeOfZero)
            return false;
        if (Kind == RequestKind.Quote)
            return flags != RequestFlags.None;
        return (flags & RequestFlags.HasPrice) != 0;
    }

    public readonly Request SideAsOrder(Side side) =>
        new()
        {
            Kind = RequestKind.Quote,
            Side = side,
            Type = OrderType.Limit,
            Validity = Validity.Day,
            Price = side == Side.Buy ? Price : OfferPrice,
            Quantity = side == Side.Buy ? Quantity : OfferQuantity,
            Flags = side == Side.Buy ? Flags : OfferFlags,
        };
}
