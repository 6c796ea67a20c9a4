using System.Runtime.InteropServices;

namespace HiMtf.Market;

/// <summary>Where a live order is.</summary>
internal enum Place : byte
{
    /// <summary>Being matched, or done.</summary>
    Nowhere,
    Book,

    /// <summary>Waiting, in order of arrival, for a request for execution to end.</summary>
    Queue,

    /// <summary>At the head of that queue, having started the request.</summary>
    QueueHead,
}

[Flags]
internal enum OrderFlags : byte
{
    None = 0,

    /// <summary>It is one side of a specialist's quote.</summary>
    Quote = 1,
    AsksForRfe = 2,
    HadRfe = 4,

    /// <summary>An execution report has named this side of a quote, so the next needs an id of its own.</summary>
    Reported = 8,
}

/// <summary>The neighbours of an order in a list, as handles. Zero is none.</summary>
internal record struct Links(int Previous, int Next);

/// <summary>An order of today, or an older one that is still live. Snapshots store it as it lies in memory.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal struct Order
{
    public long Id;
    public Price Price;
    public long Quantity;
    public long Filled;
    public Int128 Turnover;

    /// <summary>For a dated order: the day number of its date for shares, and the instant for certificates.</summary>
    public long Expiry;
    public Links InLevel;
    public Links InSession;
    public int Instrument;

    /// <summary>Its current ClOrdID and its attribution, in the <see cref="IdRegister"/>.</summary>
    public int Name;
    public int Attribution;
    public ushort Session;
    public Side Side;
    public OrderType Type;
    public Validity Validity;
    public OrderStatus Status;
    public Place Place;
    public OrderFlags Flags;

    public readonly bool IsLive => Status.IsLive();

    public readonly long Leaves => IsLive ? Quantity - Filled : 0;

    public readonly bool Has(OrderFlags flags) => (Flags & flags) != 0;
}
