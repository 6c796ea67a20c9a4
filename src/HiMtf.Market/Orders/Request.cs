namespace HiMtf.Market;

internal enum RequestKind : byte
{
    NewOrder,
    Cancel,
    Replace,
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
}

/// <summary>A piece of the text that travels with a <see cref="Request"/>.</summary>
internal readonly record struct TextRef(int Start, int Length)
{
    public bool IsEmpty => Length == 0;

    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> text) => text.Slice(Start, Length);
}

/// <summary>What a member asks of the market. It is a value, to live in a slot of the ring.</summary>
internal struct Request
{
    public const int MaxIdLength = 64;
    public const int MaxAttributionLength = 1024;
    public const int NoInstrument = -1;

    public RequestKind Kind;
    public Side Side;
    public OrderType Type;
    public Validity Validity;
    public RequestFlags Flags;
    public ushort Session;
    public long TimeUs;
    public Price Price;
    public long Quantity;
    public DateOnly ExpireDate;
    public long ExpireTimeUs;

    public TextRef Id;
    public TextRef OriginalId;
    public TextRef Isin;
    public TextRef Symbol;

    /// <summary>The account and the people behind an order. The market keeps it and does not read it.</summary>
    public TextRef Attribution;

    /// <summary>Set by the pre-trade checks.</summary>
    public int Instrument;

    /// <summary>Set by the pre-trade checks: the first of them that failed.</summary>
    public RejectCode Verdict;

    public readonly bool Has(RequestFlags flags) => (Flags & flags) != 0;

    public readonly bool NamesInstrument => !Isin.IsEmpty || !Symbol.IsEmpty;
}
