namespace HiMtf.Tests;

/// <summary>No request is carried out twice, or long after it was meant.</summary>
public sealed class NoRequestTwiceTests : PromiseFixture
{
    [Fact]
    public void An_engine_that_keeps_its_numbers_through_the_nightly_reset_does_not_trade_yesterday_s_order_again()
    {
        Start(
            Sample.Venue with
            {
                Sessions = "comp_id,firm,role,sequence_reset\nMEMBER1,BANK1,member,daily\nMEMBER2,BANK2,member,",
            }
        );
        string order = One.OrderFields(Protected, Buy, 1, 100),
            firstSent = One.Now;
        One.Ask("D", order);
        Two.Order(Protected, Sell, 1, 100).Are("150=0", "150=F");
        One.Drop();
        Market.Clock.Advance(TimeSpan.FromDays(1));
        Market.Wait(1_000);
        Executions(Two.Order(Protected, Sell, 1, 100)).Are("150=0");

        Assert.Contains(One.Connect().LogOn(), message => message.Show(35, 7) == "35=2|7=1");
        One.Send("4", "36=2|123=Y|", seqNum: 1, header: $"43=Y|122={firstSent}|");
        One.Ask("D", order, seqNum: 2, header: $"43=Y|122={firstSent}|").Are("11=o1|150=8|103=8");

        Assert.Empty(Two.Read());
        Market.Wait(100);
        Assert.Single(Market.Alerts).Says("MEMBER1", "STALE");
    }

    [Theory]
    [InlineData("D", 300, "OK")]
    [InlineData("D", 301, "STALE")]
    [InlineData("D", 7 * 86_400, "STALE")]
    [InlineData("G", 301, "STALE")]
    [InlineData("F", 7 * 86_400, "OK")]
    public void A_resent_order_or_replace_is_stale_after_five_minutes_and_a_cancel_never(
        string type,
        int ageSeconds,
        string code
    )
    {
        Start();
        One.Order(Protected, Buy, 1, 99);
        string fields = type switch
        {
            "D" => One.OrderFields(Protected, Buy, 1, 99),
            "G" => One.OrderFields(Protected, Buy, 2, 99, "41=o1|"),
            _ => $"11=c|41=o1|{TestMember.Names(Protected)}54=1|{Now}",
        };

        Assert.Equal(code, One.Ask(type, fields, header: ResentAfter(ageSeconds)).Code());
    }

    [Fact]
    public void A_stale_quote_leaves_the_last_one_standing()
    {
        Start();
        var specialist = Market.LogOn("SPECIALIST1");
        specialist.Quote(Protected, 101, 102);
        string old = $"{TestMember.Names(Protected)}132=98|133=99|134=1|135=1|";

        Assert.Equal("STALE", specialist.Ask("S", $"117=s|{old}", header: ResentAfter(301)).Code());
        specialist.Ask("i", $"117=m|296=1|302=s|304=1|295=1|299=a|{old}", header: ResentAfter(301)).Are("297=5|368=4");

        One.Order(Protected, Buy, 1, 102).Are("150=0", "31=102");
    }

    [Theory]
    [InlineData("97=Y|")]
    [InlineData("43=Y|122=20261014-08:00:00|")]
    public void A_resent_quote_is_taken_only_if_it_never_arrived(string header)
    {
        Start();
        var specialist = Market.LogOn("SPECIALIST1");
        string Offer(string id, int price) => $"117={id}|{TestMember.Names(Protected)}133={price}|135=5|";
        specialist.Ask("S", Offer("A", 101));
        specialist.Ask("S", Offer("B", 102));
        One.Order(Protected, Buy, 5, 102).Are("150=0", "150=F");
        specialist.Read();

        Assert.Equal("DUPLICATE_ORDER", specialist.Ask("S", Offer("A", 101), header: header).Code());
        Assert.Equal("DUPLICATE_ORDER", specialist.Ask("S", Offer("B", 102), header: header).Code());

        One.Order(Protected, Buy, 5, 102).Are("150=0");
        Assert.Equal("OK", specialist.Ask("S", Offer("B", 103), header: header).Code());
    }

    private string ResentAfter(int seconds) => $"43=Y|122={Wire.Stamp(Market.Clock.GetUtcNow().AddSeconds(-seconds))}|";
}
