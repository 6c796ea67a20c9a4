using HiMtf.Gateway.Exports;
using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;

namespace HiMtf.Tests;

public sealed class CertificateTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _specialist,
        _one,
        _two;

    public CertificateTests() =>
        (_specialist, _one, _two) = (_venue.LogOn("SPECIALIST1"), _venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"));

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData(
        "132=99.001|134=1|133=130|135=1|",
        "TICK: bid: 99.001 is off the 0.01 tick; nearest are 99.00 and 99.01"
    )]
    [InlineData(
        "132=70|134=1|133=100|",
        "LOT: offer: the quantity, OfferSize(135), is missing; send a positive multiple of the lot of 1"
    )]
    [InlineData("134=1|", "ORDER_TYPE: bid: a size needs a price")]
    [InlineData("133=100|135=100001|", "MAX_QUANTITY: offer: 100001 is over the maximum quantity of 100000")]
    [InlineData("132=100|134=1|133=100|135=1|", "SPREAD: the bid of 100.00 must be below the offer of 100.00")]
    [InlineData(
        "132=95.99|134=1|133=100|135=1|",
        "SPREAD: 95.99 to 100.00 is more than 4% of the offer; with this offer the lowest bid is 96.00"
    )]
    public void A_bad_quote_is_refused_with_its_reason_and_the_last_one_stays(string fields, string text)
    {
        _specialist.Quote(Protected, 99, 101).Are("35=AI|297=0|117=o1|132=99|133=101");
        _specialist.Ask("S", $"117=bad|55={Protected}|{fields}").Are($"35=AI|117=bad|297=5|58={text}");
        _one.Order(Protected, Buy, 30, 101).Are("150=0", "150=F|31=101");
        _specialist.Read().Are("35=8|150=F|11=o1|54=2|151=70");
    }

    [Fact]
    public void Only_the_instrument_s_specialist_quotes() =>
        Assert.Equal(
            ["NOT_PERMITTED", "NOT_PERMITTED", "UNKNOWN_INSTRUMENT"],
            [
                _one.Quote(Protected, 99, 100).Code(),
                _specialist.Quote(Aim, 3, null).Code(),
                _specialist.Quote("NOTHING", 1, 2).Code(),
            ]
        );

    [Fact]
    public void A_mass_quote_gets_one_answer_that_lists_its_refused_entries()
    {
        string entries =
            $"299=a|55={Protected}|132=99|133=100|299=b|55={Bull}|132=2.001|299=c|55=X|48={Call}|22=4|133=0.004|135=200|";
        _specialist
            .Ask("i", $"117=m|293=10|294=20|296=1|302=s|304=3|295=3|{entries}")
            .Are("35=b|117=m|297=0|302=s|299=b|368=8");
        Assert.Equal((99, null, 0.004m), (_venue.View(Protected).Bid, _venue.View(Bull).Bid, _venue.View(Call).Offer));
        _one.Order(Protected, Buy, 50, 100, "59=3|").Are("150=0", "32=20", "150=4");
        _specialist.Ask("Z", "117=z|298=4|").Are("11=m|150=F", "35=AI|297=4");
        Assert.Equal((null, null), (_venue.View(Protected).Bid, _venue.View(Call).Offer));
        _one.Ask("i", $"117=m|296=1|302=s|304=3|295=3|{entries}").Are("35=b|297=5|368=9");
    }

    [Fact]
    public void The_largest_mass_quote_is_taken_and_a_larger_one_is_not()
    {
        string Entries(int count) =>
            $"117=m|296=1|302=s|304={count}|295={count}|{string.Concat(Enumerable.Range(0, count).Select(i => $"299={i}|55={Protected}|132=99.00{i % 2}|134=1|"))}";
        _specialist.Ask("i", Entries(500)).Are("35=b|297=0|296=200");
        _specialist.Ask("i", Entries(501)).Are("35=3|371=295");
    }

    [Fact]
    public void The_spread_obligation_can_be_lifted_and_members_are_told()
    {
        Assert.Equal("SPREAD", _specialist.Quote(Protected, 90, 110).Code());
        foreach (string firm in (string[])["SPEC", null])
        {
            _venue.Execute(new DeclareExceptional(firm, true));
            _specialist.Quote(Protected, 90, 110).Are("35=B|148=Exceptional circumstances declared", "297=0");
            _venue.Execute(new DeclareExceptional(firm, false));
            _specialist.Quote(Protected, 90, 110).Are("35=B|148=Exceptional circumstances ended", "297=5");
        }

        _venue.Execute(new SetLimits(Protected, null, Spread: 20));
        Assert.Equal("OK", _specialist.Quote(Protected, 90, 110).Code());
        _venue.Execute(new SetLimits(Protected, null, Spread: SetLimits.FromRulebook));
        _venue.Reload(TableBoundaryTests.Certificate(100, quoting: "bid-only"));
        Assert.Equal("OK", _specialist.Quote(Protected, 85, 115).Code());
    }

    [Fact]
    public void Stress_is_declared_for_a_group_and_members_are_told()
    {
        _venue.Execute(new DeclareStress([], ["leveraged"], true));
        _one.Read().Are($"35=B|148=Market stress declared|58=Stressed market conditions apply to {Bull}, {Call}.");
        _venue.Execute(new DeclareStress([Bull], [], false));
        Assert.Equal(
            [false, false, true],
            ((string[])[Protected, Bull, Call]).Select(isin => _venue.View(isin).IsStressed)
        );
        Assert.Equal(CommandStatus.NotFound, _venue.Execute(new DeclareStress([Aim], [], true)).Status);
    }

    [Fact]
    public void A_market_to_limit_order_goes_as_far_as_the_specialist_and_rests_at_its_last_price()
    {
        _two.Order(Protected, Sell, 10, "100.10");
        _two.Order(Protected, Sell, 10, "100.30");
        _specialist.Quote(Protected, 99, null);
        _one.Order(Protected, Buy, 50, null).Are("150=8|103=11");
        _specialist.Quote(Protected, 99, "100.20", size: 10);
        Assert.Equal("MAX_VALUE", _one.Order(Protected, Buy, 99_900, null).Code());
        _one.Order(Protected, Buy, 50, null).Are("150=0|40=K", "31=100.1", "31=100.2|151=30");
        _two.Order(Protected, Sell, 30, 100);
        _one.Read().Are("150=F|31=100.2|44=100.2|39=2");
        Assert.Equal("ORDER_TYPE", _one.Order(Aim, Buy, 500, null).Code());
    }

    [Fact]
    public void The_breaker_lets_earlier_trades_stand_and_halts_for_two_minutes()
    {
        _two.Order(Protected, Sell, 10, 105);
        _two.Order(Protected, Sell, 10, "105.01");
        _two.Order(Protected, Sell, 10, 119);
        _one.Order(Protected, Buy, 20, 106, "59=4|").Are("150=0", "150=4|14=0");
        Assert.Equal("continuous", _venue.View(Protected).Phase);
        _one.Order(Protected, Buy, 20, 106).Are("150=0", "150=F|31=105", "150=4|14=10");

        Assert.Equal("HALTED", _one.Order(Protected, Buy, 1, 90).Code());
        _two.Cancel("o3", Protected, Sell).Are("150=F", "150=4");
        _specialist.Quote(Protected, 112, 114).Are("297=0");
        _venue.Crash("2026-10-14T10:01:59.999");
        Assert.Equal("halted", _venue.View(Protected).Phase);
        _venue.Wait(1);
        Assert.Equal(
            ("continuous", 113, 105.01m),
            (_venue.View(Protected).Phase, _venue.View(Protected).DynamicPrice, _venue.View(Protected).LastPrice)
        );
    }

    [Fact]
    public void An_operator_can_switch_either_limit_off()
    {
        _venue.Execute(new SetLimits(Protected, SetLimits.Off, SetLimits.Off));
        _two.Order(Protected, Sell, 1, 500);
        _one.Order(Protected, Buy, 1, 500).Are("35=B", "150=0", "150=F");
        _venue.Execute(new SetLimits(Protected, SetLimits.FromRulebook));
        _one.Read().Are("35=B");
        Assert.Equal("PRICE_COLLAR", _one.Order(Protected, Buy, 1, 500).Code());
    }

    [Fact]
    public void The_close_rolls_the_reference_price_and_every_limit_with_it()
    {
        _venue.Execute(new SetReferencePrice(Protected, 92));
        _specialist.Quote(Protected, 89, 91);
        _specialist.Quote(Bull, "2.1", "2.2");
        _one.Order(Protected, Sell, 1, 89, "59=1|");
        _venue.MoveTo("2026-10-15T10:00");
        var view = _venue.View(Protected);
        Assert.Equal(
            (89, 30, 6, 6, 112_359),
            (view.ReferencePrice, view.CollarPercent, view.Limit2Percent, view.SpreadPercent, view.MaxQuantity)
        );
        Assert.Equal(
            (2.15m, 0.004m, null),
            (_venue.View(Bull).ReferencePrice, _venue.View(Call).ReferencePrice, view.Bid)
        );
    }

    [Theory]
    [InlineData("2026-10-14T12:00")]
    [InlineData("2026-10-14T18:00")]
    public void A_cancelled_trade_is_reported_to_both_sides_and_leaves_no_trace_in_the_prices(string cancelledAt)
    {
        _two.Order(Protected, Sell, 10, 101);
        _two.Order(Protected, Sell, 10, 104);
        var fills = _one.Order(Protected, Buy, 15, 104);
        _venue.MoveTo(cancelledAt);
        _two.Read();
        Assert.Equal(CommandStatus.Done, _venue.Execute(new CancelTrade(2, 100)).Status);
        _one.Read().Are($"150=H|19={fills[2][17]}|527=2|32=5|31=104|14=10|6=101|151=0|39=4");
        _two.Read().Are($"150=H|11=o2|14=0|151={(cancelledAt.EndsWith("12:00", StringComparison.Ordinal) ? 5 : 0)}");
        Assert.Equal(
            [CommandStatus.Refused, CommandStatus.NotFound],
            [_venue.Execute(new CancelTrade(2, 100)).Status, _venue.Execute(new CancelTrade(3, 100)).Status]
        );
        Assert.Equal((1, 10), ActivityOf("BANK1") is var activity ? (activity.Trades, activity.TradeVolume) : default);
        _venue.Crash("2026-10-15T10:00");
        Assert.Equal(101, _venue.View(Protected).ReferencePrice);
    }

    [Theory]
    [InlineData("allow", "0", 25, "0 F F F F")]
    [InlineData("cancel-resting", "0", 25, "0 F 4 F")]
    [InlineData("cancel-incoming", "0", 25, "0 F 4")]
    [InlineData("cancel-resting", "4", 20, "0 F 4 F")]
    [InlineData("cancel-resting", "4", 21, "0 4")]
    [InlineData("cancel-incoming", "4", 10, "0 F")]
    [InlineData("cancel-incoming", "4", 11, "0 4")]
    public void Self_trade_prevention_follows_the_incoming_order_s_session(
        string rule,
        string validity,
        int quantity,
        string execTypes
    )
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Sessions = $"comp_id,firm,role,self_trade\nMEMBER1,BANK1,member,{rule}\nMEMBER2,BANK2,member,",
            }
        );
        var (own, other) = (venue.LogOn("MEMBER1"), venue.LogOn("MEMBER2"));
        foreach (var member in new[] { other, own, other })
            member.Order(Protected, Sell, 10, 100);
        Assert.Equal(
            execTypes,
            string.Join(' ', own.Order(Protected, Buy, quantity, 100, $"59={validity}|").Select(report => report[150]))
        );
    }

    [Fact]
    public void Each_kind_of_request_has_its_weight_in_the_ratio()
    {
        (string Firm, Action Do, int Weight)[] steps =
        [
            ("BANK1", () => _one.Order(Protected, Buy, 10, 90), 1),
            ("BANK1", () => _one.Replace("o1", Protected, Buy, 5, 90), 2),
            ("BANK1", () => _one.Cancel("o2", Protected, Buy), 1),
            ("BANK1", () => _one.Order(Protected, Buy, 1, 90, "59=3|"), 2),
            ("BANK1", () => _one.Order(Protected, Buy, 1, "90.001"), 0),
            ("SPEC", () => _specialist.Quote(Protected, 99, 100), 2),
            ("SPEC", () => _specialist.Quote(Protected, 99, 101), 4),
            ("BANK1", () => _one.Order(Protected, Buy, 1, 101, "59=4|"), 1),
            ("SPEC", () => _specialist.Ask("Z", "117=z|298=4|"), 2),
            ("SPEC", () => _specialist.Quote(Protected, 99, null), 1),
            ("SPEC", () => _venue.Execute(new SuspendFirm("SPEC", true)), 0),
            ("BANK1", () => _one.Order(Protected, Buy, 1, 90), 1),
            ("BANK1", () => _venue.MoveTo("2026-10-14T18:00"), 0),
        ];
        Assert.Equal(
            steps.Select(step => (long)step.Weight),
            steps.Select(step =>
            {
                long before = ActivityOf(step.Firm).Orders;
                step.Do();
                return ActivityOf(step.Firm).Orders - before;
            })
        );
    }

    [Fact]
    public void A_breach_is_notified_at_the_close_and_nothing_is_rejected_for_it()
    {
        _two.Validates = false;
        for (int i = 0; i < 50_000; i++)
        {
            _two.Send("D", _two.OrderFields(Protected, Buy, 1, 90, "59=3|"));
            if (i % 1_000 == 999)
            {
                _venue.Settle();
                Assert.DoesNotContain("150=8", Wire.Text(_two.Link.Read()), StringComparison.Ordinal);
            }
        }

        _two.Validates = true;
        _venue.MoveTo("2026-10-15T10:00");
        _two.Read()
            .Are(
                $"35=B|58=OTR: on 2026-10-14 the order-to-trade ratio in {Protected} was 99999 by number (limit 4000) and 99999 by volume (limit 20000000)."
            );
        _one.Order(Bull, Buy, 7, 1).Are("150=0");

        using var walk = new JournalWalk(_venue.Disk);
        using var report = new StringWriter();
        OtrExport.Write(walk, new ExportFilter(), report);
        Assert.Equal(
            [
                $"2026-10-14,BANK2,{Protected},member,100000,0,100000,0,99999,99999,4000,20000000,100000,yes",
                $"2026-10-15,BANK1,{Bull},member,1,0,7,0,0,6,4000,20000000,100000,no",
            ],
            report.ToString().Split('\n')[1..^1]
        );
    }

    private Activity ActivityOf(string firm) =>
        _venue
            .State.Market.Registry.FindInstrument(Protected)
            .Activities.Items.ToArray()
            .FirstOrDefault(activity => activity.Firm == _venue.State.Market.Registry.FindFirm(firm).Index);
}
