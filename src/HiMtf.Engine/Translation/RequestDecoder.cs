namespace HiMtf.Engine;

/// <summary>
/// Turns a valid application message into the market's requests. Their texts point into the message, with
/// <see cref="Appendix"/> laid after it. The same message always gives the same requests.
/// </summary>
internal sealed class RequestDecoder
{
    private const int CancelForSymbols = 1, CancelAllQuotes = 4;

    private readonly Request[] _requests = new Request[Request.MaxEntries];
    private readonly byte[] _appendix = new byte[FixFramer.MaxFrameLength + FixWriter.Slack];
    private int _count;
    private int _appendixLength;

    public Span<Request> Requests => _requests.AsSpan(0, _count);

    public ReadOnlySpan<byte> Appendix => _appendix.AsSpan(0, _appendixLength);

    /// <summary>The field that the venue cannot take, if any, and why. There are then no requests.</summary>
    public (int Tag, string Why)? Fault { get; private set; }

    /// <returns>False if the market does not take this type of message.</returns>
    public bool Decode(in FixMessage message, ushort session, long marketUs)
    {
        (_count, Fault) = (1, null);
        ref var request = ref _requests[0];
        request = default;
        (request.Session, request.TimeUs, request.Attribution) = (session, marketUs, ReadAttribution(message));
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
            case MsgType.OrderStatusRequest:
                ReadNames(message, RequestKind.Status, ref request);
                request.OriginalId = TextOf(message, message.IndexOf(Tag.OrdStatusReqID));
                break;
            case MsgType.OrderMassStatusRequest:
                ReadNames(message, RequestKind.MassStatus, ref request);
                (request.OriginalId, request.Scope) = (TextOf(message, message.IndexOf(Tag.MassStatusReqID)), (Scope)message.Number(Tag.MassStatusReqType));
                break;
            case MsgType.OrderMassCancelRequest:
                ReadNames(message, RequestKind.MassCancel, ref request);
                request.Scope = (Scope)message.Number(Tag.MassCancelRequestType);
                break;
            case MsgType.Quote:
                ReadQuoteHead(message, RequestKind.Quote, ref request);
                ReadEntries(message, 0, startTag: 0);
                break;
            case MsgType.MassQuote:
                ReadQuoteHead(message, RequestKind.MassQuoteEntry, ref request);
                ReadEntries(message, message.IndexOf(Tag.NoQuoteSets), Tag.QuoteEntryID);
                break;
            case MsgType.QuoteCancel:
                ReadQuoteCancel(message, ref request);
                break;
            default:
                return false;
        }

        _count = Fault is null ? _count : 0;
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
        flags |= RequestFlags.HasQuantity | (isFractional ? RequestFlags.FractionalQuantity : 0) | (Math.Abs(quantity) == FixNumber.Saturated ? RequestFlags.OversizedQuantity : 0);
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

    private void ReadQuoteHead(in FixMessage message, RequestKind kind, ref Request request)
    {
        (request.Kind, request.Id) = (kind, TextOf(message, message.IndexOf(Tag.QuoteID)));
        request.IsRfe = message.Number(Tag.QuoteType) == QuoteEncoder.RfeQuoteType;
        if (kind != RequestKind.MassQuoteEntry)
            return;
        request.Quantity = ReadQuantity(message[Tag.DefBidSize], ref request.Flags);
        request.OfferQuantity = ReadQuantity(message[Tag.DefOfferSize], ref request.OfferFlags);
    }

    private void ReadQuoteCancel(in FixMessage message, ref Request request)
    {
        long type = message.Number(Tag.QuoteCancelType);
        ReadQuoteHead(message, type == CancelAllQuotes ? RequestKind.CancelAllQuotes : RequestKind.CancelQuote, ref request);
        if (type == CancelForSymbols)
            ReadEntries(message, message.IndexOf(Tag.NoQuoteEntries), Tag.Symbol);
        else if (type != CancelAllQuotes)
            Fault = (Tag.QuoteCancelType, "QuoteCancelType(298) must be 1, for instruments, or 4, for all quotes");
    }

    /// <summary>Reads instruments and prices in wire order. Each <paramref name="startTag"/> starts a request like the first.</summary>
    private void ReadEntries(in FixMessage message, int from, int startTag)
    {
        var head = _requests[0];
        TextRef setId = default, securityId = default;
        bool isIsin = false;
        _count = startTag == 0 ? 1 : 0;
        for (int i = from; i >= 0 && i < message.FieldCount; i++)
        {
            int tag = message.TagAt(i);
            setId = tag == Tag.QuoteSetID ? TextOf(message, i) : setId;
            if (tag == startTag && TryStartEntry(head))
                (_requests[_count - 1].SetId, securityId, isIsin) = (setId, default, false);
            if (_count == 0)
                continue;

            ref var entry = ref _requests[_count - 1];
            switch (tag)
            {
                case Tag.QuoteEntryID:
                    entry.OriginalId = TextOf(message, i);
                    break;
                case Tag.Symbol:
                    entry.Symbol = TextOf(message, i);
                    break;
                case Tag.SecurityID or Tag.SecurityIDSource:
                    (securityId, isIsin) = tag == Tag.SecurityID ? (TextOf(message, i), isIsin) : (securityId, message.ValueAt(i) is [(byte)'4']);
                    entry.Isin = isIsin ? securityId : default;
                    break;
                case Tag.BidPx:
                    entry.Price = ReadPrice(message.ValueAt(i), ref entry.Flags);
                    break;
                case Tag.OfferPx:
                    entry.OfferPrice = ReadPrice(message.ValueAt(i), ref entry.OfferFlags);
                    break;
                case Tag.BidSize:
                    entry.Quantity = ReadQuantity(message.ValueAt(i), ref entry.Flags);
                    break;
                case Tag.OfferSize:
                    entry.OfferQuantity = ReadQuantity(message.ValueAt(i), ref entry.OfferFlags);
                    break;
            }
        }

        if (_count == 0)
            Fault = (Tag.NoQuoteEntries, "NoQuoteEntries(295) must name at least one instrument");
    }

    private bool TryStartEntry(in Request head)
    {
        if (_count == _requests.Length)
        {
            Fault = (Tag.NoQuoteEntries, "Too many entries: a message may have 500");
            return false;
        }

        if (_count > 0)
            _requests[_count - 1].HasMore = true;
        _requests[_count++] = head;
        return true;
    }

    private TextRef ReadAttribution(in FixMessage message)
    {
        var fields = new FixWriter(_appendix);
        Attribution.Collect(message, ref fields);
        _appendixLength = fields.Written.Length;
        if (_appendixLength > Request.MaxAttributionLength)
            Fault = (message.Has(Tag.NoPartyIDs) ? Tag.NoPartyIDs : Tag.Account, "Too long: the account and the parties may have 1024 bytes together");
        return new TextRef(message.Bytes.Length, _appendixLength);
    }

    private TextRef TextOf(in FixMessage message, int index)
    {
        if (index < 0)
            return default;
        var field = message.FieldAt(index);
        if (field.Length > Request.MaxIdLength)
            Fault = (field.Tag, "Too long: an id or a symbol may have 64 bytes");
        return new TextRef(field.Start, field.Length);
    }
}
