using HiMtf.Fix;
using HiMtf.Fix.Values;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Translation;

/// <summary>Fields that many messages share.</summary>
internal static class FixFields
{
    /// <summary>Symbol(55) comes first, because it starts each entry of a group.</summary>
    public static void AddInstrument(
        ref FixWriter writer,
        scoped ReadOnlySpan<byte> isin,
        scoped ReadOnlySpan<byte> symbol
    )
    {
        writer.Add(
            Tag.Symbol,
            !symbol.IsEmpty ? symbol
                : !isin.IsEmpty ? isin
                : "[N/A]"u8
        );
        if (isin.IsEmpty)
            return;
        writer.Add(Tag.SecurityID, isin);
        writer.Add(Tag.SecurityIDSource, '4');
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
