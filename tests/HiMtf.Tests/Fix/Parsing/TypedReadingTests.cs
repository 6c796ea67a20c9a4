using HiMtf.Fix;

namespace HiMtf.Tests;

public class TypedReadingTests
{
    private const string Header = "34=2|49=M|56=HIMTF|52=20261014-08:00:00.123456|";

    private const string Order =
        $"35=D|{Header}43=N|11=caffè|453=2|448=A|452=1|802=2|523=x|803=1|523=y|803=2|448=B|447=D|452=3|"
        + "55=X|54=1|60=20261014-08:00:00|38=100|40=2|44=48.20|432=20261030|";

    private readonly FixParser _parser = new(FixDictionary.Standard);

    [Fact]
    public void Each_field_reads_as_its_type()
    {
        var order = Parse(Order);

        Assert.Equal(48.20m, order.Get(Tag.Price).ToDecimal());
        Assert.Equal(100, order.Get(Tag.OrderQty).ToInt64());
        Assert.Equal('1', order.Get(Tag.Side).ToChar());
        Assert.False(order.Get(Tag.PossDupFlag).ToBoolean());
        Assert.Equal("caffè", order.Get(Tag.ClOrdID).ToString());
        Assert.Equal(new DateOnly(2026, 10, 30), order.Get(Tag.ExpireDate).ToDate());
        Assert.Equal("2026-10-14T08:00:00.1234560Z", $"{order.Get(Tag.SendingTime).ToDateTime():O}");
        Assert.False(order.Get(Tag.Account).Exists);
        Assert.Equal(new TimeOnly(9, 5, 1, 250), Parse($"35=0|{Header}273=09:05:01.25|").Get(273).ToTime());
    }

    [Fact]
    public void An_absent_field_or_a_value_of_another_type_is_named()
    {
        var absent = Assert.Throws<InvalidOperationException>(() => Parse(Order).Get(Tag.MinQty).ToDecimal());
        var fraction = Assert.Throws<FormatException>(() => Parse(Order).Get(Tag.Price).ToInt64());

        Assert.Equal("There is no field with tag 110.", absent.Message);
        Assert.Equal("Tag 44 has '48.20', which is not a whole number of 64 bits.", fraction.Message);
        Assert.Throws<FormatException>(() => Parse($"35=0|{Header}44=+1|").Get(Tag.Price).ToDecimal());
        Assert.Throws<FormatException>(() => Parse($"35=0|{Header}44=48,20|").Get(Tag.Price).ToDecimal());
        Assert.Throws<FormatException>(() => Parse(Order).Get(Tag.ExpireDate).ToDateTime());
    }

    [Fact]
    public void An_entry_has_only_its_own_fields_and_groups()
    {
        List<string> seen = [];

        foreach (var party in Parse(Order).GetGroup(Tag.NoPartyIDs))
        {
            seen.Add($"{party.Get(Tag.PartyID).ToString()} {party.Get(Tag.PartyIDSource).Exists}");
            foreach (var subId in party.GetGroup(Tag.NoPartySubIDs))
                seen.Add(subId.Get(Tag.PartySubID).ToString());
        }

        Assert.Equal(["A False", "x", "y", "B True"], seen);
        Assert.Equal(0, Parse(Order).GetGroup(78).Count);
        Assert.Throws<ArgumentException>(() => Parse(Order).GetGroup(Tag.Price).Count);
        Assert.Throws<FormatException>(() => Parse($"35=D|{Header}453=2|448=A|").GetGroup(Tag.NoPartyIDs).Count);
    }

    [Fact]
    public void Nothing_of_another_message_shows_through()
    {
        int orderFields = Parse(Order).FieldCount;

        Assert.Throws<ArgumentOutOfRangeException>(() => Parse($"35=0|{Header}").TagAt(orderFields - 2));
        Assert.Throws<ArgumentOutOfRangeException>(() => Parse($"35=0|{Header}").ValueAt(8).Length);
        Assert.Throws<ArgumentOutOfRangeException>(() => Parse($"35=0|{Header}").TagAt(-1));
        Assert.Throws<InvalidOperationException>(() =>
        {
            var first = Parse(Order);
            Parse($"35=0|{Header}");
            return first[Tag.SenderCompID].Length;
        });
    }

    [Fact]
    public void A_tag_beyond_the_dictionary_is_found() =>
        Assert.Equal("mine", Parse($"35=0|{Header}5001=mine|").Get(5001).ToString());

    [Fact]
    public void Typed_reading_and_writing_allocate_nothing()
    {
        byte[] order = Wire.Bytes(Wire.Frame(Order));
        byte[] buffer = new byte[200];
        Copy();
        long before = GC.GetAllocatedBytesForCurrentThread();

        Copy();

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        void Copy()
        {
            Assert.True(_parser.TryParse(order, out var message));
            var writer = new FixWriter(buffer);
            writer.Add(Tag.Price, message.Get(Tag.Price).ToDecimal());
            writer.Add(Tag.SendingTime, message.Get(Tag.SendingTime).ToDateTime());
            foreach (var party in message.GetGroup(Tag.NoPartyIDs))
                writer.Add(Tag.PartyID, party.Get(Tag.PartyID).Bytes);
        }
    }

    private FixMessage Parse(string fields)
    {
        Assert.True(_parser.TryParse(Wire.Bytes(Wire.Frame(fields)), out var message));
        return message;
    }
}
