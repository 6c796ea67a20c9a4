using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Outcomes;

internal enum ExecType : byte
{
    New = (byte)'0',
    Cancelled = (byte)'4',
    Replaced = (byte)'5',
    Rejected = (byte)'8',
    Expired = (byte)'C',
    Trade = (byte)'F',
    TradeCancelled = (byte)'H',

    /// <summary>Nothing happened: the member asked. The record's original id is then that of its request.</summary>
    Status = (byte)'I',
}

[Flags]
internal enum ExecutionFlags : ushort
{
    None = 0,

    /// <summary>The report's ClOrdID came in a request, and is now used.</summary>
    UsesId = 1,
    KeepsPriority = 2,
    AddedLiquidity = 4,
    RemovedLiquidity = 8,

    /// <summary>The member asked for this cancel, so it counts in the order-to-trade ratio.</summary>
    Requested = 16,

    /// <summary>The order is one side of a quote.</summary>
    Quote = 32,
    MassStatus = 64,
    LastStatus = 128,

    /// <summary>The venue cancelled it for a cause other than the order's own time in force.</summary>
    ByVenue = 256,

    /// <summary>That cause was a disconnection or the kill switch, which the ratio does not count.</summary>
    Uncounted = 512,

    /// <summary>The operator had let this order pass the limits on size and risk.</summary>
    Overridden = 1024,
}

/// <summary>Something happened to an order: what, and how the order stands afterwards.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Execution
{
    public long TimeUs;
    public long ExecId;

    /// <summary>Zero for a rejected order.</summary>
    public long OrderId;
    public Price Price;
    public long Quantity;
    public long Filled;
    public Price AveragePrice;

    /// <summary>As <see cref="Order.Expiry"/>.</summary>
    public long Expiry;
    public long TradeId;
    public Price LastPrice;
    public long LastQuantity;
    public int Instrument;
    public ushort Session;
    public ExecutionFlags Flags;
    public ExecType Type;
    public OrderStatus Status;
    public Segment Segment;
    public Side Side;
    public OrderType OrderType;
    public Validity Validity;
    public Place Place;
    public RejectCode Code;

    public readonly long Leaves => Status.IsLive() ? Quantity - Filled : 0;

    public readonly bool Has(ExecutionFlags flags) => (Flags & flags) != 0;
}

/// <summary>
/// An <see cref="Execution"/> with its texts, any of which may be empty: all that its report needs, now or at a resend
/// years on. The state, the journal and the encoder all take this one value.
/// </summary>
internal ref struct ExecutionRecord
{
    public Execution Execution;

    /// <summary>ClOrdID(11).</summary>
    public ReadOnlySpan<byte> Id;

    /// <summary>OrigClOrdID(41); for a status, the id of the request.</summary>
    public ReadOnlySpan<byte> OriginalId;

    public ReadOnlySpan<byte> Isin;
    public ReadOnlySpan<byte> Symbol;
    public ReadOnlySpan<byte> Attribution;

    /// <summary>Text(58).</summary>
    public ReadOnlySpan<byte> Text;

    /// <summary>
    /// For a cancelled trade, the ExecID of its fill. For a mass status, the number of reports. For a reject, one more
    /// than the index of its firm.
    /// </summary>
    public long Reference;

    /// <summary>For a reject: the session's firm at the time. Formats 1 and 2 do not say.</summary>
    public readonly ushort? FirmOfReject => Reference == 0 ? null : (ushort)(Reference - 1);

    public readonly int TextsLength =>
        Id.Length + OriginalId.Length + Isin.Length + Symbol.Length + Attribution.Length + Text.Length;

    /// <summary>Reads the long form, in which format 1 stored every execution.</summary>
    public static ExecutionRecord FromBytes(ReadOnlySpan<byte> bytes)
    {
        var reader = new RecordReader(bytes);
        return new ExecutionRecord
        {
            Execution = reader.Read<Execution>(),
            Id = reader.ReadText(),
            OriginalId = reader.ReadText(),
            Isin = reader.ReadText(),
            Symbol = reader.ReadText(),
            Attribution = reader.ReadText(),
            Text = reader.ReadText(),
            Reference = reader.Rest.IsEmpty ? 0 : reader.Read<long>(),
        };
    }

    /// <summary>The long form, for keeping or comparing away from the order path.</summary>
    public readonly byte[] ToBytes()
    {
        const int RoomForNumbers = 160;
        var writer = new RecordWriter(new byte[RoomForNumbers + TextsLength]);
        writer.Write(Execution);
        writer.WriteText(Id);
        writer.WriteText(OriginalId);
        writer.WriteText(Isin);
        writer.WriteText(Symbol);
        writer.WriteText(Attribution);
        writer.WriteText(Text);
        if (Reference != 0)
            writer.Write(Reference);
        return writer.Written.ToArray();
    }
}

/// <summary>An order that was being matched comes to rest, and ranks by its arrival.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Rested(long OrderId, Price Price);

/// <summary>
/// An order that was being matched starts to wait for the specialist. In format 1, also one that rests.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Placed(long OrderId, Price Price, Place Place);
