using System.Runtime.CompilerServices;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Parsing;

/// <summary>Holds a message's fields against the dictionary, and stops at the first fault in wire order.</summary>
internal readonly ref struct MessageValidator(
    FixDictionary dictionary,
    FieldTable table,
    ReadOnlySpan<byte> frame,
    bool allowsAnyPartyRole
)
{
    // BeginString, BodyLength, MsgType and CheckSum have been judged by the time a layout is chosen.
    public const int FramingFields = 4;
    public const int FirstUnchecked = 3;

    private readonly ReadOnlySpan<byte> _frame = frame;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public FixFault Validate(MsgType type)
    {
        if (dictionary.LayoutOf(type) is not { } layout)
            return new FixFault(SessionRejectReason.InvalidMsgType);

        var fields = table.All[..^1];
        var placements = layout.Placements;
        var section = Placement.Header;
        int required = FramingFields;
        for (int i = FirstUnchecked; i < fields.Length; i++)
        {
            var field = fields[i];
            var placement = (uint)field.Tag < (uint)placements.Length ? placements[field.Tag] : Placement.None;
            if ((placement & Placement.SectionMask) < section)
                return Misplaced(field.Tag, placement);
            section = placement & Placement.SectionMask;
            if (table.IndexOf(field.Tag) != i || field.Tag == Tag.CheckSum)
                return new FixFault(SessionRejectReason.TagAppearsMoreThanOnce, field.Tag);
            if (!HasValidValue(field))
                return WrongValue(field);
            if ((placement & Placement.Required) != 0)
                required++;
            if ((placement & Placement.Group) != 0)
            {
                var fault = ValidateGroup(layout.Groups[field.Tag], i, out int last);
                if (fault.Exists)
                    return fault;
                i = last;
            }
        }

        return required == layout.RequiredTags.Length ? default : FindMissing(layout);
    }

    /// <param name="countIndex">The position of the field that says how many entries follow.</param>
    /// <param name="last">The position of the group's last field.</param>
    private FixFault ValidateGroup(GroupLayout group, int countIndex, out int last)
    {
        var countField = table[countIndex];
        Span<bool> seen = stackalloc bool[group.Tags.Length];
        long entries = 0;
        last = countIndex;
        while (true)
        {
            var field = table[last + 1];
            int position = group.Tags.IndexOf(field.Tag);
            if (position < 0)
                break;

            last++;
            bool startsEntry = position == 0;
            if (startsEntry)
            {
                if (entries > 0 && FindMissing(group, seen) is { Exists: true } missing)
                    return missing;
                entries++;
                seen.Clear();
            }
            else if (entries == 0 || seen[position])
            {
                return new FixFault(SessionRejectReason.Other, countField.Tag);
            }

            seen[position] = true;
            if (!HasValidValue(field) && !IsIgnoredPartyRole(field))
                return WrongValue(field);
            if (group.Members[position].Group is { } nested)
            {
                var fault = ValidateGroup(nested, last, out last);
                if (fault.Exists)
                    return fault;
            }
        }

        if (!FixNumber.TryParseWhole(ValueOf(countField), out long stated) || stated != entries)
            return new FixFault(SessionRejectReason.IncorrectNumInGroup, countField.Tag);
        return entries > 0 ? FindMissing(group, seen) : default;
    }

    private bool HasValidValue(Field field) =>
        field.Length > 0 && dictionary.Fields[field.Tag]!.Accepts(ValueOf(field));

    private bool IsIgnoredPartyRole(Field field) =>
        allowsAnyPartyRole
        && field.Tag is Tag.PartyRole or Tag.NestedPartyRole
        && FixNumber.TryParseWhole(ValueOf(field), out _);

    private FixFault WrongValue(Field field)
    {
        if (field.Length == 0)
            return new FixFault(SessionRejectReason.TagWithoutValue, field.Tag);
        if (dictionary.Fields[field.Tag]!.IsWellFormed(ValueOf(field)))
            return new FixFault(SessionRejectReason.ValueIsIncorrect, field.Tag);
        return new FixFault(SessionRejectReason.IncorrectDataFormat, field.Tag);
    }

    private FixFault Misplaced(int tag, Placement placement)
    {
        if (placement != Placement.None)
            return new FixFault(SessionRejectReason.TagOutOfOrder, tag);
        if (dictionary.Knows(tag))
            return new FixFault(SessionRejectReason.TagNotDefinedForMessageType, tag);
        return new FixFault(SessionRejectReason.InvalidTagNumber, tag);
    }

    private FixFault FindMissing(MessageLayout layout)
    {
        foreach (int tag in layout.RequiredTags)
        {
            if (table.IndexOf(tag) < 0 && !IsExcused(tag))
                return new FixFault(SessionRejectReason.RequiredTagMissing, tag);
        }

        return default;
    }

    private FixFault FindMissing(GroupLayout group, scoped ReadOnlySpan<bool> seen)
    {
        for (int i = 0; i < seen.Length; i++)
        {
            if (!seen[i] && group.Members[i].IsRequired && !IsExcused(group.Tags[i]))
                return new FixFault(SessionRejectReason.RequiredTagMissing, group.Tags[i]);
        }

        return default;
    }

    // An ISIN names an instrument as well as a symbol does, and an OrderID names an order.
    private bool IsExcused(int tag) =>
        tag switch
        {
            Tag.Symbol => table.IndexOf(Tag.SecurityID) >= 0,
            Tag.OrigClOrdID => dictionary.AllowsOrderIdAlone && table.IndexOf(Tag.OrderID) >= 0,
            _ => false,
        };

    private ReadOnlySpan<byte> ValueOf(Field field) => _frame.Slice(field.Start, field.Length);
}
