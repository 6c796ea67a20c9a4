using HiMtf.Market.Rules;

namespace HiMtf.Market.Orders;

// These values are the codes that members use, so that a reject can repeat one that the venue does not offer.

internal enum Side : byte
{
    None = 0,
    Buy = (byte)'1',
    Sell = (byte)'2',
}

internal enum OrderType : byte
{
    None = 0,
    Limit = (byte)'2',
    MarketToLimit = (byte)'K',
}

internal enum Validity : byte
{
    None = 0,

    /// <summary>For the session; in the weekly auction, for the next auction.</summary>
    Day = (byte)'0',
    GoodTillCancel = (byte)'1',
    ImmediateOrCancel = (byte)'3',
    FillOrKill = (byte)'4',

    /// <summary>Until a date for shares, and until a time for certificates.</summary>
    Dated = (byte)'6',
}

internal enum OrderStatus : byte
{
    New = (byte)'0',
    PartlyFilled = (byte)'1',
    Filled = (byte)'2',
    Cancelled = (byte)'4',
    Rejected = (byte)'8',
    Expired = (byte)'C',
}

internal static class OrderTerms
{
    public static Side Opposite(this Side side) => side == Side.Buy ? Side.Sell : Side.Buy;

    public static bool IsImmediate(this Validity validity) =>
        validity is Validity.ImmediateOrCancel or Validity.FillOrKill;

    public static bool IsLive(this OrderStatus status) => status is OrderStatus.New or OrderStatus.PartlyFilled;

    /// <summary>Whether an order with this side and limit would trade at <paramref name="price"/>.</summary>
    public static bool Accepts(this Side side, Price limit, Price price) =>
        side == Side.Buy ? price <= limit : price >= limit;
}
