namespace HiMtf.Fix.Parsing;

/// <summary>A field's place in a message or group, with components flattened. A group has members of its own.</summary>
internal sealed record LayoutItem(int Tag, bool IsRequired, GroupLayout? Group);

internal sealed class GroupLayout(IReadOnlyList<LayoutItem> members)
{
    public LayoutItem[] Members { get; } = [.. members];

    /// <summary>The tags of <see cref="Members"/>. The first starts each entry.</summary>
    public int[] Tags { get; } = [.. members.Select(member => member.Tag)];

    /// <summary>Whether a tag belongs to this group, or to one inside it.</summary>
    public bool Encloses(int tag)
    {
        foreach (var member in Members)
        {
            if (member.Tag == tag || member.Group?.Encloses(tag) == true)
                return true;
        }

        return false;
    }
}

/// <summary>What a tag is in one type of message. The low two bits are its section, in wire order.</summary>
[Flags]
internal enum Placement : byte
{
    None = 0,
    Header = 1,
    Body = 2,
    Trailer = 3,
    SectionMask = Trailer,
    Required = 4,
    Group = 8,
}

/// <summary>One type of message, as a table that validation indexes by tag.</summary>
internal sealed class MessageLayout
{
    public MessageLayout(
        int maxTag,
        IReadOnlyList<LayoutItem> header,
        IReadOnlyList<LayoutItem> body,
        IReadOnlyList<LayoutItem> trailer
    )
    {
        Placements = new Placement[maxTag + 1];
        Place(header, Placement.Header);
        Place(body, Placement.Body);
        Place(trailer, Placement.Trailer);
        LayoutItem[] all = [.. header, .. body, .. trailer];
        RequiredTags = [.. all.Where(member => member.IsRequired).Select(member => member.Tag)];
        Groups = all.Where(member => member.Group is not null)
            .ToDictionary(member => member.Tag, member => member.Group!);
    }

    public Placement[] Placements { get; }

    public int[] RequiredTags { get; }

    public Dictionary<int, GroupLayout> Groups { get; }

    private void Place(IReadOnlyList<LayoutItem> members, Placement section)
    {
        foreach (var member in members)
        {
            var placement = section;
            if (member.IsRequired)
                placement |= Placement.Required;
            if (member.Group is not null)
                placement |= Placement.Group;
            Placements[member.Tag] = placement;
        }
    }
}
