using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>
/// The short form in which an order that is no longer live waits for midnight, in about 24 bytes. It leaves out the
/// order's links, place and arrival, and the flags that only a live order needs.
/// </summary>
internal static class FinishedOrder
{
    // One byte holds the side, the type, the segment and the validity, whose code is a digit.
    private const int IsSell = 0x80;
    private const int IsMarketToLimit = 0x40;
    private const int SegmentShift = 4;
    private const int SegmentMask = 3;
    private const int DigitMask = 0xF;

    /// <returns>The record's length.</returns>
    public static int Pack(in Order order, Span<byte> buffer)
    {
        var record = new RecordWriter(buffer);
        record.WriteNumber(order.Id);
        record.Write(order.Name);
        record.Write(order.Status);
        record.Write(order.Flags & (OrderFlags.Quote | OrderFlags.Reported));
        record.Write(TermsOf(order));
        record.WriteNumber(order.Instrument);
        record.WriteNumber(order.Session);
        record.WriteNumber(order.Firm);
        record.WriteNumber(order.Attribution);
        record.WriteNumber(order.Rate + 1);
        record.WritePrice(order.Price);
        record.WriteNumber(order.Quantity);
        record.WriteNumber(order.Quantity - order.Filled);
        record.WriteNumber(order.Expiry);

        // Most orders trade at their own price, if at all.
        bool hasOwnTurnover = order.Turnover != order.Price * order.Filled;
        record.Write(hasOwnTurnover);
        if (hasOwnTurnover)
        {
            record.WriteNumber((long)order.Turnover);
            record.WriteNumber((long)(order.Turnover >> 64));
        }

        return record.Written.Length;
    }

    public static long IdOf(ReadOnlySpan<byte> packed) => new RecordReader(packed).ReadNumber();

    public static Order Unpack(ReadOnlySpan<byte> packed)
    {
        var record = new RecordReader(packed);
        var order = new Order
        {
            Id = record.ReadNumber(),
            Name = record.Read<int>(),
            Status = record.Read<OrderStatus>(),
            Flags = record.Read<OrderFlags>(),
        };
        SetTerms(ref order, record.Read<byte>());
        order.Instrument = (int)record.ReadNumber();
        order.Session = (ushort)record.ReadNumber();
        order.Firm = (ushort)record.ReadNumber();
        order.Attribution = (int)record.ReadNumber();
        order.Rate = (int)record.ReadNumber() - 1;
        order.Price = record.ReadPrice();
        order.Quantity = record.ReadNumber();
        order.Filled = order.Quantity - record.ReadNumber();
        order.Expiry = record.ReadNumber();
        order.Turnover = order.Price * order.Filled;
        if (record.Read<bool>())
        {
            ulong low = (ulong)record.ReadNumber();
            order.Turnover = new Int128((ulong)record.ReadNumber(), low);
        }

        return order;
    }

    private static byte TermsOf(in Order order)
    {
        int side = order.Side == Side.Sell ? IsSell : 0;
        int type = order.Type == OrderType.MarketToLimit ? IsMarketToLimit : 0;
        return (byte)(side | type | ((int)order.Segment << SegmentShift) | ((int)order.Validity & DigitMask));
    }

    private static void SetTerms(ref Order order, byte terms)
    {
        order.Side = (terms & IsSell) != 0 ? Side.Sell : Side.Buy;
        order.Type = (terms & IsMarketToLimit) != 0 ? OrderType.MarketToLimit : OrderType.Limit;
        order.Segment = (Segment)((terms >> SegmentShift) & SegmentMask);
        order.Validity = (Validity)('0' + (terms & DigitMask));
    }
}
