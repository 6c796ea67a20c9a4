using System.Text;
using HiMtf.Fix.Wire;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Translation;

internal delegate bool ValueTest(ReadOnlySpan<byte> value, in Request request);

/// <summary>The values of an instruction that ask for nothing beyond what the venue does anyway.</summary>
/// <param name="Words">For the reject and the rules of engagement.</param>
/// <param name="Allows">It is given the request as far as the obeyed fields make it.</param>
internal sealed record Tolerance(string Words, ValueTest Allows)
{
    // A member's clock may be a little ahead, and it often stamps this field as it sends.
    private const long ClockAllowanceUs = RomeTime.UsPerSecond;

    public static Tolerance Zero { get; } = new("0", (value, in _) => IsNumber(value, 0));

    public static Tolerance OneAtMost { get; } =
        new("0 or 1", (value, in _) => IsNumber(value, 0) || IsNumber(value, 1));

    public static Tolerance WithLimitOrder { get; } = new("a price with OrdType(40)=2", IsPriceUsed);

    public static Tolerance WholeOrder { get; } = new("at least OrderQty(38)", ShowsWholeOrder);

    public static Tolerance NotInFuture { get; } = new("a time that has come", HasCome);

    public static Tolerance NotAfterToday { get; } =
        new("today or earlier", (value, in request) => FixTime.ParseDate(value) <= RomeTime.DateOf(request.TimeUs));

    public static Tolerance ExecInst { get; } =
        new("1, 2, 5, B, E, F, H, J, N, U or X, or G with fill or kill", IsHarmlessExecInst);

    public static Tolerance TradingSession { get; } =
        OneOf(["1", .. Enum.GetValues<Segment>().Select(Market.Rules.Words.Of)]) with
        {
            Words = "1 or a segment's name",
        };

    public static Tolerance QuotedSide { get; } = new("the side of a one-sided quote", IsOnlySide);

    public static Tolerance QuotedSize { get; } = new("0, or the size of each side", IsEverySize);

    public static Tolerance OneOf(params string[] values)
    {
        byte[][] allowed = [.. values.Select(Encoding.ASCII.GetBytes)];
        return new Tolerance(string.Join(" or ", values), (value, in _) => Contains(allowed, value));
    }

    private static bool Contains(byte[][] allowed, ReadOnlySpan<byte> value)
    {
        // A FIX integer may have leading zeros.
        while (value is [(byte)'0', _, ..])
            value = value[1..];
        foreach (byte[] one in allowed)
        {
            if (value.SequenceEqual(one))
                return true;
        }

        return false;
    }

    // A field of a later version has not been validated.
    private static bool IsNumber(ReadOnlySpan<byte> value, long number) =>
        FixNumber.IsDecimal(value)
        && FixNumber.ParseDecimal(value, 0, out bool isFractional) == number
        && !isFractional;

    private static bool IsAtLeast(ReadOnlySpan<byte> value, long number) =>
        FixNumber.IsDecimal(value) && FixNumber.ParseDecimal(value, 0, out _) >= number;

    private static bool IsPriceUsed(ReadOnlySpan<byte> value, in Request order) =>
        order.Type != OrderType.MarketToLimit || IsNumber(value, 0);

    // An order that never rests has nothing to hide.
    private static bool ShowsWholeOrder(ReadOnlySpan<byte> value, in Request order) =>
        order.Validity.IsImmediate() || IsAtLeast(value, Math.Max(order.Quantity, order.OfferQuantity));

    private static bool HasCome(ReadOnlySpan<byte> value, in Request request) =>
        FixTime.ParseTimestampUs(value) <= request.TimeUs + ClockAllowanceUs;

    private static bool IsHarmlessExecInst(ReadOnlySpan<byte> value, in Request order) =>
        !value.ContainsAnyExcept(order.Validity == Validity.FillOrKill ? " 125BEFHJNUXG"u8 : " 125BEFHJNUX"u8);

    private static bool IsOnlySide(ReadOnlySpan<byte> value, in Request quote) =>
        (Side)value[0] switch
        {
            Side.Buy => !quote.HasSide(Side.Sell),
            Side.Sell => !quote.HasSide(Side.Buy),
            _ => false,
        };

    private static bool IsEverySize(ReadOnlySpan<byte> value, in Request quote)
    {
        bool fitsBid = !quote.HasSide(Side.Buy) || IsNumber(value, quote.Quantity);
        bool fitsOffer = !quote.HasSide(Side.Sell) || IsNumber(value, quote.OfferQuantity);
        return IsNumber(value, 0) || (fitsBid && fitsOffer);
    }
}
