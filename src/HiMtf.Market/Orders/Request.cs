namespace HiMtf.Market;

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
    // Half the size of two ints, and a request has seven. An appendix starts where a whole frame ends, which still fits.
    private readonly ushort _start, _length;

    public TextRef(int start, int length) => (_start, _length) = ((ushort)start, (ushort)length);

    public bool IsEmpty => _length == 0;

    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> text) => text.Slice(_start, _length);
}

/// <summary>What a member asks of the market. It is a value, to live in a slot of the ring.</summary>
internal struct Request
{
    public const int MaxIdLength = 64;
    public const int MaxAttributionLength = 1024;
    public const int MaxEntries = 500;
    public const int NoInstrument = -1;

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
    public long ExpireTimeUs;
    public Price OfferPrice;
    public long OfferQuantity;
    public RequestFlags OfferFlags;
    public bool IsRfe;
    public Scope Scope;

    /// <summary>The same message has another entry after this one.</summary>
    public bool HasMore;

    public TextRef Id;

    /// <summary>The order to cancel or replace, an entry's own id within a mass quote, or the id of a request for status.</summary>
    public TextRef OriginalId;
    public TextRef SetId;
    public TextRef Isin;
    public TextRef Symbol;

    /// <summary>The account and the people behind an order. The market keeps it and does not read it.</summary>
    public TextRef Attribution;

    /// <summary>Set by the pre-trade checks: the time by which trading hours are judged.</summary>
    public long TimetableUs;

    /// <summary>Set by the pre-trade checks.</summary>
    public int Instrument;

    /// <summary>Set by the pre-trade checks: the first of them that failed.</summary>
    public RejectCode Verdict;

    public readonly bool Has(RequestFlags flags) => (Flags & flags) != 0;

    /// <summary>Its answer may take many steps.</summary>
    public readonly bool IsMassRequest => Kind is RequestKind.MassStatus or RequestKind.MassCancel;

    public readonly bool IsQuoting => Kind is >= RequestKind.Quote and <= RequestKind.CancelAllQuotes;

    /// <summary>A side of a quote is left out by giving it nothing, or a size of zero. In a mass quote, by giving it no price.</summary>
    public readonly bool HasSide(Side side)
    {
        var (flags, quantity) = side == Side.Buy ? (Flags, Quantity) : (OfferFlags, OfferQuantity);
        bool hasPrice = (flags & RequestFlags.HasPrice) != 0, isZero = quantity == 0 && (flags & (RequestFlags.HasQuantity | RequestFlags.FractionalQuantity)) == RequestFlags.HasQuantity;
        return !isZero && (hasPrice || (flags != RequestFlags.None && Kind == RequestKind.Quote));
    }

    public readonly Request SideAsOrder(Side side) => side == Side.Buy
        ? new() { Side = side, Type = OrderType.Limit, Validity = Validity.Day, Price = Price, Quantity = Quantity, Flags = Flags }
        : new() { Side = side, Type = OrderType.Limit, Validity = Validity.Day, Price = OfferPrice, Quantity = OfferQuantity, Flags = OfferFlags };
}
