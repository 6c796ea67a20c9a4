namespace HiMtf.Tests;

/// <summary>A market-to-limit order that waits for an RFE has no limit yet.</summary>
public sealed class WaitingMarketOrderTests : IDisposable
{
    private readonly TestVenue _venue = new();

    public void Dispose() => _venue.Dispose();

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
