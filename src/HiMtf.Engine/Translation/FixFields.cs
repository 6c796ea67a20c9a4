using System.Runtime.CompilerServices;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Translation;

/// <summary>Fields that many messages share.</summary>
internal static class FixFields
{
    /// <summary>The SecurityIDSource(22) of an ISIN.</summary>
    public const char IsinSource = '4';

    /// <summary>Symbol(55) comes first, because it starts each entry of a group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddInstrument(
        ref FieldWriter writer,
        scoped ReadOnlySpan<byte> isin,
        scoped ReadOnlySpan<byte> symbol
    )
    {
        var name = symbol.IsEmpty ? isin : symbol;
        writer.Add(Tag.Symbol, name.IsEmpty ? "[N/A]"u8 : name);
        if (isin.IsEmpty)
            return;
        writer.Add(Tag.SecurityID, isin);
        writer.Add(Tag.SecurityIDSource, IsinSource);
    }

    public static void AddOrderId(ref FieldWriter writer, byte[] idPrefix, long orderId)
    {
        if (orderId == 0)
            writer.Add(Tag.OrderID, "NONE"u8);
        else
            writer.Add(Tag.OrderID, idPrefix, orderId);
    }

    /// <summary>The market identifier code, for the segments whose documents give one.</summary>
    public static ReadOnlySpan<byte> MicOf(Segment segment) =>
        segment switch
        {
            Segment.OrderDriven => "HMOD"u8,
            Segment.HiCert => "HCER"u8,
            _ => default,
        };
}
