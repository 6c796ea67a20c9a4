namespace HiMtf.Tests;

public sealed class CertificateMatchingTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _specialist;
    private readonly TestMember _one;
    private readonly TestMember _two;

    public CertificateMatchingTests()
    {
        _specialist = _venue.LogOn("SPECIALIST1");
        _one = _venue.LogOn("MEMBER1");
        _two = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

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
}
