using System.Xml.Linq;

namespace HiMtf.Fix.Dictionary;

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

    public IEnumerable<(int Tag, FieldType Type, string[] Values)> Fields =>
        Section("fields")
            .Select(definition =>
                (
                    _tags[Text(definition, "name")],
                    TypeOf(Text(definition, "type")),
                    definition.Elements().Select(value => Text(value, "enum")).ToArray()
                )
            );

    public IReadOnlyList<LayoutItem> Header => Members(Section("header"), true);

    public IReadOnlyList<LayoutItem> Trailer => Members(Section("trailer"), true);

    public IEnumerable<(string Type, IReadOnlyList<LayoutItem> Body)> Messages =>
        Section("messages").Select(message => (Text(message, "msgtype"), Members(message.Elements(), true)));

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

    // A required field of an optional component is optional.
    private IReadOnlyList<LayoutItem> Members(IEnumerable<XElement> elements, bool parentIsRequired) =>
        [
            .. elements.SelectMany(element =>
            {
                string name = Text(element, "name");
                bool isRequired = parentIsRequired && Text(element, "required") == "Y";
                return element.Name.LocalName switch
                {
                    "component" => Members(_components[name].Elements(), isRequired),
                    "group" =>
                    [
                        new LayoutItem(_tags[name], isRequired, new GroupLayout(Members(element.Elements(), true))),
                    ],
                    _ => [new LayoutItem(_tags[name], isRequired, null)],
                };
            }),
        ];
}
