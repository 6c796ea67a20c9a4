using System.Diagnostics.CodeAnalysis;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Market;

/// <summary>The side of an order. Each value is its character in Side(54).</summary>
[SuppressMessage("Design", "CA1008", Justification = "An order always has a side.")]
public enum OrderSide
{
    /// <summary>Buy.</summary>
    Buy = '1',

    /// <summary>Sell.</summary>
    Sell = '2',
}

/// <summary>How long an order lasts. Each value is its character in TimeInForce(59).</summary>
[SuppressMessage("Design", "CA1008", Justification = "An order always has a validity.")]
public enum OrderValidity
{
    /// <summary>For the day; in the weekly auction, for the next auction.</summary>
    Day = '0',

    /// <summary>On Hi-Cert only, where it too lasts the day.</summary>
    GoodTillCancel = '1',

    /// <summary>What cannot trade at once is cancelled.</summary>
    ImmediateOrCancel = '3',

    /// <summary>It trades at once and in full, or not at all.</summary>
    FillOrKill = '4',

    /// <summary>Until the ExpireDate of an order for a share, or the ExpireTime of one for a certificate.</summary>
    GoodTillDate = '6',
}

/// <summary>A new limit order, as a member would send it.</summary>
/// <param name="Side">Side(54).</param>
/// <param name="Quantity">OrderQty(38), in shares or certificates.</param>
/// <param name="Price">Price(44).</param>
public sealed record LimitOrder(OrderSide Side, long Quantity, decimal Price)
{
    // As the gateway holds a number that is too large: round, and above every limit.
    private const long Saturated = 9_000_000_000_000_000_000;

    /// <summary>TimeInForce(59). The default is the day.</summary>
    public OrderValidity Validity { get; init; } = OrderValidity.Day;

    /// <summary>ExpireDate(432).</summary>
    public DateOnly? ExpireDate { get; init; }

    /// <summary>ExpireTime(126).</summary>
    public DateTimeOffset? ExpireTime { get; init; }

    /// <summary>The request that the gateway would decode from this order's message.</summary>
    internal Request ToRequest(long timeUs)
    {
        var request = new Request
        {
            Kind = RequestKind.NewOrder,
            Type = OrderType.Limit,
            Side = Enum.IsDefined(Side) ? (Side)Side : default,
            Validity = Enum.IsDefined(Validity) ? (Validity)Validity : default,
            Flags = RequestFlags.HasPrice | RequestFlags.HasQuantity,
            Quantity = Math.Clamp(Quantity, -Saturated, Saturated),
            ExpireDate = ExpireDate ?? default,
            ExpireTimeUs = ExpireTime is { } expiry ? RomeTime.ToUs(expiry) : 0,
            TimeUs = timeUs,
            TimetableUs = timeUs,
        };
        if (Math.Abs(request.Quantity) == Saturated)
            request.Flags |= RequestFlags.OversizedQuantity;

        SetPrice(ref request);
        return request;
    }

    // A price that is too fine to hold is made odd, which no tick is.
    private void SetPrice(ref Request request)
    {
        const decimal Largest = Saturated / Rules.Price.UnitsPerWhole;

        decimal units = Math.Clamp(Price, -Largest, Largest) * Rules.Price.UnitsPerWhole;
        bool isTooFine = !decimal.IsInteger(units);
        request.Price = new Price(isTooFine && units > 0 ? (long)units | 1 : (long)units);
        if (isTooFine || Math.Abs(units) == Saturated)
            request.Flags |= RequestFlags.InexactPrice;
    }
}

/// <summary>What the venue would answer to an order.</summary>
/// <param name="Code">OK, or a reject code such as TICK.</param>
/// <param name="Reason">What is wrong, and what would be accepted. Empty if the order passes.</param>
public sealed record OrderVerdict(string Code, string Reason)
{
    /// <summary>Whether the order passes.</summary>
    public bool IsAccepted => Code == RejectCode.None.Name();

    /// <summary>The Text(58) of the venue's reject; or OK.</summary>
    public override string ToString() => IsAccepted ? Code : $"{Code}: {Reason}";
}
