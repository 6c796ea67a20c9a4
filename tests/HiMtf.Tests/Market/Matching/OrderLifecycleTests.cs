namespace HiMtf.Tests;

public sealed class OrderLifecycleTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _one;
    private readonly TestMember _two;

    public OrderLifecycleTests()
    {
        _one = _venue.LogOn("MEMBER1");
        _two = _venue.LogOn("MEMBER2");
    }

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
}
