using System.Xml.Linq;
using HiMtf.Fix;
using HiMtf.Fix.Wire;
using HiMtf.Harness;

namespace HiMtf.Tests;

public class FixWriterTests
{
    private delegate void Steps(ref FixWriter writer);

    [Theory]
    [InlineData(58, "one\u000144=1", "tag 58 holds an SOH")]
    [InlineData(5001, "one\u000144=1", "tag 5001 holds an SOH")]
    [InlineData(58, "5 €", "tag 58 has '€'")]
    [InlineData(0, "x", "A tag must be 1 or more")]
    [InlineData(-7, "x", "A tag must be 1 or more")]
    [InlineData(10, "000", "would be there twice")]
    public void Text_that_would_make_a_malformed_message_is_refused(int tag, string value, string cause) =>
        AssertRefused<ArgumentException>(cause, (ref writer) => writer.Add(tag, value));

    [Fact]
    public void So_are_bytes_characters_and_times_that_would()
    {
        AssertRefused<ArgumentException>("holds an SOH", (ref writer) => writer.Add(58, "a\u0001b"u8));
        AssertRefused<ArgumentException>("holds an SOH", (ref writer) => writer.Add(54, '\u0001'));
        AssertRefused<ArgumentException>("tag 54 has '€'", (ref writer) => writer.Add(54, '€'));
        AssertRefused<ArgumentException>("1 or more", (ref writer) => writer.Add(0, 5));
        AssertRefused<ArgumentException>("1 or more", (ref writer) => writer.AddDecimal(0, 5));
        AssertRefused<ArgumentException>("MsgType(35)", (ref writer) => writer.Begin(""u8));
        AssertRefused<ArgumentException>("in no zone", (ref writer) => writer.Add(52, new DateTime(2026, 1, 1)));
        AssertRefused<ArgumentException>("has no field", (ref writer) => writer.AddGroup(453, [1], AddNothing));

        static void AddNothing(ref FixWriter writer, int entry) { }
    }

    [Fact]
    public void A_message_ends_once_and_takes_nothing_afterwards()
    {
        Assert.Throws<InvalidOperationException>(() => new FixWriter(new byte[99]).End());
        Assert.Throws<InvalidOperationException>(() => AfterTheEnd((ref writer) => writer.End()));
        Assert.Throws<InvalidOperationException>(() => AfterTheEnd((ref writer) => writer.Add(58, "late")));

        Assert.Equal(Wire.Frame("35=1|112=a|"), AfterTheEnd(WriteAnother));

        static string AfterTheEnd(Steps steps)
        {
            var writer = new FixWriter(new byte[99]);
            writer.Begin("0"u8);
            writer.End();
            steps(ref writer);
            return Wire.Text(writer.Written);
        }

        static void WriteAnother(ref FixWriter writer)
        {
            writer.Begin("1"u8);
            writer.Add(112, "a");
            writer.End();
        }
    }

    [Theory]
    [InlineData(95, 96)]
    [InlineData(354, 355)]
    [InlineData(5000, 5001)]
    public void A_data_field_may_hold_an_SOH(int lengthTag, int dataTag)
    {
        var writer = new FixWriter(new byte[99]);

        writer.Add(lengthTag, 3);
        writer.Add(dataTag, "a\u0001b");

        Assert.Equal($"{lengthTag}=3|{dataTag}=a|b|", Wire.Text(writer.Written));
    }

    [Fact]
    public void The_data_fields_and_the_tags_are_those_of_the_dictionaries()
    {
        var standard = XElement.Load(MemberOptions.OpenStockDictionary()).Element("fields").Elements().ToList();
        var venue = XElement.Load(Repository.PathOf("fixspec/HiMtf44.xml")).Element("fields").Elements().ToList();
        var constants = typeof(Tag).GetFields().Select(field => $"{field.Name}={field.GetValue(null)}").ToList();

        Assert.Equal(
            standard.Where(field => (string)field.Attribute("type") == "DATA").Select(NumberOf).Order(),
            Enumerable.Range(1, 3_000).Where(DataFields.Contains)
        );
        Assert.Empty(venue.Select(ConstantOf).Except(constants));
        Assert.Empty(constants.Except(standard.Concat(venue).Select(ConstantOf), StringComparer.OrdinalIgnoreCase));

        static int NumberOf(XElement field) => (int)field.Attribute("number");
        static string ConstantOf(XElement field) => $"{(string)field.Attribute("name")}={NumberOf(field)}";
    }

    [Fact]
    public void Decimals_times_and_flags_are_written_as_FIX_has_them()
    {
        var writer = new FixWriter(new byte[300]);

        writer.Add(44, 48.20m);
        writer.Add(44, -0.00000000001m);
        writer.Add(44, decimal.MinValue);
        writer.AddDecimal(44, 100);
        writer.Add(52, new DateTime(2026, 10, 14, 8, 0, 1, 999, 999, DateTimeKind.Utc));
        writer.Add(60, new DateTimeOffset(2026, 10, 14, 1, 0, 0, TimeSpan.FromHours(2)));
        writer.Add(43, true);

        Assert.Equal(
            "44=48.20|44=-0.00000000001|44=-79228162514264337593543950335|44=0.000001|52=20261014-08:00:01.999|60=20261013-23:00:00.000|43=Y|",
            Wire.Text(writer.Written)
        );
    }

    private static void AssertRefused<TFault>(string cause, Steps steps)
        where TFault : Exception
    {
        var writer = new FixWriter(new byte[200]);
        writer.Begin("0"u8);
        string message = "nothing was thrown";
        try
        {
            steps(ref writer);
        }
        catch (TFault fault)
        {
            message = fault.Message;
        }

        writer.End();
        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.Equal(Wire.Frame("35=0|"), Wire.Text(writer.Written));
    }
}
