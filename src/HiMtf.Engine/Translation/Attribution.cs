namespace HiMtf.Engine;

/// <summary>
/// Who stands behind an order: its Account(1), and then its MiFID II fields. They are kept with the order as the FIX fields
/// that they came as.
/// </summary>
internal static class Attribution
{
    private static readonly int[] _partyTags = [Tag.PartyID, Tag.PartyIDSource, Tag.PartyRole, Tag.PartyRoleQualifier, Tag.NoPartySubIDs, Tag.PartySubID, Tag.PartySubIDType];
    private static readonly int[] _attributeTags = [Tag.OrderAttributeType, Tag.OrderAttributeValue];

    public static void Collect(in FixMessage message, ref FixWriter fields)
    {
        Copy(message, Tag.Account, ref fields);
        CopyGroup(message, Tag.NoPartyIDs, _partyTags, ref fields);
        Copy(message, Tag.OrderCapacity, ref fields);
        Copy(message, Tag.OrderRestrictions, ref fields);
        Copy(message, Tag.OrderOrigination, ref fields);
        CopyGroup(message, Tag.NoOrderAttributes, _attributeTags, ref fields);
    }

    /// <summary>Every session gets its account back. Only a mifid session's engine would accept the rest.</summary>
    public static ReadOnlySpan<byte> ToEcho(ReadOnlySpan<byte> attribution, bool isMifid) =>
        isMifid ? attribution : attribution.StartsWith("1="u8) ? attribution[..(attribution.IndexOf(FixFramer.Soh) + 1)] : default;

    private static void Copy(in FixMessage message, int tag, ref FixWriter fields)
    {
        if (message.IndexOf(tag) is >= 0 and var index)
            fields.AddFields(message.Slice(index, 1));
    }

    private static void CopyGroup(in FixMessage message, int countTag, scoped ReadOnlySpan<int> members, ref FixWriter fields)
    {
        int first = message.IndexOf(countTag), count = 1;
        if (first < 0)
            return;
        while (members.Contains(message.TagAt(first + count)))
            count++;
        if (count > 1)
            fields.AddFields(message.Slice(first, count));
    }
}
