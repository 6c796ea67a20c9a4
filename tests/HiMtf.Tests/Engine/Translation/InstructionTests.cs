namespace HiMtf.Tests;

/// <summary>
/// No instruction is ignored: each is obeyed or refused, unless it asks for nothing more than the venue does.
/// </summary>
public sealed class InstructionTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _buyer,
        _seller,
        _specialist;

    public InstructionTests()
    {
        _buyer = _venue.LogOn("MEMBER1");
        _seller = _venue.LogOn("MEMBER2");
        _specialist = _venue.LogOn("SPECIALIST1");
    }

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData("18=G|", 18)]
    [InlineData("18=1 6|", 18)]
    [InlineData("110=50|", 110)]
    [InlineData("111=10|", 111)]
    [InlineData("210=0|", 210)]
    [InlineData("15=USD|", 15)]
    [InlineData("15=EUR|120=USD|", 120)]
    [InlineData("99=101|", 99)]
    [InlineData("152=5000|", 152)]
    [InlineData("63=1|", 63)]
    [InlineData("64=20261015|", 64)]
    [InlineData("168=20261014-09:00:00|", 168)]
    [InlineData("126=20261014-09:00:00|", 126)]
    [InlineData("432=20261030|", 432)]
    [InlineData("423=1|", 423)]
    [InlineData("388=0|389=0.5|", 389)]
    [InlineData("386=1|336=1|625=2|", 625)]
    [InlineData("78=1|79=FUND|80=100|", 78)]
    public void An_order_or_replace_that_asks_for_more_is_refused_with_the_tag_in_every_segment(string fields, int tag)
    {
        _seller.Order(Protected, Sell, 10, 100);
        _buyer.Order(Protected, Buy, 100, 99).Are("150=0");
        List<Wire> answers =
        [
            .. _buyer.Replace("o1", Protected, Buy, 100, 100, fields),
            .. _buyer.Order(Protected, Buy, 100, 100, fields),
            .. _buyer.Order(Lajatico, Buy, 100, 49, fields),
            .. _buyer.Order(Aim, Buy, 1000, 3, fields.Replace("110=50", "110=1000", StringComparison.Ordinal)),
        ];

        answers.Are("35=9|39=0", "150=8|103=11", "150=8|103=11", "150=8|103=11");
        Assert.All(answers, answer => Assert.Matches($@"^ORDER_TYPE: .*\({tag}\)", answer[58]));
        _seller.Read().Are();
    }

    [Theory]
    [InlineData("15=EUR|120=EUR|")]
    [InlineData("21=1|1=ACC|100=HCER|207=HCER|167=CS|461=ESVUFR|107=A NAME|63=0|77=O|114=N|58=from the desk|")]
    [InlineData("18=1 B|110=0|99=0|152=0|111=100|210=500|423=2|854=0|544=1|81=0|12=5|13=3|")]
    [InlineData("110=1|63=3|64=20261016|75=20261014|168=20261014-07:59:00|432=20261014|386=1|336=1|")]
    [InlineData("59=4|18=G|110=100|111=1|")]
    public void An_order_that_asks_for_nothing_more_trades(string fields)
    {
        _seller.Order(Protected, Sell, 100, 100);
        _buyer.Order(Protected, Buy, 100, 100, fields).Are("150=0", "150=F|32=100");
    }

    [Fact]
    public void A_market_to_limit_order_with_a_price_is_refused()
    {
        _specialist.Quote(Protected, 99, 101);
        Assert.StartsWith("ORDER_TYPE: Price(44)", _buyer.Order(Protected, Buy, 1, null, "44=100|")[0][58]);
    }

    [Theory]
    [InlineData("537=0|", 537)]
    [InlineData("537=3|", 537)]
    [InlineData("15=USD|", 15)]
    [InlineData("648=50|", 648)]
    [InlineData("735=1|695=A|", 735)]
    [InlineData("38=7|", 38)]
    public void A_quote_that_is_not_plainly_firm_is_refused(string fields, int tag)
    {
        var answer = Assert.Single(
            _specialist.Ask("S", $"117=q|55={Protected}|132=99|133=101|134=100|135=100|{fields}")
        );

        Assert.Equal("5", answer[297]);
        Assert.Matches($@"^ORDER_TYPE: .*\({tag}\)", answer[58]);
        _buyer.Order(Protected, Buy, 10, 101).Are("150=0");
    }

    [Fact]
    public void In_a_mass_quote_an_entry_falls_by_its_own_instruction_and_all_by_that_of_the_message()
    {
        const string Entries =
            $"296=1|302=s|304=2|295=2|299=a|55={Protected}|132=99|134=1|40=1|299=b|55={Bull}|132=2|134=1|";
        _specialist.Ask("i", $"117=q|{Entries}").Are("297=0|296=1|299=a");
        Assert.Equal(["a", "b"], _specialist.Ask("i", $"117=r|{Entries}537=0|")[0].All(299));
    }

    [Theory]
    [InlineData("S", $"55={Protected}|132=99|133=101|134=100|135=100|62=20261014-08:01:00|")]
    [InlineData(
        "i",
        $"296=1|302=s|304=1|295=1|299=a|55={Protected}|132=99|133=101|134=100|135=100|62=20261014-08:01:00|"
    )]
    [InlineData(
        "i",
        $"296=1|302=s|367=20261014-08:01:00|304=1|295=1|299=a|55={Protected}|133=101|135=100|62=20261014-09:00:00|"
    )]
    public void A_quote_expires_at_its_time_even_across_a_restart(string type, string fields)
    {
        _specialist.Ask(type, $"117=q|{fields}").Are("297=0");
        _buyer.Order(Protected, Buy, 10, 101).Are("150=0", "150=F");
        _venue.Crash();
        var specialist = _venue.LogOn("SPECIALIST1");

        _venue.MoveTo("2026-10-14T10:06:00");

        specialist.Read().Are("35=AI|117=q|297=7|60=20261014-08:01:00.000");
        _venue.LogOn("MEMBER2").Order(Protected, Buy, 10, 101).Are("150=0");
    }

    [Fact]
    public void A_cancel_of_everything_is_refused_if_it_names_an_unknown_segment()
    {
        _buyer.Order(Lajatico, Buy, 1, 49);
        var answer = Assert.Single(_buyer.Ask("q", $"11=c|530=7|336=evening|60={_buyer.Now}|"));
        Assert.StartsWith("ORDER_TYPE: TradingSessionID(336)", answer[58]);
    }

    [Fact]
    public void A_cancel_may_repeat_whatever_its_order_had()
    {
        _buyer.Order(Protected, Buy, 10, 99);
        _buyer.Ask("F", $"11=c|41=o1|55={Protected}|54=1|60={_buyer.Now}|38=3|152=990|").Are("150=4|151=0");
    }
}
