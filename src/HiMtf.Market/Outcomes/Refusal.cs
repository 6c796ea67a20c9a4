using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Outcomes;

/// <summary>A cancel or replace was refused. The order, if there is one, stays as it was.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct Refusal(
    long TimeUs,
    long OrderId,
    ushort Session,
    RequestKind Kind,
    OrderStatus Status,
    RejectCode Code,
    bool UsesId
);

/// <summary>The answer to a mass cancel.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MassCancel(
    long TimeUs,
    ushort Session,
    Scope Scope,
    RejectCode Code,
    int Count,
    bool UsesId
);

internal readonly ref struct MassCancelRecord
{
    public readonly ref readonly MassCancel Cancel;

    public MassCancelRecord(ReadOnlySpan<byte> record)
    {
        var reader = new RecordReader(record);
        Cancel = ref reader.Read<MassCancel>();
        ClOrdId = reader.ReadText();
        Text = reader.ReadText();
        Id = reader.Rest.IsEmpty ? 0 : reader.Read<long>();
    }

    public ReadOnlySpan<byte> ClOrdId { get; }

    /// <summary>Why it was refused, or what it has left.</summary>
    public ReadOnlySpan<byte> Text { get; }

    /// <summary>The venue's own number for it. Formats 1 and 2 have 0.</summary>
    public long Id { get; }
}

internal readonly ref struct RefusalRecord
{
    public readonly ref readonly Refusal Refusal;

    public RefusalRecord(ReadOnlySpan<byte> record)
    {
        var reader = new RecordReader(record);
        Refusal = ref reader.Read<Refusal>();
        Id = reader.ReadText();
        OriginalId = reader.ReadText();
        Text = reader.ReadText();
        StandsForOrder = !reader.Rest.IsEmpty && reader.Read<bool>();
        Firm = reader.Rest.IsEmpty ? null : reader.Read<ushort>();
    }

    public ReadOnlySpan<byte> Id { get; }

    public ReadOnlySpan<byte> OriginalId { get; }

    public ReadOnlySpan<byte> Text { get; }

    /// <summary>A later request may name the order by this ClOrdID. It may have left before this answer came.</summary>
    public bool StandsForOrder { get; }

    /// <summary>The session's firm at the time. Formats 1 and 2 do not say.</summary>
    public ushort? Firm { get; }
}
