using System.Runtime.InteropServices;
using HiMtf.Market.Requests;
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

/// <summary>The answer to a mass cancel. Its ClOrdID and any reason follow.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct MassCancel(
    long TimeUs,
    ushort Session,
    Scope Scope,
    RejectCode Code,
    int Count,
    bool UsesId
);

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
    }

    public ReadOnlySpan<byte> Id { get; }

    public ReadOnlySpan<byte> OriginalId { get; }

    public ReadOnlySpan<byte> Text { get; }

    /// <summary>A later request may name the order by this ClOrdID. It may have left before this answer came.</summary>
    public bool StandsForOrder { get; }
}
