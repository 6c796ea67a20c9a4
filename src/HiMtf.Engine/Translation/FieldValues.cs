using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Translation;

/// <summary>Reads the values of valid fields into the market's types.</summary>
internal static class FieldValues
{
    private const byte ReinstateOnSystemFailure = (byte)'H';

    /// <summary>The fields that <see cref="ReadCondition"/> reads.</summary>
    public static int[] ConditionTags { get; } =
    [
        Tag.Currency,
        Tag.SettlCurrency,
        Tag.MinQty,
        Tag.MinBidSize,
        Tag.MinOfferSize,
        Tag.SettlDate,
        Tag.ExpireDate,
        Tag.ExpireTime,
        Tag.ValidUntilTime,
        Tag.ExecInst,
    ];

    // A price too fine to hold is made odd, which no tick is. One too large is held as a round number above every
    // limit.
    public static Price ReadPrice(ReadOnlySpan<byte> value, ref RequestFlags flags)
    {
        if (value.IsEmpty)
            return default;
        long units = FixNumber.ParseDecimal(value, Price.Decimals, out bool isFiner);
        flags |= RequestFlags.HasPrice;
        if (isFiner || Math.Abs(units) == FixNumber.Saturated)
            flags |= RequestFlags.InexactPrice;
        return new Price(isFiner && value[0] != '-' ? units | 1 : units);
    }

    public static long ReadQuantity(ReadOnlySpan<byte> value, ref RequestFlags flags)
    {
        if (value.IsEmpty)
            return 0;
        long quantity = FixNumber.ParseDecimal(value, 0, out bool isFractional);
        flags |= RequestFlags.HasQuantity;
        if (isFractional)
            flags |= RequestFlags.FractionalQuantity;
        if (Math.Abs(quantity) == FixNumber.Saturated)
            flags |= RequestFlags.OversizedQuantity;
        return quantity;
    }

    /// <summary>Reads a field that orders and quotes seldom have. Any other is passed over.</summary>
    public static void ReadCondition(in FixMessage message, int index, ref Request request)
    {
        switch (message.TagAt(index))
        {
            case Tag.Currency or Tag.SettlCurrency:
                var currency = CurrencyCode.Of(message.ValueAt(index));
                bool agrees = !request.Currency.Exists || request.Currency == currency;
                request.Currency = agrees ? currency : CurrencyCode.Unknown;
                break;
            case Tag.MinQty or Tag.MinBidSize or Tag.MinOfferSize:
                long minimum = FixNumber.ParseDecimal(message.ValueAt(index), 0, out bool isFractional);
                request.MinQuantity = Math.Max(request.MinQuantity, isFractional ? minimum + 1 : minimum);
                break;
            case Tag.SettlDate:
                request.SettlementDate = FixTime.ParseDate(message.ValueAt(index));
                break;
            case Tag.ExpireDate:
                request.ExpireDate = FixTime.ParseDate(message.ValueAt(index));
                break;
            case Tag.ExpireTime:
                request.ExpireTimeUs = FixTime.ParseTimestampUs(message.ValueAt(index));
                break;
            case Tag.ValidUntilTime:
                EndQuoteBy(message.ValueAt(index), ref request);
                break;
            case Tag.ExecInst:
                request.AsksToOutlastFailure = message.ValueAt(index).Contains(ReinstateOnSystemFailure);
                break;
        }
    }

    /// <summary>Reads whether a request may have been sent before, and how long ago.</summary>
    public static void ReadResend(in FixMessage message, long realUs, ref Request request)
    {
        bool isOrder = message.Type is MsgType.NewOrderSingle or MsgType.OrderCancelReplaceRequest;
        bool isQuote = message.Type is MsgType.Quote or MsgType.MassQuote;
        bool isPossResend = message.IsSet(Tag.PossResend);
        bool isDuplicate = message.IsSet(Tag.PossDupFlag);

        // An order's own id shows a duplicate. A quote's does not.
        if (isQuote)
            request.IsResent = isPossResend || isDuplicate;
        else if (isOrder || message.Type == MsgType.OrderCancelRequest)
            request.IsResent = isPossResend;
        if (!(isOrder || isQuote) || !(isDuplicate || isPossResend))
            return;

        if (message.Has(Tag.OrigSendingTime))
        {
            long ageUs = realUs - FixTime.ParseTimestampUs(message[Tag.OrigSendingTime]);
            request.AgeMs = (int)Math.Clamp(ageUs / RomeTime.UsPerMs, 0, Request.UnknownAge - 1);
        }
        else if (isDuplicate)
        {
            request.AgeMs = Request.UnknownAge;
        }
    }

    public static void EndQuoteBy(ReadOnlySpan<byte> time, ref Request quote)
    {
        long timeUs = FixTime.ParseTimestampUs(time);
        quote.ExpireTimeUs = quote.Validity == Validity.Dated ? Math.Min(quote.ExpireTimeUs, timeUs) : timeUs;
        quote.Validity = Validity.Dated;
    }

    /// <returns>0 if it is no OrderID that the venue could have given.</returns>
    public static long ReadOrderId(ReadOnlySpan<byte> value, ReadOnlySpan<byte> idPrefix)
    {
        // The venue writes no leading zero.
        if (value.Length <= idPrefix.Length || !value.StartsWith(idPrefix) || value[idPrefix.Length] == '0')
            return 0;
        return FixNumber.TryParseWhole(value[idPrefix.Length..], out long id) ? id : 0;
    }
}
