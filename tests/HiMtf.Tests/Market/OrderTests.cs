using HiMtf.Market.Commands;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

public sealed class OrderTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _one,
        _two;

    public OrderTests() => (_one, _two) = (_venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"));

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void An_order_is_acknowledged_before_it_fills_at_the_resting_prices()
    {
        _two.Order(Protected, Sell, 300, "100.10");
        _two.Order(Protected, Sell, 100, "100.05");
        _one.Order(Protected, Buy, 500, "100.20", "1=ACC|")
            .Are(
                $"150=0|39=0|11=o1|151=500|14=0|6=0|1=ACC|55={Protected}|48={Protected}|22=4",
                "150=F|39=1|32=100|31=100.05|151=400|14=100|6=100.05|527=1|30=HCER|851=2",
                "150=F|39=1|32=300|31=100.1|151=100|14=400|6=100.0875|527=2"
            );
        _two.Read().Are("150=F|39=2|11=o2|527=1|851=1", "150=F|39=2|11=o1|527=2");
    }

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

    [Fact]
    public void An_id_is_free_again_the_next_day_unless_its_order_lives_on()
    {
        _one.Order(Aim, Buy, 500, 3);
        _one.Order(Aim, Buy, 500, 3, "59=6|432=20261020|");
        _one.Replace("o2", Aim, Buy, 1000, 3, "59=6|432=20261020|");
        _venue.MoveTo("2026-10-15T10:00");
        _one.Read().Are("150=C|11=o1");
        Assert.Equal(
            ["OK", "DUPLICATE_ORDER", "DUPLICATE_ORDER"],
            ((string[])["o1", "o2", "o3"]).Select(id =>
                _one.Ask("D", $"11={id}|55={Aim}|54=1|60={_one.Now}|38=500|40=2|44=3|").Code()
            )
        );
        _one.Cancel("o3", Aim, Buy).Are("150=4|41=o3|38=1000");
    }

    [Fact]
    public void A_good_till_time_order_expires_at_its_time_and_the_rest_at_the_close()
    {
        Assert.Equal("VALIDITY", _one.Order(Protected, Buy, 1, 99, "59=6|126=20261014-08:00:00|").Code());
        Assert.Equal("VALIDITY", _one.Order(Protected, Buy, 1, 99, "59=6|126=20261014-15:30:00.001|").Code());
        _one.Order(Protected, Buy, 1, 99, "59=6|126=20261014-08:00:02|").Are("150=0|126=20261014-08:00:02.000");
        _one.Order(Protected, Buy, 1, 99, "59=1|");
        _venue.Wait(1999);
        Assert.Empty(_one.Read());
        _venue.Wait(1);
        _one.Read().Are("150=C|39=C|11=o3|151=0|60=20261014-08:00:02.000");
        _venue.MoveTo("2026-10-14T18:00");
        _one.Read().Are("150=C|11=o4|60=20261014-15:30:00.000");
    }

    [Fact]
    public void Orders_in_the_weekly_auction_rest_although_they_cross()
    {
        _one.Order(Bcp, Buy, 100, 22).Are("150=0");
        _two.Order(Bcp, Sell, 100, 21).Are("150=0");
        Assert.Equal("NOT_MODIFIABLE", _one.Replace("o1", Bcp, Buy, 50, 22).Code());
    }

    [Fact]
    public void A_cancel_must_name_a_live_order_of_its_own_session()
    {
        _one.Order(Protected, Buy, 10, 99);
        _two.Cancel("o1", Protected, Buy).Are("35=9|37=NONE|39=8|434=1|102=1");
        Assert.Equal("UNKNOWN_ORDER", _one.Cancel("o1", Protected, Sell).Code());
        _one.Replace("o1", Protected, Buy, 5, 99).Are("150=5|11=o3|41=o1|151=5");
        Assert.Equal("UNKNOWN_ORDER: o1 has been replaced; name it as o3", _one.Cancel("o1", Protected, Buy)[0][58]);
        _one.Replace("o3", Protected, Buy, 5, "99.001").Are("35=9|39=0|434=2|102=99");
        _one.Cancel("o3", Protected, Buy).Are("150=4|39=4|11=o6|41=o3|151=0");
    }

    [Fact]
    public void A_full_venue_refuses_orders_and_still_takes_cancels()
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Json = """{ "market": { "maxOrdersPerDay": 2 } }""",
            }
        );
        var member = venue.LogOn("MEMBER1");
        Assert.Equal(
            ["OK", "OK", "CAPACITY"],
            Enumerable.Range(0, 3).Select(_ => member.Order(Protected, Buy, 1, 99).Code())
        );
        member.Cancel("o1", Protected, Buy).Are("150=4");
        venue.MoveTo("2026-10-15T10:00");
        Assert.Equal("OK", member.Order(Protected, Buy, 1, 99)[^1].Code);
    }

    [Fact]
    public void Every_id_of_a_large_day_is_found_again()
    {
        using var ids = new IdRegister();
        int[] names =
        [
            .. Enumerable.Range(0, 200_000).Select(i => ids.Add((ushort)(i % 3), Wire.Bytes($"order-{i}"), i)),
        ];
        Assert.All(Enumerable.Range(0, names.Length), i =>
            Assert.Equal(
                (names[i], 0),
                (ids.Find((ushort)(i % 3), Wire.Bytes($"order-{i}")), ids.Find(3, Wire.Bytes($"order-{i}")))
            )
        );
    }
}
