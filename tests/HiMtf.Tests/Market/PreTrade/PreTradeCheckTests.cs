using HiMtf.Market.Commands;

namespace HiMtf.Tests;

public sealed class PreTradeCheckTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _one;

    public PreTradeCheckTests()
    {
        _one = _venue.LogOn("MEMBER1");
        _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Each_fault_is_the_answer_only_when_all_earlier_checks_pass()
    {
        using var venue = new TestVenue(
            "2026-10-14T08:00",
            Sample.Venue with
            {
                Sessions = "comp_id,firm,role,tps\nMEMBER1,BANK1,member,1",
            }
        );
        var member = venue.LogOn("MEMBER1");
        Dictionary<int, string> order = new()
        {
            [11] = "used",
            [55] = "NOTHING",
            [54] = "5",
            [40] = "2",
            [59] = "1",
            [38] = "20000001",
            [44] = "9.001",
        };
        member.Ask("D", Fields());
        venue.Execute(new SuspendFirm("BANK1", true));
        venue.Execute(new HaltInstrument(Aim, true));
        (string Code, int Reason, Action Mend)[] steps =
        [
            ("THROTTLE", 99, () => { }),
            ("DUPLICATE_ORDER", 6, () => order[11] = "new"),
            ("NOT_PERMITTED", 0, () => venue.Execute(new SuspendFirm("BANK1", false))),
            ("UNKNOWN_INSTRUMENT", 1, () => order[55] = Aim),
            ("MARKET_CLOSED", 2, () => venue.MoveTo(Wednesday)),
            ("HALTED", 2, () => venue.Execute(new HaltInstrument(Aim, false))),
            ("ORDER_TYPE", 11, () => order[54] = "1"),
            ("VALIDITY", 11, () => order[59] = "0"),
            ("LOT", 13, () => order[38] = "20000000"),
            ("TICK", 99, () => order[44] = "9"),
            ("PRICE_COLLAR", 99, () => order[44] = "3"),
            ("MAX_QUANTITY", 3, () => order[38] = "10000000"),
            ("MAX_VALUE", 3, () => order[38] = "500"),
        ];
        foreach (var (code, reason, mend) in steps)
        {
            var answer = Assert.Single(member.Ask("D", Fields()));
            Assert.Equal((code, $"150=8|39=8|103={reason}"), (answer.Code, answer.Show(150, 39, 103)));
            mend();
            order[11] += order[11] == "used" ? "" : "+";
            venue.Wait(1000);
        }

        member.Ask("D", Fields()).Are("150=0");

        string Fields() => string.Concat(order.Select(field => $"{field.Key}={field.Value}|")) + $"60={member.Now}|";
    }

    [Theory]
    [InlineData(Lajatico, 1, "48.10", "", "TICK: 48.10 is off the 0.20 tick; nearest are 48.00 and 48.20")]
    [InlineData(Lajatico, 1, "48.200000001", "", "TICK: the price is off the 0.20 tick; nearest are 48.20 and 48.40")]
    [InlineData(
        Lajatico,
        1,
        "45",
        "",
        "PRICE_COLLAR: 45.00 is more than 8% from the reference price of 49.00; the limits are 45.20 and 52.50"
    )]
    [InlineData(Aim, 750, "3", "", "LOT: 750 is not a multiple of the lot of 500; nearest are 500 and 1000")]
    [InlineData(Aim, 500, "3", "59=6|432=20261114|", "VALIDITY: the expiry date must be from 2026-10-14 to 2026-11-13")]
    [InlineData(
        Bcp,
        1,
        "21.8",
        "59=6|432=20261015|",
        "VALIDITY: the expiry date must be an auction day no later than 2026-12-13; the next is 2026-10-16"
    )]
    public void A_reject_says_what_is_wrong_and_what_would_be_accepted(
        string isin,
        int quantity,
        string price,
        string more,
        string text
    ) => Assert.Equal(text, _one.Order(isin, Buy, quantity, price, more)[0][58]);

    [Fact]
    public void The_rate_limit_slides_and_never_refuses_a_cancel()
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Sessions = "comp_id,firm,role,tps\nMEMBER1,BANK1,member,2",
            }
        );
        var member = venue.LogOn("MEMBER1");
        var codes = new[] { 0, 600, 399, 1, 599, 1 }.Select(waitMs =>
        {
            venue.Wait(waitMs);
            return member.Order(Protected, Buy, 1, 99).Code();
        });
        Assert.Equal(["OK", "OK", "THROTTLE", "OK", "THROTTLE", "OK"], codes);
        member.Cancel("o1", Protected, Buy).Are("150=4");
    }

    [Theory]
    [InlineData("55=LAJ|", "OK")]
    [InlineData($"55={Lajatico}|", "OK")]
    [InlineData($"48={Lajatico}|22=4|", "OK")]
    [InlineData($"55=anything|48={Lajatico}|22=4|", "OK")]
    [InlineData("55=LAJ|48=123|22=1|", "OK")]
    [InlineData("55=LAJ|48=IT0000000000|22=4|", "UNKNOWN_INSTRUMENT")]
    public void An_instrument_is_named_by_its_Isin_or_else_its_symbol(string names, string code)
    {
        var answer = _one.Ask("D", $"11=a|{names}54=1|60={_one.Now}|38=1|40=2|44=49|")[0];
        Assert.Equal((code, code == "OK" ? Lajatico : "IT0000000000", "LAJ"), (answer.Code, answer[48], answer[55]));
    }
}
