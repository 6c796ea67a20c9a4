using HiMtf.Fix;
using HiMtf.Fix.Parsing;

namespace HiMtf.Tests;

/// <summary>What a parser has seen before must never change what it says of a message.</summary>
public class KnownShapesTests
{
    private const string Time = "20261014-08:00:00.123";

    private static readonly string[] _header = ["34=12", "49=MEMBER1", "56=HIMTF", $"52={Time}"];
    private static readonly string[] _optionalHeader = ["50=DESK", "115=CLIENT", "43=N", "97=Y", $"122={Time}"];
    private static readonly string[] _names = ["11=aZ-91x", "48=XS0000000017", "54=1", $"60={Time}456"];

    private static readonly Dictionary<char, string[]> _bodies = new()
    {
        ['D'] = [.. _names, "40=2", "38=100"],
        ['G'] = [.. _names, "40=2", "38=100", "41=before"],
        ['F'] = [.. _names, "41=before"],
        ['S'] = ["117=q1", "48=XS0000000017", "132=99.5", "133=100", "134=10", "135=10"],
    };

    private static readonly string[] _optional =
    [
        "1=ACCOUNT 7",
        "22=4",
        "55=SYMBOL",
        "58=x",
        "453=0",
        "453=2|448=1001|447=P|452=3|448=7|447=P|452=12|802=1|523=desk|803=2",
    ];

    private static readonly string[] _optionalTerms = ["44=99.25", "59=6", "432=20261016", "21=1", "15=EUR", "528=A"];

    private static readonly string[] _spoilers =
    [
        "11=again",
        "35=D",
        "9=5",
        "10=000",
        "49=LATE",
        "54=Z",
        "54=",
        "38=1e3",
        "38=-",
        "44=1.2.3",
        "34=x",
        "60=20260230-08:00:00",
        "448=stray",
        "452=12",
        "453=1",
        "453=3|448=1",
        "802=1|523=x",
        "9999=x",
        "0=x",
        "=x",
        "x",
        "-5=1",
        "011=x",
        "1234567890=x",
        "354=3|355=a|b",
        "355=x",
        "93=1|89=x",
        "18=1 G",
        "18=?",
        "528=AA",
        "627=1|628=HOP",
        "112=x",
        "1724=5",
        "59=66",
    ];

    private readonly FixParser _practised = new(FixDictionary.Venue);
    private readonly FixParser _fromScratch = new(FixDictionary.Venue);

    [Fact]
    public void The_shape_of_an_ordinary_request_is_known_the_second_time_whatever_its_order_of_fields()
    {
        var random = new Random(1);
        var table = new FieldTable(FixDictionary.Venue);
        var shapes = new KnownShapes(table);
        for (int i = 0; i < 2_000; i++)
        {
            byte[] frame = FrameOf(Ordinary(random));
            Assert.True(_fromScratch.TryParseNew(frame, out var message));
            table.Clear();
            for (int field = 0; field < message.FieldCount; field++)
                table.Add(message.FieldAt(field));
            shapes.Learn(message.Type, frame);

            Assert.True(shapes.TryRead(frame, out var type), Wire.Text(frame));
            Assert.Equal(message.Type, type);
        }
    }

    [Fact]
    public void A_spoilt_copy_of_a_known_message_is_read_as_if_it_were_the_first()
    {
        var random = new Random(2);
        int valid = 0;
        const int Messages = 30_000;
        for (int i = 0; i < Messages; i++)
        {
            var fields = string.Join('|', Ordinary(random)).Split('|').ToList();
            Assert.True(IsValidEitherWay(FrameOf(fields)));
            for (int changes = random.Next(1, 3); changes > 0; changes--)
                Spoil(fields, random);
            if (IsValidEitherWay(FrameOf(fields)))
                valid++;
        }

        Assert.InRange(valid, Messages / 20, Messages / 2);
    }

    [Theory]
    [InlineData("453=1|448=1|447=P|452=3|", "453=2|448=1|447=P|452=3|")]
    [InlineData("453=1|448=1|447=P|452=3|", "453=11|448=1|447=P|452=3|")]
    [InlineData("354=6|355=a|58=b|", "354=1|355=a|58=b|")]
    [InlineData("354=1|355=a|", "354=2|355=a|")]
    public void A_count_or_a_length_is_no_ordinary_value(string first, string second)
    {
        foreach (string end in new[] { first, first, second, first })
            IsValidEitherWay(FrameOf(["35=D", .. _header, .. _bodies['D'], end[..^1]]));
    }

    private static byte[] FrameOf(List<string> fields) =>
        Wire.Bytes(Wire.Frame(string.Concat(fields.Select(field => $"{field}|"))));

    private static List<string> Ordinary(Random random)
    {
        char type = "DGFS"[random.Next(4)];
        string[] header = [.. _header, .. Some(_optionalHeader)];
        var optional = Some(_optional).DistinctBy(field => field.Split('=')[0]);
        string[] body = [.. _bodies[type], .. optional, .. type is 'D' or 'G' ? Some(_optionalTerms) : []];
        random.Shuffle(header);
        random.Shuffle(body);
        return [$"35={type}", .. header, .. body];

        IEnumerable<string> Some(string[] fields) => fields.Where(_ => random.Next(2) == 0);
    }

    private static void Spoil(List<string> fields, Random random)
    {
        int at = random.Next(fields.Count);
        int other = random.Next(fields.Count);
        switch (random.Next(4))
        {
            case 0:
                fields.RemoveAt(at);
                break;
            case 1:
                (fields[at], fields[other]) = (fields[other], fields[at]);
                break;
            case 2:
                fields.Insert(at + 1, _spoilers[random.Next(_spoilers.Length)]);
                break;
            default:
                char[] characters = [.. fields[at]];
                characters[random.Next(characters.Length)] = "0159=-.:|Aa \u00e9"[random.Next(13)];
                fields[at] = new string(characters);
                break;
        }
    }

    private static string Describe(in FixMessage message)
    {
        List<string> fields = [$"{message.Type} {message.Fault} {message.IsStrictlyValid}"];
        for (int i = 0; i < message.FieldCount; i++)
            fields.Add($"{message.FieldAt(i)} first at {message.IndexOf(message.TagAt(i))}");
        return string.Join('\n', fields);
    }

    private bool IsValidEitherWay(byte[] frame)
    {
        bool isParsed = _fromScratch.TryParseNew(frame, out var expected);
        Assert.Equal(isParsed, _practised.TryParse(frame, out var actual));
        if (!isParsed)
            return false;
        Assert.True(Describe(expected) == Describe(actual), $"{Wire.Text(frame)}\n{expected.Fault}");
        return !actual.Fault.Exists;
    }
}
