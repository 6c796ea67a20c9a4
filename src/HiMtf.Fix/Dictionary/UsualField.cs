using System.Runtime.CompilerServices;

namespace HiMtf.Fix.Dictionary;

/// <summary>All that a parser needs to know of one tag in one type of message, for a single look.</summary>
/// <param name="Characters">A bit for each value of one character that it allows, from the space on.</param>
/// <param name="Tally">What it adds to a message's tally. See <see cref="Required"/> and <see cref="OfGroup"/>.</param>
/// <param name="Section">None for a tag that the message may not have, or that needs the general parser.</param>
/// <param name="Type">How a longer value is checked. An enumeration counts as a character.</param>
/// <param name="IsInGroup">It is a member of a repeating group.</param>
/// <param name="StartsGroup">It says how many entries a repeating group has.</param>
internal readonly record struct UsualField(
    ulong Characters,
    int Tally,
    Placement Section,
    FieldType Type,
    bool IsInGroup,
    bool StartsGroup
)
{
    /// <summary>One sum counts both the required fields and those that belong to repeating groups.</summary>
    public const int Required = 1;

    /// <inheritdoc cref="Required"/>
    public const int OfGroup = 1 << 16;

    private const int CharacterCount = 64;

    /// <summary>By tag.</summary>
    public static UsualField[] TableFor(MessageLayout layout, FieldRule?[] rules)
    {
        var table = new UsualField[rules.Length];
        var bodyGroups = layout.Groups.Where(group => SectionOf(layout, group.Key) == Placement.Body);
        foreach (int tag in bodyGroups.SelectMany(group => TagsIn(group.Value)))
            table[tag] = Of(rules[tag]!, Placement.Body) with { IsInGroup = true, Tally = OfGroup };

        for (int tag = 0; tag < table.Length; tag++)
        {
            var placement = layout.Placements[tag];
            if (placement == Placement.None)
                continue;
            bool hasComeAlready = tag is Tag.BeginString or Tag.BodyLength or Tag.MsgType;
            bool isUsual = !hasComeAlready && !table[tag].IsInGroup && SectionOf(layout, tag) != Placement.Trailer;
            table[tag] = isUsual ? Of(rules[tag]!, placement) : default;
        }

        return table;
    }

    /// <summary>False says only that the field's rule must be asked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsKnownToAllow(byte character)
    {
        int bit = character - ' ';
        return (uint)bit < CharacterCount && ((Characters >> bit) & 1) != 0;
    }

    private static Placement SectionOf(MessageLayout layout, int tag) => layout.Placements[tag] & Placement.SectionMask;

    private static IEnumerable<int> TagsIn(GroupLayout group) =>
        group.Tags.Concat(group.Members.SelectMany(member => member.Group is null ? [] : TagsIn(member.Group)));

    // A data field may hold SOH, so it cannot be found by looking for one.
    private static UsualField Of(FieldRule rule, Placement placement)
    {
        if (rule.Type == FieldType.Data)
            return default;

        ulong characters = 0;
        for (int bit = 0; bit < CharacterCount; bit++)
            characters |= rule.Accepts((byte)(' ' + bit)) ? 1UL << bit : 0;
        bool startsGroup = placement.HasFlag(Placement.Group);
        int tally = (placement.HasFlag(Placement.Required) ? Required : 0) + (startsGroup ? OfGroup : 0);
        var type = rule.IsEnumeration ? FieldType.Character : rule.Type;
        return new UsualField(
            characters,
            tally,
            placement & Placement.SectionMask,
            type,
            IsInGroup: false,
            startsGroup
        );
    }
}
