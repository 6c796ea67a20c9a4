using System.Text.RegularExpressions;
using System.Xml.Linq;
using HiMtf.Fix.Wire;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

/// <summary>
/// Keeps fixspec/README.md, the dictionary and the gateway in agreement. UPDATE_EXAMPLES=1 rewrites the page's answers.
/// </summary>
public sealed class RulesOfEngagementTests
{
    private static readonly string _path = Repository.PathOf("fixspec/README.md");
    private static readonly Regex _example = new(@"(?<=```fix\n).*?(?=```)", RegexOptions.Singleline);
    private static readonly Regex _message = new(
        @"^(?<session>\w+) +(?<way>[<>]) (?<text>.*)$",
        RegexOptions.Multiline
    );
    private static readonly XElement _dictionary = XElement.Load(Repository.PathOf("fixspec/HiMtf44.xml"));

    private static readonly string _page = ReadPage();

    private static string ReadPage()
    {
        if (Environment.GetEnvironmentVariable("UPDATE_EXAMPLES") == "1")
            File.WriteAllText(_path, _example.Replace(File.ReadAllText(_path), example => Play(example.Value)));
        return File.ReadAllText(_path);
    }

    [Fact]
    public void The_gateway_answers_each_example_as_the_page_says_and_both_dictionaries_accept_the_answers()
    {
        Assert.Matches(_example, _page);
        Assert.All(_example.Matches(_page), example => Assert.Equal(example.Value, Play(example.Value)));
    }

    [Fact]
    public void Every_message_type_of_the_gateway_has_an_example_in_each_direction_that_the_page_gives_it()
    {
        var rows = Table("Type");
        Assert.Equal(
            Enum.GetValues<MsgType>().Where(type => type != MsgType.Unknown).Order(),
            rows.Select(row => MsgTypes.Parse(Wire.Bytes(row[0]))).Order()
        );
        Assert.Equal(
            rows.Where(row => row[2] != "in").Select(row => row[0]).Order(),
            Messages("<").Select(message => message.Type).Distinct().Order()
        );
        Assert.Empty(
            rows.Where(row => row[2] == "in")
                .Select(row => row[0])
                .Except(Messages(">").Select(message => message.Type))
        );
    }

    [Fact]
    public void The_page_lists_the_fields_of_the_dictionary()
    {
        Assert.Equal(
            _dictionary
                .Element("messages")
                .Elements()
                .Select(message => $"{message.Attribute("msgtype").Value} {NameOf(message)}: {FieldsOf(message)}"),
            Table("Type").Select(row => $"{row[0]} {row[1]}: {row[3]}")
        );
        Assert.Equal(
            _dictionary
                .Element("components")
                .Elements()
                .Select(component => $"{NameOf(component)}: {FieldsOf(component)}"),
            Table("Block").Select(row => $"{row[0]}: {row[1]}")
        );
    }

    [Fact]
    public void Every_reject_code_is_listed_in_order_of_precedence_and_has_an_example_with_its_reason_numbers()
    {
        var rows = Table("Code");
        Assert.Equal(
            Enum.GetValues<RejectCode>().Where(code => code != RejectCode.None).Select(code => code.Name()),
            rows.Select(row => row[0])
        );
        Assert.All(rows, row =>
        {
            var refusals = Messages("<").Where(message => message.Code == row[0]).ToList();
            Assert.NotEmpty(refusals);
            Assert.All(refusals.SelectMany(refusal => refusal.All(103)), reason => Assert.Equal(row[1], reason));
            Assert.All(refusals.SelectMany(refusal => refusal.All(102)), reason => Assert.Equal(row[2], reason));
        });
    }

    private static string NameOf(XElement element) => element.Attribute("name").Value;

    private static string TagOf(XElement part)
    {
        var definition = _dictionary.Element("fields").Elements().Single(field => NameOf(field) == NameOf(part));
        return definition.Attribute("number").Value;
    }

    private static string FieldsOf(XElement parent) =>
        string.Join(
            ", ",
            parent
                .Elements()
                .Select(part =>
                {
                    string name = part.Name == "component" ? NameOf(part) : $"{NameOf(part)}({TagOf(part)})";
                    return (part.Attribute("required").Value == "Y" ? $"**{name}**" : name)
                        + (part.HasElements ? $" [{FieldsOf(part)}]" : "");
                })
        );

    /// <summary>
    /// Plays an example's requests and events on a new sample venue, and writes it out again with the real answers.
    /// </summary>
    private static string Play(string example)
    {
        using var venue = new TestVenue(
            files: new Files(Shipped("instruments"), Shipped("bands"), Shipped("sessions"))
        );
        var members = _message
            .Matches(example)
            .DistinctBy(line => line.Groups["session"].Value)
            .ToDictionary(
                first => first.Groups["session"].Value,
                first =>
                    first.Value.Contains("35=A|", StringComparison.Ordinal)
                        ? venue.Connect(first.Groups["session"].Value)
                        : venue.LogOn(first.Groups["session"].Value)
            );
        bool isWhole = example.Contains("8=FIX.4.4", StringComparison.Ordinal);
        List<string> played = [];
        foreach (string line in example.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            var message = _message.Match(line);
            if (message.Groups["way"].Value == "<")
                continue;
            string sender = message.Groups["session"].Value,
                request = message.Success ? Send(members[sender], message.Groups["text"].Value) : null;
            if (request is null)
                Happen(line, venue, members);
            played.Add(line);

            // One turn of the market data. TestMember validates all that it reads.
            venue.Settle();
            venue.Wait(20);
            var answers = members
                .OrderBy(member => member.Key != sender)
                .SelectMany(member => member.Value.Read().Select(answer => (Session: member.Key, Message: answer)))
                .ToList();
            played.AddRange(
                answers.Select(answer =>
                    $"{answer.Session} < {(isWhole ? answer.Message.ToString() : $"{answer.Message.Without(8, 9, 49, 56, 52, 10)}|")}"
                )
            );
            bool isMeantToFail = answers.Exists(answer =>
                answer.Message is { Type: "3" or "j" } or { Type: "5", SeqNum: 1 }
            );
            if (request is not null && !isMeantToFail)
                Array.ForEach([Wire.Ours, Wire.Stock], dictionary => Wire.Validate(request, dictionary));
        }

        return string.Concat(played.Select(line => $"{line}\n"));

        static string Shipped(string name) => File.ReadAllText(Repository.PathOf($"config/{name}.csv"));
    }

    private static string Send(TestMember member, string text)
    {
        var message = new Wire(text);
        string whole = message[8] is not null
            ? text
            : member.Compose(
                message.Type,
                $"{message.Without(35, 34)}|".TrimStart('|'),
                message[34] is null ? null : message.SeqNum
            );
        member.Link.Write(Wire.Bytes(whole));
        return whole;
    }

    private static void Happen(string line, TestVenue venue, Dictionary<string, TestMember> members)
    {
        switch (line.Split(' '))
        {
            case ["#", "The", "clock", "reaches", var time]:
                venue.MoveTo(time);
                break;
            case ["#", var seconds, "seconds", "pass"]:
                venue.Wait((int)(Number(seconds) * 1000));
                break;
            case ["#", var session, "loses", "its", "connection"]:
                members[session].Drop();
                members[session].Connect();
                break;
            case ["#", "The", "operator", "sets", var setting, "to", var value]:
                Assert.Empty(
                    venue.Reload(venue.Files with { Json = $$"""{ "market": { "{{setting}}": {{value}} } }""" }).Faults
                );
                break;
            case ["#", "The", "operator", "gives", var firm, "a", var limit, "of", var value, "with", var action]:
                string limits = $"firm,{limit},on_breach\n{firm},{value},{action}";
                Assert.Empty(venue.Reload(venue.Files with { RiskLimits = limits }).Faults);
                break;
            case ["#", "The", "operator", .. var action]:
                Assert.Empty(
                    venue
                        .Execute(
                            action switch
                            {
                                ["halts", var isin] => new HaltInstrument(isin, IsHalted: true),
                                ["declares", "stress", "in", var isin] => new DeclareStress(
                                    [isin],
                                    [],
                                    IsStressed: true
                                ),
                                ["cancels", "trade", var id, "against", "a", "fair", "price", "of", var price] =>
                                    new CancelTrade((long)Number(id), Number(price)),
                                _ => throw new InvalidDataException(line),
                            }
                        )
                        .Faults
                );
                break;
            default:
                throw new InvalidDataException(line);
        }
    }

    private static IEnumerable<Wire> Messages(string way) =>
        _example
            .Matches(_page)
            .SelectMany(example => _message.Matches(example.Value))
            .Where(line => line.Groups["way"].Value == way)
            .Select(line => new Wire(line.Groups["text"].Value));

    /// <summary>The rows of the table whose first column has this heading.</summary>
    private static List<string[]> Table(string heading) =>
        [
            .. _page
                .Split('\n')
                .SkipWhile(line => !line.StartsWith($"| {heading} |", StringComparison.Ordinal))
                .Skip(2)
                .TakeWhile(line => line.StartsWith('|'))
                .Select(line => line.Split('|')[1..^1].Select(cell => cell.Trim(' ', '`')).ToArray()),
        ];
}
