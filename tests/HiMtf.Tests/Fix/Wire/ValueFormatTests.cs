using System.Globalization;

namespace HiMtf.Tests;

public sealed class ValueFormatTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public ValueFormatTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData(".123")]
    [InlineData(".123456")]
    [InlineData(".1234567")]
    [InlineData(".123456789")]
    public void A_timestamp_may_have_any_usual_precision(string fraction)
    {
        string time = _member.Now[..17] + fraction;
        _member.Link.Write(
            Wire.Bytes(
                Wire.Frame(
                    $"35=D|34=2|49=MEMBER2|56=HIMTF|52={time}|11=a|55={Protected}|54=1|60={time}|38=1|40=2|44=99|"
                )
            )
        );
        _member.Read().Are("150=0");
    }

    [Theory]
    [InlineData(Bcp, "100.00", "23.", "150=0|38=100|44=23")]
    [InlineData(Bcp, "0100", "0023.40", "150=0|38=100|44=23.4")]
    [InlineData(Bcp, "1", "23.400000000000", "150=0|44=23.4")]
    [InlineData(Bcp, "1", "0023.50", "150=8|44=23.5|103=99")]
    [InlineData(Bull, "1", ".5", "150=0|44=0.5")]
    [InlineData(Bull, "1.5", "2", "150=8|103=13")]
    public void Numbers_are_judged_by_value(string isin, string quantity, string price, string answer) =>
        _member.Order(isin, Buy, quantity, price).Are(answer);

    [Theory]
    [InlineData("it-IT")]
    [InlineData("tr-TR")]
    public void The_locale_changes_nothing(string locale)
    {
        string[] requests =
        [
            .. ((string[])["2.0E7", "1,5", "1.5", "1.501"]).Select(price =>
                _member.Compose("D", _member.OrderFields(Bull, Buy, 1000, price))
            ),
        ];
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        _member.Link.Write(Wire.Bytes(string.Concat(requests)));
        _venue.Settle();
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        _member
            .Read()
            .Are(
                "35=3|373=6|371=44",
                "35=3|373=6|371=44",
                "150=0|44=1.5",
                "58=TICK: 1.501 is off the 0.005 tick; nearest are 1.50 and 1.505"
            );
    }

    [Fact]
    public void A_huge_or_negative_number_is_refused_and_never_wraps()
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Instruments = $"isin,name,segment,reference_price,max_quantity\n{Aim},SAMPLE,aim,10000000,10000000000",
            }
        );
        var member = venue.LogOn("MEMBER1");
        (string Quantity, string Price)[] orders =
        [
            ("1234567890123456789012345", "10000000"),
            ("18446744073709551617", "10000000"),
            ("-5", "10000000"),
            ("1", "1234567890123456789012345"),
            ("9223372037", "10000000"),
        ];
        Assert.Equal(
            ["MAX_QUANTITY", "MAX_QUANTITY", "LOT", "PRICE_COLLAR", "MAX_VALUE"],
            orders.Select(order => member.Order(Aim, Buy, order.Quantity, order.Price).Code())
        );
    }
}
