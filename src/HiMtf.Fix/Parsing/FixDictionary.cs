using System.Diagnostics.CodeAnalysis;
using System.Text;
using HiMtf.Fix.Parsing;
using HiMtf.Fix.Wire;

namespace HiMtf.Fix;

/// <summary>The fields and messages that a parser allows, from dictionaries in QuickFIX's XML format.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "A data dictionary is what FIX calls it.")]
public sealed class FixDictionary
{
    private static readonly Lazy<FixDictionary> _standard = new(() => Embedded("FIX44.xml"));
    private static readonly Lazy<FixDictionary> _venue = new(() => Embedded("FIX44.xml", "HiMtf44.xml"));

    private readonly MessageLayout?[] _oneCharacterLayouts = new MessageLayout?[128];
    private readonly Dictionary<int, MessageLayout> _layouts = [];

    private FixDictionary(IReadOnlyList<DictionaryXml> sources)
    {
        var fields = sources.SelectMany(source => source.Fields).ToLookup(field => field.Tag);
        AllowsOrderIdAlone = sources.Count > 1;
        MaxTag = fields.Max(definitions => definitions.Key);
        Fields = new FieldRule?[MaxTag + 1];
        foreach (var definitions in fields)
            AddField([.. definitions]);
        AddMessages(sources);
        InstrumentTags =
        [
            .. sources.SelectMany(source => source.TagsOf("Instrument").Concat(source.TagsOf("UnderlyingInstrument"))),
        ];
    }

    /// <summary>FIX 4.4 as published.</summary>
    public static FixDictionary Standard => _standard.Value;

    /// <summary>FIX 4.4 with the venue's MiFID II additions.</summary>
    public static FixDictionary Venue => _venue.Value;

    internal int MaxTag { get; }

    internal FieldRule?[] Fields { get; }

    /// <summary>A cancel or a replace may give OrderID(37) in place of OrigClOrdID(41).</summary>
    internal bool AllowsOrderIdAlone { get; }

    /// <summary>The fields that name or describe an instrument, or its underlying.</summary>
    internal HashSet<int> InstrumentTags { get; }

    /// <summary>The fields that count the entries of a repeating group.</summary>
    internal HashSet<int> GroupTags { get; } = [];

    internal bool Knows(int tag) => (uint)tag < (uint)Fields.Length && Fields[tag] is not null;

    internal bool IsDataTag(int tag) => (uint)tag < (uint)Fields.Length && Fields[tag]?.Type == FieldType.Data;

    internal MessageLayout? LayoutOf(MsgType type) =>
        (int)type < _oneCharacterLayouts.Length
            ? _oneCharacterLayouts[(int)type]
            : _layouts.GetValueOrDefault((int)type);

    private static FixDictionary Embedded(params string[] names) => new([.. names.Select(ReadResource)]);

    private static DictionaryXml ReadResource(string name)
    {
        using var stream = typeof(FixDictionary).Assembly.GetManifestResourceStream(name)!;
        return new DictionaryXml(stream);
    }

    // The first dictionary alone says what is required, so that an addition never refuses a standard message.
    private static IReadOnlyList<LayoutItem> Merge(IReadOnlyList<LayoutItem> first, IReadOnlyList<LayoutItem> second)
    {
        var kept = first.Select(member => MergeGroup(member, second));
        var added = second.ExceptBy(first.Select(member => member.Tag), member => member.Tag);
        return [.. kept, .. added.Select(member => member with { IsRequired = false })];
    }

    private static LayoutItem MergeGroup(LayoutItem member, IReadOnlyList<LayoutItem> additions)
    {
        var addition = additions.FirstOrDefault(other => other.Tag == member.Tag);
        if (member.Group is null || addition?.Group is null)
            return member;
        return member with { Group = new GroupLayout(Merge(member.Group.Members, addition.Group.Members)) };
    }

    private void AddField(FieldDefinition[] definitions)
    {
        // A later dictionary adds values to an enumeration, and cannot close a field that an earlier one left open.
        var first = definitions[0];
        HashSet<string> values = [];
        if (first.Values.Length > 0)
            values.UnionWith(definitions.SelectMany(definition => definition.Values));

        Fields[first.Tag] = new FieldRule(first.Type, values);
    }

    private void AddMessages(IReadOnlyList<DictionaryXml> sources)
    {
        var header = sources.Select(source => source.Header).Aggregate(Merge);
        var trailer = sources.Select(source => source.Trailer).Aggregate(Merge);
        var messages = sources.SelectMany(source => source.Messages);
        foreach (var bodies in messages.GroupBy(message => message.Type, message => message.Body))
        {
            int type = (int)MsgTypes.Parse(Encoding.ASCII.GetBytes(bodies.Key));
            _layouts[type] = new MessageLayout(MaxTag, header, bodies.Aggregate(Merge), trailer);
            if (type < _oneCharacterLayouts.Length)
                _oneCharacterLayouts[type] = _layouts[type];
            foreach (var (tag, group) in _layouts[type].Groups)
                AddGroupTags(tag, group);
        }
    }

    private void AddGroupTags(int countTag, GroupLayout group)
    {
        GroupTags.Add(countTag);
        foreach (var member in group.Members.Where(member => member.Group is not null))
            AddGroupTags(member.Tag, member.Group!);
    }
}
