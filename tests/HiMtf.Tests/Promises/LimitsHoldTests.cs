using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>A limit holds, and a blocked or restricted scope adds no risk.</summary>
public sealed class LimitsHoldTests : PromiseFixture
{
    [Theory]
    [InlineData("max_short_value")]
    [InlineData("max_gross_value")]
    [InlineData("max_open_value")]
    public void A_sell_is_judged_at_the_bid_that_it_would_fetch(string limit)
    {
        Start(WithLimits($"firm,{limit},on_breach\nBANK1,10000,block"));
        Two.Order(Bull, Buy, 1_000_000, 1.99).Are("150=0");

        Assert.Equal("RISK_LIMIT", One.Order(Bull, Sell, 1_000_000, 0.01).Code());
        Assert.Empty(Two.Read());
        Assert.Equal("RISK_BLOCKED", One.Order(Bull, Sell, 1, 2).Code());
    }

    [Fact]
    public void So_is_a_replace_and_an_offer_of_a_quote()
    {
        Start(WithLimits("firm,max_short_value\nBANK1,10000\nSPEC,10000"));
        Two.Order(Bull, Buy, 1_000_000, 1.99);
        One.Order(Bull, Sell, 1, 2.5).Are("150=0");

        Assert.Equal("RISK_LIMIT", One.Replace("o1", Bull, Sell, 1_000_000, 0.01).Code());
        Assert.Equal("RISK_LIMIT", Market.LogOn("SPECIALIST1").Quote(Bull, null, 0.01, 1_000_000).Code());
    }

    [Fact]
    public void A_buy_that_waits_for_the_specialist_counts_as_a_bid()
    {
        Start(WithLimits("firm,max_short_value\nBANK1,1000"));
        Market.LogOn("SPECIALIST1").Quote(Protected, null, 101, size: 1, rfe: true);
        Two.Order(Protected, Buy, 100, 104).Are("150=0");

        One.Order(Protected, Sell, 12, 80)[0][58].Says("RISK_LIMIT", "at 104.00 the most is 9");
    }

    [Fact]
    public void A_sell_in_the_auction_counts_at_the_upper_limit()
    {
        // The collar of 49.00 reaches 52.50.
        Start(WithLimits("firm,max_short_value\nBANK1,5250"));

        Assert.Equal("RISK_LIMIT", One.Order(Lajatico, Sell, 101, 45.2).Code());
        Assert.Equal("OK", One.Order(Lajatico, Sell, 100, 45.2).Code());
    }

    [Fact]
    public void A_blocked_firm_cannot_move_its_sell_towards_the_bid()
    {
        Start(WithLimits("firm,max_order_quantity,on_breach\nBANK1,10,block"));
        Two.Order(Protected, Buy, 10, 99);
        One.Order(Protected, Sell, 10, 110);
        Assert.Equal("RISK_LIMIT", One.Order(Protected, Sell, 11, 110).Code());

        Assert.Equal("RISK_BLOCKED", One.Replace("o1", Protected, Sell, 10, 99).Code());
        One.Replace("o1", Protected, Sell, 10, 111).Are("150=5");
        Assert.Empty(Two.Read());
    }

    [Fact]
    public void A_restriction_cancels_the_resting_order_and_its_preview_says_so()
    {
        Start();
        Two.Order(Protected, Buy, 10, 99);
        One.Order(Protected, Sell, 10, 110);
        One.Order(Bull, Buy, 1, 2);
        var restricted = WithLimits($"firm,restricted\nBANK1,{Protected}");

        Assert.Equal(1, Preview(restricted).Cancelled.Count);
        Reload(restricted);

        One.Read().Are("11=o1|150=4");
        Assert.Equal("TOO_LATE", One.Replace("o1", Protected, Sell, 10, 99).Code());
        Two.Order(Protected, Buy, 10, 110).Are("150=0");
    }

    [Fact]
    public void An_order_cannot_be_moved_out_of_a_blocked_account()
    {
        Start(WithLimits("firm,account,max_order_quantity,on_breach\nBANK1,A,10,block"));
        One.Order(Protected, Buy, 10, 99, "1=A|");
        One.Order(Protected, Buy, 11, 99, "1=A|");

        Assert.Equal("RISK_BLOCKED", One.Replace("o1", Protected, Buy, 10, 99, "1=ZZ|").Code());
    }

    [Theory]
    [InlineData("1=A|", "OK")]
    [InlineData("1=a|", "RISK_LIMIT")]
    [InlineData("", "RISK_LIMIT")]
    public void A_firm_can_refuse_every_account_that_has_no_limit(string account, string code)
    {
        Start(WithLimits("firm,account,max_order_quantity,unlisted_accounts\nBANK1,A,10,\nBANK1,,,reject"));

        Assert.Equal(code, One.Order(Protected, Buy, 1, 99, account).Code());
    }

    [Fact]
    public void Orders_that_alternate_are_held_to_a_rate()
    {
        Start(WithLimits("firm,max_repeats,max_orders_per_second\nBANK1,3,20"));

        var codes = Enumerable.Range(0, 200).Select(i => One.Order(Protected, Buy, 1, 98 + (i % 2)).Code()).ToList();

        Assert.Equal([.. Enumerable.Repeat("OK", 20), .. Enumerable.Repeat("RISK_LIMIT", 180)], codes);
        Market.Wait(1_000);
        Assert.Equal("OK", One.Order(Protected, Buy, 1, 98).Code());
    }

    [Fact]
    public void A_long_position_in_one_instrument_does_not_offset_a_short_one_in_another()
    {
        Start(WithLimits("firm,max_long_value,max_short_value,max_position_value\nBANK1,10000,10000,10000"));
        Two.Order(Protected, Sell, 1_000, 100);
        Two.Order(Bull, Buy, 50_000, 2);
        Executions(One.Order(Protected, Buy, 100, 100)).Are("150=0", "150=F");
        Executions(One.Order(Bull, Sell, 5_000, 2)).Are("150=0", "150=F");

        One.Order(Protected, Buy, 1, 100)[0][58].Says("RISK_LIMIT: max_position_value of BANK1");
        One.Order(Bull, Sell, 1, 2)[0][58].Says("RISK_LIMIT: max_position_value of BANK1");
        Assert.Equal("OK", One.Order(Protected, Sell, 1, 101).Code());
    }

    [Fact]
    public void A_buy_above_a_new_collar_is_cancelled_and_a_sell_above_it_stays()
    {
        Start();
        One.Order(Aim, Buy, 500, 2.98);
        One.Order(Aim, Sell, 500, 3.02);

        Assert.Equal(1, Market.Execute(new SetReferencePrice(Aim, 0.30m)).Cancelled.Count);

        Executions(One.Read()).Are("11=o1|150=4");
        Executions(Two.Order(Aim, Sell, 500, "0.30")).Are("150=0");
    }

    [Fact]
    public void The_operator_s_reference_price_holds_against_earlier_trades()
    {
        Start();
        var specialist = Market.LogOn("SPECIALIST1");
        specialist.Quote(Protected, 98.5, 99.5);
        Two.Order(Protected, Sell, 1, 98.5).Are("150=0", "150=F");
        specialist.Ask("Z", "117=z|298=4|");
        Market.MoveTo("2026-10-14T14:31:00");

        Execute(new SetReferencePrice(Protected, 92));

        Assert.Equal(92, Market.View(Protected).DynamicPrice);
        Market.MoveTo("2026-10-14T18:00:00");
        Assert.Equal(92, Market.View(Protected).ReferencePrice);
    }

    [Fact]
    public void One_firm_s_orders_cannot_keep_an_instrument_waiting_for_long()
    {
        Start();
        Market.LogOn("SPECIALIST1").Quote(Protected, 99, 100, size: 1, rfe: true);
        One.Validates = false;
        for (int i = 0; i < 9_000; i++)
            One.Send("D", One.OrderFields(Protected, Buy, 2, 100, "59=4|"));

        Assert.Equal(10, One.Read().Count(report => report[150] == "0"));

        Two.Order(Protected, Sell, 1, 101, "59=3|").Are("150=0");
        Market.Wait(10 * 600);
        Two.Read().Are("150=4");
    }

    [Fact]
    public void A_specialist_at_its_rate_limit_can_still_answer_a_request_for_execution()
    {
        Start(WithSessions("SPECIALIST2,SPEC,specialist,1"));
        var specialist = Market.LogOn("SPECIALIST2");
        specialist.Quote(Protected, 99, 100, rfe: true).Are("297=0");
        One.Order(Protected, Buy, 1, 100).Are("150=0");

        specialist.Quote(Protected, 102, 103, rfe: true).Are("35=R", "297=0");

        Assert.Equal("THROTTLE", specialist.Quote(Protected, 99, 100).Code());
        Market.Wait(1_000);
        Assert.Empty(One.Read());
    }
}
