using QuickFix;
using QuickFix.Fields;

namespace HiMtf.Harness;

/// <summary>Builds the messages that a member sends.</summary>
internal static class Orders
{
    public const char Buy = Side.BUY;
    public const char Sell = Side.SELL;

    public static Message Limit(string id, string isin, char side, decimal quantity, decimal price) =>
        Start(new QuickFix.FIX44.NewOrderSingle(), id, isin, side)
            .With(new OrdType(OrdType.LIMIT), new OrderQty(quantity), new Price(price));

    public static Message Cancel(string id, string originalId, string isin, char side) =>
        Start(new QuickFix.FIX44.OrderCancelRequest(), id, isin, side).With(new OrigClOrdID(originalId));

    public static Message Replace(
        string id,
        string originalId,
        string isin,
        char side,
        decimal quantity,
        decimal price
    ) =>
        Start(new QuickFix.FIX44.OrderCancelReplaceRequest(), id, isin, side)
            .With(new OrigClOrdID(originalId), new OrdType(OrdType.LIMIT), new OrderQty(quantity), new Price(price));

    /// <summary>With the RFE flag, the specialist is asked to confirm before the quote trades.</summary>
    public static Message Quote(string id, string isin, decimal size, decimal bid, decimal offer, bool rfe = false) =>
        new QuickFix.FIX44.Quote()
            .For(isin)
            .With(
                new QuoteID(id),
                new QuoteType(rfe ? 2 : 1),
                new BidPx(bid),
                new OfferPx(offer),
                new BidSize(size),
                new OfferSize(size)
            );

    public static Message Until(this Message order, DateOnly date) =>
        order.With(
            new TimeInForce(TimeInForce.GOOD_TILL_DATE),
            new StringField(Tags.ExpireDate, $"{date.Year:0000}{date.Month:00}{date.Day:00}")
        );

    public static Message With(this Message message, params ReadOnlySpan<IField> fields)
    {
        foreach (var field in fields)
            message.SetField(field);
        return message;
    }

    public static Message For(this Message message, string isin) =>
        message.With(new Symbol(isin), new SecurityID(isin), new SecurityIDSource(SecurityIDSource.ISIN_NUMBER));

    private static Message Start(Message message, string id, string isin, char side) =>
        message.For(isin).With(new ClOrdID(id), new Side(side), new TransactTime(DateTime.UtcNow));
}
