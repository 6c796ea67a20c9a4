using System.Runtime.CompilerServices;
using HiMtf.Fix;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.Translation;

/// <summary>
/// Who stands behind an order: its <see cref="Route"/>, its Account(1), and then its MiFID II fields. They are kept
/// with the order as FIX fields, ready to go into its reports.
/// </summary>
internal static class Attribution
{
    private static readonly AttributionGroup _parties = new(
        Tag.NoPartyIDs,
        KeyTag: Tag.PartyRole,
        [
            Tag.PartyID,
            Tag.PartyIDSource,
            Tag.PartyRole,
            Tag.PartyRoleQualifier,
            Tag.NoPartySubIDs,
            Tag.PartySubID,
            Tag.PartySubIDType,
        ]
    );

    private static readonly AttributionGroup _attributes = new(
        Tag.NoOrderAttributes,
        KeyTag: Tag.OrderAttributeType,
        [Tag.OrderAttributeType, Tag.OrderAttributeValue]
    );

    /// <summary>Writes all of it but the route.</summary>
    public static void Collect(in FixMessage message, ref FieldWriter fields)
    {
        Copy(message, Tag.Account, ref fields);
        if (message.Has(Tag.NoPartyIDs))
            _parties.Copy(message, ref fields);
        Copy(message, Tag.OrderCapacity, ref fields);
        Copy(message, Tag.OrderRestrictions, ref fields);
        Copy(message, Tag.OrderOrigination, ref fields);
        if (message.Has(Tag.NoOrderAttributes))
            _attributes.Copy(message, ref fields);
    }

    /// <inheritdoc cref="HiMtf.Market.Orders.MergeAttributions"/>
    public static int Merge(ReadOnlySpan<byte> kept, ReadOnlySpan<byte> given, Span<byte> merged)
    {
        var fields = new FieldWriter(merged);
        foreach (int tag in Route.AnswerTags)
            MergeField(tag, kept, given, ref fields);
        MergeField(Tag.Account, kept, given, ref fields);
        _parties.Merge(kept, given, ref fields);
        MergeField(Tag.OrderCapacity, kept, given, ref fields);
        MergeField(Tag.OrderRestrictions, kept, given, ref fields);
        MergeField(Tag.OrderOrigination, kept, given, ref fields);
        _attributes.Merge(kept, given, ref fields);
        return fields.Written.Length;
    }

    /// <inheritdoc cref="HiMtf.Market.Risk.FindAccount"/>
    public static ReadOnlySpan<byte> AccountIn(ReadOnlySpan<byte> attribution) =>
        ToEcho(attribution, isMifid: false) is [_, _, .. var account, _] ? account : default;

    /// <summary>Every session gets its account back. Only a mifid session's engine would accept the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> ToEcho(ReadOnlySpan<byte> attribution, bool isMifid)
    {
        var body = attribution[Route.StartOf(attribution).Length..];
        if (isMifid)
            return body;
        return body.StartsWith("1="u8) ? body[..(body.IndexOf(FixFramer.Soh) + 1)] : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(in FixMessage message, int tag, ref FieldWriter fields)
    {
        int index = message.IndexOf(tag);
        if (index >= 0)
            fields.AddFields(message.Slice(index, 1));
    }

    private static void MergeField(
        int tag,
        scoped ReadOnlySpan<byte> kept,
        scoped ReadOnlySpan<byte> given,
        ref FieldWriter fields
    )
    {
        var value = FieldCursor.Find(given, tag);
        fields.Add(tag, value.IsEmpty ? FieldCursor.Find(kept, tag) : value);
    }
}
