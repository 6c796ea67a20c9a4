using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Outcomes;

/// <summary>The values are those of QuoteStatus(297).</summary>
internal enum QuoteStatus : byte
{
    Accepted = 0,
    Cancelled = 1,
    AllCancelled = 4,
    Rejected = 5,

    /// <summary>By the venue.</summary>
    Removed = 6,
    Expired = 7,
    NotFound = 9,
}

/// <summary>One side of a quote, which lives in the book as an order. With no quantity, the side is absent.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct QuoteSide(long OrderId, Price Price, long Quantity);

/// <summary>
/// What became of a quote. One that is accepted, cancelled, removed or expired takes the place of the last.
/// </summary>
/// <remarks>A rejected one has the prices and sizes that it asked for, with no ids.</remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal record struct QuoteOutcome
{
    public long TimeUs;
    public QuoteSide Bid;
    public QuoteSide Offer;
    public int Instrument;
    public ushort Session;
    public QuoteStatus Status;
    public RejectCode Code;
    public bool IsRfe;
}

internal readonly ref struct QuoteRecord
{
    public readonly ref readonly QuoteOutcome Quote;

    public QuoteRecord(ReadOnlySpan<byte> record)
    {
        var reader = new RecordReader(record);
        Quote = ref reader.Read<QuoteOutcome>();
        Id = reader.ReadText();
        Isin = reader.ReadText();
        Symbol = reader.ReadText();
        Attribution = reader.ReadText();
        Text = reader.ReadText();
        ValidUntilUs = reader.Rest.IsEmpty ? 0 : reader.Read<long>();
        RequestId = reader.Rest.IsEmpty ? default : reader.ReadText();
    }

    public ReadOnlySpan<byte> Id { get; }

    public ReadOnlySpan<byte> Isin { get; }

    public ReadOnlySpan<byte> Symbol { get; }

    public ReadOnlySpan<byte> Attribution { get; }

    public ReadOnlySpan<byte> Text { get; }

    /// <summary>Zero if the quote lasts until the close.</summary>
    public long ValidUntilUs { get; }

    /// <summary>The QuoteReqID(131) that the quote gave, if any.</summary>
    public ReadOnlySpan<byte> RequestId { get; }
}

/// <summary>
/// The answer to many quotes sent at once. After it come the quote's id, its QuoteReqID(131) and the first reason why
/// an entry does not stand. Each set then has its id and a count, and that many entries, each a code and an id.
/// </summary>
/// <param name="Sets">Those with an entry that does not stand.</param>
/// <param name="Code">Why none stands; or none.</param>
/// <param name="ResponseLevel">The digit of its QuoteResponseLevel(301); or 0.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MassQuoteAnswer(ushort Sets, RejectCode Code, byte ResponseLevel);

/// <summary>
/// The same in formats 1 and 2. After it come the quote's id and the first reason for a refusal, and then for each
/// refused entry listed: its code, the id of its set and its own id.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MassQuoteOutcome(ushort Accepted, ushort Refused, ushort Listed);

/// <summary>
/// Asks the specialist to confirm its quote, and shows it nothing of the order. The ISIN and symbol follow.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RfeOutcome(long Number, long UntilUs);
