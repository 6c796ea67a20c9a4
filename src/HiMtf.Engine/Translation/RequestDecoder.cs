using System.Runtime.CompilerServices;
using System.Text;
using HiMtf.Engine.Records;
using HiMtf.Fix;
using HiMtf.Fix.Parsing;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;

namespace HiMtf.Engine.Translation;

/// <summary>
/// Turns a valid application message into the market's requests. Their texts point into the message, with
/// <see cref="Appendix"/> laid after it. The same message always gives the same requests.
/// </summary>
/// <param name="idPrefix">Comes before the number in each of the venue's OrderIDs.</param>
internal sealed class RequestDecoder(string idPrefix)
{
    // QuoteCancelType(298).
    private const int CancelForSymbols = 1;
    private const int CancelAllQuotes = 4;

    // By type of message and by tag: whether the field is a condition, or can be refused. Few of an order's are.
    private static readonly bool[][] _mayInstruct =
    [
        .. Enumerable.Range(0, InstructionFilter.TypeCount).Select(TableFor),
    ];

    private readonly byte[] _idPrefix = Encoding.ASCII.GetBytes(idPrefix);
    private readonly Request[] _requests = new Request[Request.MaxEntries];

    // Room for an attribution as long as its message, which is then refused, and for each refusal once.
    private readonly byte[] _appendix = new byte[2 * FixFramer.MaxFrameLength];
    private readonly Reason _words = new();
    private int _count;
    private int _appendixLength;

    public Span<Request> Requests => _requests.AsSpan(0, _count);

    public ReadOnlySpan<byte> Appendix => _appendix.AsSpan(0, _appendixLength);

    /// <summary>The field that the venue cannot take, if any, and why. There are then no requests.</summary>
    public (int Tag, string Why)? Fault { get; private set; }

    /// <returns>False if the market does not take this type of message.</returns>
    public bool Decode(in FixMessage message, ushort session, Stamp now)
    {
        _count = 1;
        Fault = null;
        ref var request = ref _requests[0];
        request = default;
        request.Session = session;
        request.TimeUs = now.MarketUs;
        ReadAttribution(message, ref request);
        if (message.Has(Tag.PossDupFlag) || message.Has(Tag.PossResend))
            FieldValues.ReadResend(message, now.RealUs, ref request);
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
                request.OriginalId = TextOf(message, message.IndexOf(Tag.MassStatusReqID));
                request.Scope = (Scope)message.Number(Tag.MassStatusReqType);
                ReadCriteria(message, ref request);
                break;
            case MsgType.OrderMassCancelRequest:
                ReadNames(message, RequestKind.MassCancel, ref request);
                request.Scope = (Scope)message.Number(Tag.MassCancelRequestType);
                ReadCriteria(message, ref request);
                break;
            case MsgType.Quote:
                ReadQuoteHead(message, RequestKind.Quote, ref request);
                ReadEntry(message, 0, message.FieldCount, ref request);
                ReadInstructions(message, 0, message.FieldCount, ref request);
                break;
            case MsgType.MassQuote:
                ReadMassQuote(message, ref request);
                break;
            case MsgType.QuoteCancel:
                ReadQuoteCancel(message, ref request);
                break;
            default:
                return false;
        }

        if (Fault is not null)
            _count = 0;
        return true;
    }

    private static bool[] TableFor(int type)
    {
        if (InstructionFilter.For((MsgType)type) is not { } filter)
            return [];
        HashSet<int> tags = [.. FieldValues.ConditionTags, .. filter.Tags];
        return [.. Enumerable.Range(0, tags.Max() + 1).Select(tags.Contains)];
    }

    /// <returns>The position of the next field whose tag the table marks; or else the end.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int NextOf(ReadOnlySpan<bool> isMarked, ReadOnlySpan<Field> fields, int index)
    {
        for (; (uint)index < (uint)fields.Length; index++)
        {
            int tag = fields[index].Tag;
            if ((uint)tag < (uint)isMarked.Length && isMarked[tag])
                break;
        }

        return index;
    }

    private static int EndOfEntry(in FixMessage message, int start)
    {
        int end = start + 1;
        while (end < message.FieldCount && message.TagAt(end) != message.TagAt(start))
            end++;
        return end;
    }

    // No instruction of a MassQuote's own is also a field of its entries. One from another version could be anywhere.
    private static bool IsAboutEveryEntry(int tag) => tag == Tag.QuoteType || !FixDictionary.Venue.Knows(tag);

    private void ReadOrder(in FixMessage message, RequestKind kind, ref Request request)
    {
        ReadNames(message, kind, ref request);
        request.Type = (OrderType)message.Character(Tag.OrdType);
        request.Validity = (Validity)message.Character(Tag.TimeInForce, (char)Validity.Day);
        request.Quantity = FieldValues.ReadQuantity(message[Tag.OrderQty], ref request.Flags);
        if (request.Type != OrderType.MarketToLimit)
            request.Price = FieldValues.ReadPrice(message[Tag.Price], ref request.Flags);
        ReadInstructions(message, 0, message.FieldCount, ref request);
    }

    private void ReadNames(in FixMessage message, RequestKind kind, ref Request request)
    {
        request.Kind = kind;
        request.Side = (Side)message.Character(Tag.Side);
        request.Id = TextOf(message, message.IndexOf(Tag.ClOrdID));
        request.OriginalId = TextOf(message, message.IndexOf(Tag.OrigClOrdID));
        request.Symbol = TextOf(message, message.IndexOf(Tag.Symbol));
        if (message.Character(Tag.SecurityIDSource) == FixFields.IsinSource)
            request.Isin = TextOf(message, message.IndexOf(Tag.SecurityID));
        if (message.Has(Tag.OrderID))
            request.OrderId = FieldValues.ReadOrderId(message[Tag.OrderID], _idPrefix);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadCriteria(in FixMessage message, ref Request request)
    {
        request.Segment = Criteria.SegmentIn(message);
        ReadInstructions(message, 0, message.FieldCount, ref request);
        if (request.Scope is Scope.All or Scope.Segment)
            RefuseInstrumentField(message, ref request);
    }

    // In a request about every instrument, such a field could only be meant to narrow it.
    private void RefuseInstrumentField(in FixMessage message, ref Request request)
    {
        if (!request.Unoffered.IsEmpty || Criteria.FindInstrumentField(message) is not { } tag)
            return;
        var refusal = _words.Clear().Say($"tag {tag} cannot narrow a request about all instruments; ");
        request.Unoffered = AppendOnce(message, refusal.Say($"leave it out, or ask for one instrument (1)").Text);
    }

    private void ReadQuoteHead(in FixMessage message, RequestKind kind, ref Request request)
    {
        request.Kind = kind;
        request.Id = TextOf(message, message.IndexOf(Tag.QuoteID));
        request.IsRfe = message.Number(Tag.QuoteType) == QuoteEncoder.RfeQuoteType;
        request.QuoteRequestId = TextOf(message, message.IndexOf(Tag.QuoteReqID));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadMassQuote(in FixMessage message, ref Request head)
    {
        ReadQuoteHead(message, RequestKind.MassQuoteEntry, ref head);
        if (message.Has(Tag.QuoteResponseLevel))
            head.ResponseLevel = (byte)('0' + message.Number(Tag.QuoteResponseLevel));
        head.Quantity = FieldValues.ReadQuantity(message[Tag.DefBidSize], ref head.Flags);
        head.OfferQuantity = FieldValues.ReadQuantity(message[Tag.DefOfferSize], ref head.OfferFlags);
        for (int i = 0; i < message.FieldCount; i++)
        {
            if (IsAboutEveryEntry(message.TagAt(i)))
                ReadInstructions(message, i, i + 1, ref head);
        }

        ReadEntries(message, head, Tag.QuoteEntryID);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadQuoteCancel(in FixMessage message, ref Request request)
    {
        long type = message.Number(Tag.QuoteCancelType);
        var kind = type == CancelAllQuotes ? RequestKind.CancelAllQuotes : RequestKind.CancelQuote;
        ReadQuoteHead(message, kind, ref request);
        ReadInstructions(message, 0, message.FieldCount, ref request);
        if (type == CancelForSymbols)
            ReadEntries(message, request, Tag.Symbol);
        else if (type == CancelAllQuotes)
            RefuseInstrumentField(message, ref request);
        else
            Fault = (Tag.QuoteCancelType, "QuoteCancelType(298) must be 1, for instruments, or 4, for all quotes");
    }

    /// <summary>Each <paramref name="startTag"/> starts a request like <paramref name="head"/>.</summary>
    private void ReadEntries(in FixMessage message, Request head, int startTag)
    {
        var set = head;
        _count = 0;
        for (int i = 0; i < message.FieldCount && Fault is null; i++)
        {
            int tag = message.TagAt(i);
            if (tag == Tag.QuoteSetID)
                set = head with { SetId = TextOf(message, i) };
            else if (tag == Tag.QuoteSetValidUntilTime)
                FieldValues.EndQuoteBy(message.ValueAt(i), ref set);
            else if (tag == startTag)
                AddEntry(message, i, set);
        }

        if (_count == 0)
            Fault ??= (Tag.NoQuoteEntries, "NoQuoteEntries(295) must name at least one instrument");
    }

    private void AddEntry(in FixMessage message, int start, in Request set)
    {
        if (_count == _requests.Length)
        {
            Fault = (Tag.NoQuoteEntries, "Too many entries: a message may have 500");
            return;
        }

        if (_count > 0)
            _requests[_count - 1].HasMore = true;
        ref var entry = ref _requests[_count++];
        entry = set;
        int end = EndOfEntry(message, start);
        ReadEntry(message, start, end, ref entry);
        if (entry.Kind == RequestKind.MassQuoteEntry)
            ReadInstructions(message, start, end, ref entry);
    }

    /// <summary>Reads an instrument and its prices from a run of fields.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadEntry(in FixMessage message, int start, int end, ref Request entry)
    {
        TextRef securityId = default;
        bool isIsin = false;
        for (int i = start; i < end; i++)
        {
            switch (message.TagAt(i))
            {
                case Tag.QuoteEntryID:
                    entry.OriginalId = TextOf(message, i);
                    break;
                case Tag.Symbol:
                    entry.Symbol = TextOf(message, i);
                    break;
                case Tag.SecurityID:
                    securityId = TextOf(message, i);
                    break;
                case Tag.SecurityIDSource:
                    isIsin = message.ValueAt(i) is [(byte)FixFields.IsinSource];
                    break;
                case Tag.BidPx:
                    entry.Price = FieldValues.ReadPrice(message.ValueAt(i), ref entry.Flags);
                    break;
                case Tag.OfferPx:
                    entry.OfferPrice = FieldValues.ReadPrice(message.ValueAt(i), ref entry.OfferFlags);
                    break;
                case Tag.BidSize:
                    entry.Quantity = FieldValues.ReadQuantity(message.ValueAt(i), ref entry.Flags);
                    break;
                case Tag.OfferSize:
                    entry.OfferQuantity = FieldValues.ReadQuantity(message.ValueAt(i), ref entry.OfferFlags);
                    break;
            }
        }

        if (isIsin)
            entry.Isin = securityId;
    }

    /// <summary>Reads the conditions in a run of fields, and notes the first field that is refused.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadInstructions(in FixMessage message, int start, int end, ref Request request)
    {
        var fields = message.Fields[..end];
        var filter = InstructionFilter.For(message.Type)!;
        bool[] mayInstruct = _mayInstruct[(int)filter.Type];
        for (int i = NextOf(mayInstruct, fields, start); i < end; i = NextOf(mayInstruct, fields, i + 1))
            ReadInstruction(message, i, filter, ref request);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadInstruction(in FixMessage message, int index, InstructionFilter filter, ref Request request)
    {
        FieldValues.ReadCondition(message, index, ref request);
        if (filter.FindRefusal(message, index, request) is { } refusal && request.Unoffered.IsEmpty)
            request.Unoffered = AppendOnce(message, refusal);
    }

    private TextRef AppendOnce(in FixMessage message, ReadOnlySpan<byte> text)
    {
        int start = Appendix.IndexOf(text);
        if (start < 0)
        {
            start = _appendixLength;
            text.CopyTo(_appendix.AsSpan(start));
            _appendixLength += text.Length;
        }

        return new TextRef(message.Bytes.Length + start, text.Length);
    }

    private void ReadAttribution(in FixMessage message, ref Request request)
    {
        var fields = new FieldWriter(_appendix);
        if (Route.IsIn(message))
            Route.Reverse(message, ref fields);
        int routeLength = fields.Written.Length;
        Attribution.Collect(message, ref fields);
        _appendixLength = fields.Written.Length;
        request.Route = new TextRef(message.Bytes.Length, routeLength);
        request.Client = new TextRef(message.Bytes.Length, Route.ClientIn(fields.Written[..routeLength]).Length);
        request.Attribution = new TextRef(message.Bytes.Length, _appendixLength);
        if (_appendixLength - routeLength <= Request.MaxAttributionLength)
            return;
        int tag = message.Has(Tag.NoPartyIDs) ? Tag.NoPartyIDs : Tag.Account;
        Fault = (tag, "Too long: the account and the parties may have 1024 bytes together");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
