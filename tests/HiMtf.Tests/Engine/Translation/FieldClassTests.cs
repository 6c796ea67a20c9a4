using System.Text.RegularExpressions;
using System.Xml.Linq;
using HiMtf.Engine.Records;
using HiMtf.Engine.Translation;
using HiMtf.Fix;
using HiMtf.Harness;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

/// <summary>
/// Holds the table of field classes against the standard's dictionary, the decoder and the rules of engagement.
/// </summary>
public sealed partial class FieldClassTests
{
    private static readonly XElement[] _dictionaries =
    [
        XElement.Load(MemberOptions.OpenStockDictionary()),
        XElement.Load(Repository.PathOf("fixspec/HiMtf44.xml")),
    ];

    public static TheoryData<char> Types => [.. FieldClasses.AllMessages];

    [Theory]
    [MemberData(nameof(Types))]
    public void Every_field_that_the_message_may_have_has_a_class_and_no_two_rows_name_it(char type)
    {
        var rows = RowsOf(type);
        var named = rows.SelectMany(row => row.Fields).Select(field => field.Name).ToList();
        var inBlocks = rows.SelectMany(row => row.Blocks).SelectMany(FieldsOfBlock);

        Assert.Empty(FieldsOf(type).Except(named).Except(inBlocks));
        Assert.Distinct(named);
    }

    [Fact]
    public void Every_name_is_that_of_its_tag_and_belongs_to_one_of_its_row_s_messages()
    {
        Assert.All(FieldClasses.Fix44, row =>
        {
            var allowed = row.Messages.SelectMany(FieldsOf).ToHashSet();
            Assert.Empty(row.Fields.Select(field => field.Name).Except(allowed));
            Assert.All(row.Blocks, block => Assert.Contains(FieldsOfBlock(block), allowed.Contains));
        });
        Assert.DoesNotContain(FieldClasses.LaterVersions.SelectMany(row => row.Fields), field =>
            FixDictionary.Venue.Knows(field.Tag)
        );
    }

    [Theory]
    [MemberData(nameof(Types))]
    public void The_decoder_refuses_each_refused_field_by_name_and_is_not_moved_by_one_without_effect(char type)
    {
        var allowed = FieldsOf(type).ToHashSet();
        string plain = Decode(type, "");
        foreach (var row in RowsOf(type).Concat(FieldClasses.LaterVersions.Where(row => row.Messages.Contains(type))))
        {
            foreach (
                var (name, tag) in row.Fields.Where(field =>
                    allowed.Contains(field.Name) || !FixDictionary.Venue.Knows(field.Tag)
                )
            )
            {
                string value = name switch
                {
                    "EffectiveTime(168)" => "20270101-00:00:00",
                    "TradeDate(75)" => "20270101",
                    _ => "7",
                };
                if (row.Treatment == Treatment.Refused)
                    Assert.Contains(name, Decode(type, $"{tag}={value}|"), StringComparison.Ordinal);
                else if (row.Treatment == Treatment.NoEffect)
                    Assert.Equal(plain, Decode(type, $"{tag}={value}|"));
            }
        }
    }

    [Fact]
    public void The_rules_of_engagement_show_the_table()
    {
        string path = Repository.PathOf("fixspec/fields.md");
        string page = File.ReadAllText(path);
        var tables = new Queue<string>([TableOf(FieldClasses.Fix44), TableOf(FieldClasses.LaterVersions)]);
        string expected = Table().Replace(page, _ => tables.Dequeue());
        if (Environment.GetEnvironmentVariable("UPDATE_EXAMPLES") == "1")
            File.WriteAllText(path, page = expected);

        Assert.Empty(tables);
        Assert.Equal(expected, page);
    }

    [GeneratedRegex(@"^\| Class \| In \|.*\n(\|.*\n)*", RegexOptions.Multiline)]
    private static partial Regex Table();

    private static string TableOf(IEnumerable<FieldClass> rows)
    {
        var lines = rows.Select(row =>
        {
            string treatment = row.Treatment == Treatment.NoEffect ? "No effect" : $"{row.Treatment}";
            string messages =
                row.Messages == FieldClasses.AllMessages ? "all" : string.Join(' ', row.Messages.ToCharArray());
            string fields = string.Join(
                ", ",
                row.Names.Split(' ').Select(name => name.EndsWith(')') ? name : $"*{name}*")
            );
            return $"| {treatment} | {messages} | {fields} | {row.Accepts?.Words} | {row.Note} |\n";
        });
        return $"| Class | In | Fields | Accepted values | Notes |\n|---|---|---|---|---|\n{string.Concat(lines)}";
    }

    // The added field comes last, where in a MassQuote it is part of the entry.
    private static string Decode(char type, string added)
    {
        string body = type switch
        {
            'S' => "117=q|55=A|132=1|134=100|",
            'i' => "117=q|296=1|302=s|304=1|295=1|299=a|55=A|132=1|134=100|",
            'Z' => "117=q|298=4|",
            'q' => "11=a|530=7|",
            _ => "11=a|41=b|55=A|54=1|38=100|40=2|44=1|",
        };
        byte[] bytes = Wire.Bytes(Wire.Frame($"35={type}|{body}{added}"));
        var decoder = new RequestDecoder("");
        Assert.True(new FixParser(FixDictionary.Venue).TryParse(bytes, out var message));
        Assert.True(decoder.Decode(message, 0, new Stamp(0, Us(Wednesday), 0)));

        object request = decoder.Requests[0];
        var values = typeof(Request)
            .GetFields()
            .Where(field => field.FieldType != typeof(TextRef))
            .Select(field => field.GetValue(request));
        return $"{string.Join(' ', values)} {Wire.Text(decoder.Appendix)}";
    }

    private static List<FieldClass> RowsOf(char type) =>
        [.. FieldClasses.Fix44.Where(row => row.Messages.Contains(type))];

    private static IEnumerable<string> FieldsOf(char type) =>
        _dictionaries
            .SelectMany(dictionary =>
                Flatten(
                    dictionary,
                    dictionary
                        .Descendants("message")
                        .Single(message => (string)message.Attribute("msgtype") == $"{type}")
                )
            )
            .Concat(FieldsOfBlock("Header"))
            .Concat(FieldsOfBlock("Trailer"));

    private static IEnumerable<string> FieldsOfBlock(string name) =>
        _dictionaries.SelectMany(dictionary =>
            (dictionary.Element(name.ToLowerInvariant()) ?? Definition(dictionary, "components", name)) is { } block
                ? Flatten(dictionary, block)
                : []
        );

    private static IEnumerable<string> Flatten(XElement dictionary, XElement parent) =>
        parent
            .Elements()
            .SelectMany(part =>
            {
                string name = (string)part.Attribute("name");
                return part.Name == "component"
                    ? Flatten(dictionary, Definition(dictionary, "components", name))
                    : Flatten(dictionary, part)
                        .Prepend($"{name}({Definition(dictionary, "fields", name).Attribute("number").Value})");
            });

    private static XElement Definition(XElement dictionary, string section, string name) =>
        dictionary.Element(section).Elements().FirstOrDefault(element => (string)element.Attribute("name") == name);
}
