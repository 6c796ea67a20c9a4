using System.Xml.Linq;

namespace HiMtf.Fix.Parsing;

/// <summary>A field as one dictionary file defines it. Only an enumeration has values.</summary>
internal sealed record FieldDefinition(int Tag, FieldType Type, string[] Values);

/// <summary>A type of message as one dictionary file defines it.</summary>
internal sealed record MessageDefinition(string Type, IReadOnlyList<LayoutItem> Body);

/// <summary>One dictionary file in QuickFIX's XML format.</summary>
internal sealed class DictionaryXml
{
    private readonly XElement _root;
    private readonly Dictionary<string, int> _tags;
    private readonly Dictionary<string, XElement> _components;

    public DictionaryXml(Stream xml)
    {
        _root = XElement.Load(xml);
        _tags = Section("fields").ToDictionary(field => Text(field, "name"), field => (int)field.Attribute("number")!);
        _components = Section("components").ToDictionary(component => Text(component, "name"));
    }

    public IEnumerable<FieldDefinition> Fields => Section("fields").Select(ReadField);

    public IReadOnlyList<LayoutItem> Header => Members(Section("header"));

    public IReadOnlyList<LayoutItem> Trailer => Members(Section("trailer"));

    public IEnumerable<MessageDefinition> Messages => Section("messages").Select(ReadMessage);

    /// <summary>The tags of a component, with those of its groups. None if this file lacks it.</summary>
    public IEnumerable<int> TagsOf(string component) =>
        _components.TryGetValue(component, out var element) ? Flatten(Members(element.Elements())) : [];

    private static IEnumerable<int> Flatten(IEnumerable<LayoutItem> items) =>
        items.SelectMany(item => Flatten(item.Group?.Members ?? []).Prepend(item.Tag));

    private static string Text(XElement element, string attribute) => (string?)element.Attribute(attribute) ?? "";

    private static FieldType TypeOf(string name) =>
        name switch
        {
            "CHAR" => FieldType.Character,
            "BOOLEAN" => FieldType.Boolean,
            "INT" => FieldType.Integer,
            "LENGTH" or "NUMINGROUP" or "SEQNUM" => FieldType.Count,
            "AMT" or "FLOAT" or "PERCENTAGE" or "PRICE" or "PRICEOFFSET" or "QTY" => FieldType.Decimal,
            "UTCTIMESTAMP" => FieldType.Timestamp,
            "LOCALMKTDATE" or "UTCDATEONLY" => FieldType.Date,
            "UTCTIMEONLY" => FieldType.TimeOfDay,
            "MONTHYEAR" => FieldType.MonthYear,
            "MULTIPLEVALUESTRING" => FieldType.TextList,
            "DATA" => FieldType.Data,
            _ => FieldType.Text,
        };

    private IEnumerable<XElement> Section(string name) => _root.Element(name)?.Elements() ?? [];

    private FieldDefinition ReadField(XElement field)
    {
        string[] values = [.. field.Elements().Select(value => Text(value, "enum"))];
        return new FieldDefinition(_tags[Text(field, "name")], TypeOf(Text(field, "type")), values);
    }

    private MessageDefinition ReadMessage(XElement message) =>
        new(Text(message, "msgtype"), Members(message.Elements()));

    // A required field of an optional component is optional.
    private List<LayoutItem> Members(IEnumerable<XElement> elements, bool parentIsRequired = true)
    {
        List<LayoutItem> members = [];
        foreach (var element in elements)
        {
            string name = Text(element, "name");
            bool isRequired = parentIsRequired && Text(element, "required") == "Y";
            switch (element.Name.LocalName)
            {
                case "component":
                    members.AddRange(Members(_components[name].Elements(), isRequired));
                    break;
                case "group":
                    members.Add(new LayoutItem(_tags[name], isRequired, new GroupLayout(Members(element.Elements()))));
                    break;
                default:
                    members.Add(new LayoutItem(_tags[name], isRequired, Group: null));
                    break;
            }
        }

        return members;
    }
}
