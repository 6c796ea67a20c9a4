using CsCheck;
using HiMtf.Fix;
using HiMtf.Fix.Session;
using HiMtf.Fix.Wire;
using Tags = QuickFix.Fields.Tags;

namespace HiMtf.Tests;

public class CodecTests
{
    private const string Seed = "0N0XIzNsQ0O2";
    private const string Head = "34=2|49=MEMBER1|56=HIMTF|52=20261014-08:00:00.000|";
    private const string Order = $"35=D|{Head}11=a|55=X|54=1|60=20261014-08:00:00|40=2|";

    private static readonly Gen<string> _text = Gen.String[Gen.Char["abcXYZ019 =-_.é"], 1, 40];
    private static readonly Gen<string> _decimal = Gen.Select(
        Gen.Long[-999_999_999_999, 999_999_999_999],
        Gen.Int[0, 8],
        (units, scale) => $"{units / (decimal)Math.Pow(10, scale)}"
    );
    private static readonly Gen<string> _time = Gen.DateTime[new DateTime(2000, 1, 1), new DateTime(2100, 1, 1)]
        .Select(time => time.ToString("yyyyMMdd-HH:mm:ss.fff", null));

    [Fact]
    public void The_parser_reads_the_fields_of_generated_messages_as_QuickFixN_does() => Sample(Message(), fields =>
        {
            string text = Wire.Frame(string.Concat(fields));
            var theirs = Wire.Validate(text, Wire.Stock);
            Assert.True(new FixParser(FixDictionary.Standard).TryParse(Wire.Bytes(text), out var ours));
            Assert.False(ours.Fault.Exists, $"{ours.Fault} in {text}");

            List<string> read = [];
            for (int i = 0; i < ours.FieldCount; i++)
                read.Add($"{ours.TagAt(i)}={Wire.Text(ours.ValueAt(i))}");
            Assert.Equal(
                new Wire(theirs.ConstructString().Replace('\u0001', '|'))
                    .Fields.Select(field => $"{field.Tag}={field.Value}")
                    .Order(),
                read.Order()
            );
        });

    [Fact]
    public void The_parser_faults_a_spoiled_message_exactly_when_QuickFixN_does()
    {
        int faulted = 0;
        Sample(Gen.Select(Message(), Gen.Int[0, 1000], Gen.Int[0, 4]), sample =>
        {
            var (fields, place, spoiling) = sample;
            int at = 5 + (place % (fields.Count - 5));
            string field = fields[at],
                tag = field.Split('=')[0];
            bool isSimple = field.Count(c => c == '|') == 1 && tag != "55";
            fields[at] = !isSimple
                ? field
                : spoiling switch
                {
                    0 => "",
                    1 => $"{tag}=|",
                    2 => $"{tag}=?!|",
                    3 => field + field,
                    _ => $"{field}4999=x|",
                };

            string text = Wire.Frame(string.Concat(fields));
            bool theyFault = Record.Exception(() => Wire.Validate(text, Wire.Stock)) is not null;
            Assert.True(new FixParser(FixDictionary.Standard).TryParse(Wire.Bytes(text), out var ours));

            // QuickFIX/n lets any text pass as a month.
            Assert.True(
                theyFault == ours.Fault.Exists
                    || Wire.Stock.FieldsByTag[int.Parse(tag, null)].FixFldType is "MONTHYEAR" or "LOCALMKTDATE",
                $"{ours.Fault} in {text}"
            );
            faulted += theyFault ? 1 : 0;
        });
        Assert.InRange(faulted, 300, 1900);
    }

    [Fact]
    public void QuickFixN_reads_back_what_the_writer_wrote() =>
        Sample(
            Gen.Select(
                Gen.String[Gen.Char.AlphaNumeric, 1, 1200],
                Gen.Long[0, long.MaxValue],
                Gen.Int[0, 62],
                Gen.Bool,
                Gen.Long[0, 4_000_000_000_000_000]
            ),
            sample =>
            {
                var (text, number, shift, isNegative, timeUs) = sample;
                number = (number >> shift) * (isNegative ? -1 : 1);
                var writer = new FieldWriter(new byte[2048]);
                new SessionIdentity("HIMTF", "M").Begin(
                    ref writer,
                    MsgType.NewOrderSingle,
                    new Header(7, timeUs, Microseconds: true),
                    new TimestampFormat()
                );
                writer.AddFields(Wire.Bytes("55=X|54=1|60=20261014-08:00:00|40=2|"));
                writer.Add(Tag.ClOrdID, text);
                writer.Add(Tag.OrderQty, number);
                writer.AddDecimal(Tag.Price, number);
                writer.End();

                var read = Wire.Validate(Wire.Text(writer.Written), Wire.Stock);
                Assert.Equal(
                    (text, number, number / 100_000_000m),
                    (read.GetString(Tags.ClOrdID), read.GetDecimal(Tags.OrderQty), read.GetDecimal(Tags.Price))
                );
                Assert.Equal(
                    DateTime.UnixEpoch.AddTicks(timeUs * 10).ToString("yyyyMMdd-HH:mm:ss.ffffff", null),
                    read.Header.GetString(Tags.SendingTime)
                );
                Assert.Equal(timeUs, FixTime.ParseTimestampUs(Wire.Bytes(read.Header.GetString(Tags.SendingTime))));
            }
        );

    [Fact]
    public void The_messages_are_the_same_at_every_pair_of_splits()
    {
        string first = Wire.Frame(Order),
            second = Wire.Frame($"{Order}354=11|355=a|10=000|b||"),
            third = Wire.Frame($"35=0|{Head}");
        byte[] stream = Wire.Bytes($"8=F{first}junk8=FIX.4.4|9=x|{second}{first[..^4]}999|{third}8=FI");
        for (int a = 0; a <= stream.Length; a++)
        {
            for (int b = a; b <= stream.Length; b += 1 + (b % 3))
                Assert.Equal([first, second, third], Frames(stream[..a], stream[a..b], stream[b..]));
        }
    }

    [Theory]
    [InlineData("8=FIX.4.4|9=65000|", FrameStatus.Incomplete)]
    [InlineData("8=FIX.4.4|9=65001", FrameStatus.Oversized)]
    [InlineData("8=FIX.4.4|9=99999999999999999999|", FrameStatus.Oversized)]
    [InlineData("8=FIX.4.4|9=0000000000000000000000000000000000000", FrameStatus.Garbled)]
    [InlineData("8=FIX.4.4|9=-5|", FrameStatus.Garbled)]
    [InlineData("GET / HTTP/1.1", FrameStatus.Garbled)]
    internal void A_frame_is_judged_by_its_first_bytes(string start, FrameStatus status) =>
        Assert.Equal(status, FixFramer.Next(Wire.Bytes(start), out _));

    [Theory]
    [InlineData("126=20260229-10:00:00|", 6, 126)]
    [InlineData("126=20261014-24:00:00|", 6, 126)]
    [InlineData("126=20261014-10:00:00.|", 6, 126)]
    [InlineData("432=20261301|", 6, 432)]
    [InlineData("44=-|", 6, 44)]
    [InlineData("44=1.2.3|", 6, 44)]
    [InlineData("18=1 ?|", 5, 18)]
    [InlineData("10=000|", 13, 10)]
    [InlineData("453=1|448=a|447=D|447=D|", 99, 453)]
    [InlineData("453=2|448=a|", 16, 453)]
    [InlineData("354=99|355=short|", 5, 354)]
    [InlineData("2593=1|2594=2|2595=Y|", 0, 2593)]
    public void A_fault_names_its_reason_and_tag(string fields, int reason, int tag)
    {
        Assert.True(
            new FixParser(FixDictionary.Standard).TryParse(Wire.Bytes(Wire.Frame(Order + fields)), out var message)
        );
        Assert.Equal((reason, tag), ((int)message.Fault.Reason, message.Fault.Tag));
    }

    [Fact]
    public void The_venue_dictionary_adds_the_Mifid_fields_and_takes_nothing_away()
    {
        string fields = "453=2|448=7|447=P|452=122|2376=24|448=b|447=1|452=38|1724=5|2593=1|2594=2|2595=Y|21=1|847=1|";
        Assert.True(
            new FixParser(FixDictionary.Venue).TryParse(Wire.Bytes(Wire.Frame(Order + fields)), out var message)
        );
        Assert.Equal(default, message.Fault);
    }

    private static void Sample<T>(Gen<T> generator, Action<T> check)
    {
        // Drawn from one seeded source, so that every run tries the same cases.
        var source = PCG.Parse(Seed);
        for (int i = 0; i < 2_000; i++)
            check(generator.Generate(source, null, out _));
    }

    private static List<string> Frames(params byte[][] reads)
    {
        List<string> frames = [];
        byte[] held = [];
        foreach (byte[] read in reads)
        {
            for (
                held = [.. held, .. read];
                held.Length > 0 && FixFramer.Next(held, out int length) is var status and not FrameStatus.Incomplete;
                held = held[length..]
            )
            {
                if (status == FrameStatus.Complete)
                    frames.Add(Wire.Text(held.AsSpan(0, length)));
            }
        }

        return frames;
    }

    // Messages of many types, built from QuickFIX/n's own reading of the dictionary: each item is a field or a whole
    // group.
    private static Gen<List<string>> Message() =>
        Gen.OneOf<string>("D", "F", "G", "8", "S", "i", "V", "W", "q", "AE", "J", "B")
            .SelectMany(type =>
                Members(Wire.Stock.Messages[type], 0)
                    .Select(body =>
                        (List<string>)
                            [$"35={type}|", .. Head.TrimEnd('|').Split('|').Select(field => $"{field}|"), .. body]
                    )
            );

    private static Gen<List<string>> Members(QuickFix.DataDictionary.DDMap map, int delimiter) =>
        Gen.ULong.Select(seed =>
        {
            var source = new PCG(1, seed);
            var chosen = map
                .Fields.Values.OrderBy(field => field.Tag != delimiter)
                .Where(field =>
                    field.FixFldType is not ("DATA" or "LENGTH")
                    && (field.Tag == delimiter || map.ReqFields.Contains(field.Tag) || source.Next(12) == 0)
                );
            return chosen
                .Select(field =>
                    map.Groups.TryGetValue(field.Tag, out var group)
                        ? Members(group, group.Delim)
                            .List[1, 2]
                            .Select(entries =>
                                $"{field.Tag}={entries.Count}|{string.Concat(entries.SelectMany(entry => entry))}"
                            )
                        : Value(field).Select(value => $"{field.Tag}={value}|")
                )
                .Select(generator => generator.Generate(source, null, out _))
                .ToList();
        });

    private static Gen<string> Value(QuickFix.DataDictionary.DDField field) =>
        field.HasEnums()
            ? Gen.OneOf<string>([.. field.EnumDict.Keys])
            : field.FixFldType switch
            {
                "INT" or "SEQNUM" or "NUMINGROUP" => Gen.Int[0, 99_999].Select(number => $"{number}"),
                "AMT" or "FLOAT" or "PERCENTAGE" or "PRICE" or "PRICEOFFSET" or "QTY" => _decimal,
                "UTCTIMESTAMP" => _time,
                "LOCALMKTDATE" or "UTCDATEONLY" => _time.Select(time => time[..8]),
                "UTCTIMEONLY" => _time.Select(time => time[9..]),
                "MONTHYEAR" => _time.Select(time => time[..6]),
                "BOOLEAN" => Gen.OneOf<string>("Y", "N"),
                "CHAR" => Gen.Char.AlphaNumeric.Select(c => $"{c}"),
                _ => _text,
            };
}
