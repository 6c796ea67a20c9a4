namespace HiMtf.Tests;

/// <summary>A market-to-limit order that waits for an RFE has no limit yet.</summary>
public sealed class WaitingMarketOrderTests : IDisposable
{
    private readonly TestVenue _venue = new();

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void One_that_loses_its_quote_to_a_self_trade_rule_trades_at_its_last_price_ahead_of_later_orders()
    {
        _venue.Reload(
            Sample.Venue with
            {
                Sessions = """
                comp_id,firm,role,tps,self_trade
                MEMBER1,SPEC,member,0,cancel-resting
                MEMBER2,BANK2,member,0,
                SPECIALIST1,SPEC,specialist,0,
                """,
            }
        );
        var first = _venue.LogOn("MEMBER1");
        var other = _venue.LogOn("MEMBER2");
        var specialist = _venue.LogOn("SPECIALIST1");
        other.Order(Protected, Sell, 10, 101);
        specialist.Quote(Protected, 99, 101, size: 10, rfe: true);
        other.Order(Protected, Sell, 5, 101);
        first.Order(Protected, Buy, 15, null).Are("150=0", "150=F|32=10");
        other.Order(Protected, Buy, 5, 101, "59=3|");

        specialist.Quote(Protected, 99, 100, size: 10);

        first.Read().Are("150=F|32=5|31=101|39=2");
    }

    [Fact]
    public void A_market_to_limit_order_that_traded_before_its_RFE_shows_no_limit_until_it_rests()
    {
        var buyer = _venue.LogOn("MEMBER1");
        var specialist = _venue.LogOn("SPECIALIST1");
        _venue.LogOn("MEMBER2").Order(Protected, Sell, 10, 100);
        specialist.Quote(Protected, 99, 101, size: 10, rfe: true);
        buyer.Order(Protected, Buy, 30, null).Are("150=0", "150=F|31=100");

        specialist.Quote(Protected, 100, 102, size: 10);

        var fill = Assert.Single(buyer.Read());
        Assert.Equal("31=102|151=10", fill.Show(44, 31, 151));
        buyer.Cancel("o1", Protected, Buy).Are("150=4|44=102");
    }
}
