namespace HiMtf.Engine;

/// <summary>
/// Turns a valid application message into the market's requests. Their texts point into the message, with
/// <see cref="Appendix"/> laid after it. The same message always gives the same requests.
/// </summary>
internal sealed class RequestDecoder
{
    public const string Limits = "Too long: an id or symbol may have 64 bytes, and the account and parties 1024 together";

    private readonly Request[] _requests = new Request[EventRing.MaxGroupSlots];
    private readonly byte[] _appendix = new byte[FixFramer.MaxFrameLength + FixWriter.Slack];
    private int _count;
    private int _appendixLength;

    public Span<Request> Requests => _requests.AsSpan(0, _count);

    public ReadOnlySpan<byte> Appendix => _appendix.AsSpan(0, _appendixLength);

    /// <summary>The field that is too long for the venue to keep, if any. There are then no requests.</summary>
    public int OversizedTag { get; private set; }

    /// <returns>False if the market does not take this type of message.</returns>
    public bool Decode(in FixMessage message, ushort session, long marketUs)
    {
        (_count, OversizedTag) = (1, 0);
        ref var request = ref _requests[0];
        request = new Request { Session = session, TimeUs = marketUs };
        switch (message.Type)
        {
            case MsgType.NewOrderSingle:
                ReadOrder(message, RequestKind.NewOrder, ref request);
                break;
            case MsgType.OrderCancelReplaceRequest:
                ReadOrder(message, RequestKind.Replace, ref request);
                break;
            case MsgType.OrderCancelRequest:
                ReadNames(message, RequestKind.Cancel, ref request);
                break;
            default:
                return false;
        }

        request.Attribution = ReadAttribution(message);
        if (OversizedTag != 0)
            _count = 0;
        return true;
    }

    // A price too fine to hold is made odd, which no tick is. One too large is held as a round number above every limit.
    private static Price ReadPrice(ReadOnlySpan<byte> value, ref RequestFlags flags)
    {
        if (value.IsEmpty)
            return default;
        long units = FixNumber.ParseDecimal(value, Price.Decimals, out bool isFiner);
        flags |= RequestFlags.HasPrice | (isFiner || Math.Abs(units) == FixNumber.Saturated ? RequestFlags.InexactPrice : 0);
        return new Price(isFiner && value[0] != '-' ? units | 1 : units);
    }

    private static long ReadQuantity(ReadOnlySpan<byte> value, ref RequestFlags flags)
    {
        if (value.IsEmpty)
            return 0;
        long quantity = FixNumber.ParseDecimal(value, 0, out bool isFractional);
        flags |= (isFractional ? RequestFlags.FractionalQuantity : 0) | (Math.Abs(quantity) == FixNumber.Saturated ? RequestFlags.OversizedQuantity : 0);
        return quantity;
    }

    private void ReadOrder(in FixMessage message, RequestKind kind, ref Request request)
    {
        ReadNames(message, kind, ref request);
        request.Type = (OrderType)message.Character(Tag.OrdType);
        request.Validity = (Validity)message.Character(Tag.TimeInForce, (char)Validity.Day);
        request.Quantity = ReadQuantity(message[Tag.OrderQty], ref request.Flags);
        if (request.Type != OrderType.MarketToLimit)
            request.Price = ReadPrice(message[Tag.Price], ref request.Flags);
        if (request.Validity != Validity.Dated)
            return;
        if (message.Has(Tag.ExpireDate))
            request.ExpireDate = FixTime.ParseDate(message[Tag.ExpireDate]);
        if (message.Has(Tag.ExpireTime))
            request.ExpireTimeUs = FixTime.ParseTimestampUs(message[Tag.ExpireTime]);
    }

    private void ReadNames(in FixMessage message, RequestKind kind, ref Request request)
    {
        request.Kind = kind;
        request.Side = (Side)message.Character(Tag.Side);
        request.Id = TextOf(message, message.IndexOf(Tag.ClOrdID));
        request.OriginalId = TextOf(message, message.IndexOf(Tag.OrigClOrdID));
        request.Symbol = TextOf(message, message.IndexOf(Tag.Symbol));
        if (message.Character(Tag.SecurityIDSource) == '4')
            request.Isin = TextOf(message, message.IndexOf(Tag.SecurityID));
    }

    private TextRef ReadAttribution(in FixMessage message)
    {
        var fields = new FixWriter(_appendix);
        Attribution.Collect(message, ref fields);
        _appendixLength = fields.Written.Length;
        if (_appendixLength > Request.MaxAttributionLength)
            OversizedTag = message.Has(Tag.NoPartyIDs) ? Tag.NoPartyIDs : Tag.Account;
        return new TextRef(message.Bytes.Length, _appendixLength);
    }

    private TextRef TextOf(in FixMessage message, int index)
    {
        if (index < 0)
            return default;
        var field = message.FieldAt(index);
        if (field.Length > Request.MaxIdLength)
            OversizedTag = field.Tag;
        return new TextRef(field.Start, field.Length);
    }
}
