using HiMtf.Harness;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

public class ShareRuleTests
{
    private static readonly Files _observed = Sample.Venue with
    {
        Instruments =
            $"isin,name,segment,reference_price,period_start,min_period_volume,reset_turnover\n{Bcp},BCP,order-driven,21.80,2026-01-01,100,50000",
    };

    [Fact]
    public async Task Valsabbina_s_old_order_survives_the_first_of_April_2021()
    {
        using var folder = new TempFolder();
        string config = Sample.Venue.WriteTo(folder);
        using (var gateway = await GatewayProcess.StartAsync(config, folder["data"], marketTime: "2021-03-30T10:00:00"))
        {
            await using var member = await gateway.LogOnAsync("MEMBER2");
            (await member.ReadAsync(Orders.Limit("old", Valsabbina, Buy, 100, 4.51m))).Are("150=0");
        }

        // The next day was Good Friday, so that Thursday held the auction.
        using var restarted = await GatewayProcess.StartAsync(
            config,
            folder["data"],
            marketTime: "2021-04-01T09:30:00"
        );
        await using var again = await Member.LogOnAsync(
            new MemberOptions("MEMBER2", restarted.Port) { ResetOnLogon = true }
        );
        (await again.ReadAsync(Orders.Limit("new", Valsabbina, Buy, 100, 4.51m))).Are(
            "58=TICK: 4.51 is off the 0.02 tick; nearest are 4.50 and 4.52"
        );
        await again.ReadAsync(Orders.Limit("sell", Valsabbina, Sell, 100, 4.48m));
        Assert.Contains(
            "\"theoreticalPrice\":4.51,",
            await restarted.Admin.GetStringAsync($"/api/instruments/{Valsabbina}"),
            StringComparison.Ordinal
        );
        await restarted.MoveToAsync("2021-04-01T12:00:00");
        (await again.ReadAsync()).Are("150=F|11=old|31=4.51|39=2", "150=F|11=sell");
    }

    [Fact]
    public void The_collar_widens_through_a_quiet_year_and_then_starts_again()
    {
        using var venue = new TestVenue("2026-01-02T09:00", _observed);
        var member = venue.LogOn("MEMBER2");
        Cross(member, 10, 22);
        venue.MoveTo("2026-01-05T09:00");
        Cross(member, 20, 23);
        venue.MoveTo("2026-01-09T12:00");

        (string Time, decimal Percent)[] steps =
        [
            ("2026-02-28T23:59", 8),
            ("2026-03-01T00:00", 12),
            ("2026-05-01T00:00", 16),
            ("2026-07-01T00:00", 20),
            ("2026-09-01T00:00", 24),
            ("2026-11-01T00:00", 28),
            ("2026-12-28T10:00", 28),
        ];
        foreach (var (time, percent) in steps)
        {
            venue.Crash(time);
            Assert.Equal((percent, 21.8m), (venue.View(Bcp).CollarPercent, venue.View(Bcp).ReferencePrice));
        }

        member.Connect().LogOn("141=Y|");
        Assert.Equal((15.7m, 27.8m), (venue.View(Bcp).LowLimit, venue.View(Bcp).HighLimit));
        member.Order(Bcp, Buy, 1, 20.8m, "59=6|432=20270108|");
        member.Order(Bcp, Buy, 1, 21, "59=6|432=20270108|");
        member.Order(Bcp, Sell, 1, 24.6m, "59=6|432=20270108|");
        venue.MoveTo("2027-01-01T00:00");

        // (10 × 22 + 20 × 23) ÷ 30 = 22.6667, and 8% either side is 20.853 and 24.480.
        Assert.Equal((8, 22.6667m), (venue.View(Bcp).CollarPercent, venue.View(Bcp).ReferencePrice));
        member.Read().Are("150=4|44=20.8", "150=4|44=24.6");
        venue.MoveTo("2028-01-01T00:00");
        Assert.Equal((8, 22.6667m), (venue.View(Bcp).CollarPercent, venue.View(Bcp).ReferencePrice));
    }

    [Theory]
    [InlineData(99, 12)]
    [InlineData(100, 8)]
    public void Only_a_period_under_the_minimum_volume_widens_the_collar(int traded, int percent)
    {
        using var venue = new TestVenue("2026-02-27T09:00", _observed);
        Cross(venue.LogOn("MEMBER2"), traded, 22);
        venue.MoveTo("2026-03-02T09:00");
        Assert.Equal(percent, venue.View(Bcp).CollarPercent);
    }

    [Theory]
    [InlineData(2_499, "21.8", 16)]
    [InlineData(2_500, "20", 8)]
    public void Enough_turnover_resets_the_reference_at_once_and_starts_a_new_year(
        int traded,
        string reference,
        int percent
    )
    {
        using var venue = new TestVenue("2026-01-02T09:00", _observed);
        venue.MoveTo("2026-05-08T09:00");
        Cross(venue.LogOn("MEMBER2"), traded, 20);
        venue.MoveTo("2026-07-07T09:00");
        Assert.Equal((Number(reference), percent), (venue.View(Bcp).ReferencePrice, venue.View(Bcp).CollarPercent));
        venue.MoveTo("2026-07-08T09:00");
        Assert.Equal(percent == 8 ? 12 : 16, venue.View(Bcp).CollarPercent);
    }

    [Fact]
    public void An_operator_s_collar_cancels_what_it_leaves_outside_and_outlives_a_reload()
    {
        using var venue = new TestVenue();
        var member = venue.LogOn("MEMBER2");
        Array.ForEach([20.2m, 21.6m, 23.4m], price => member.Order(Bcp, Buy, 1, price));
        venue.Execute(new SetLimits(Bcp, 2));
        member.Read().Are("150=4|44=20.2", "150=4|44=23.4");
        venue.Reload(Sample.Venue with { Holidays = "date\n2026-11-04" });
        Assert.Equal(2, venue.View(Bcp).CollarPercent);
        venue.Execute(new SetReferencePrice(Bcp, 25));
        member.Read().Are("150=4|44=21.6");
    }

    [Theory]
    [InlineData("9.99", "0.02")]
    [InlineData("10", "0.01")]
    [InlineData("79", "0.01")]
    [InlineData("80", "0.005")]
    [InlineData("599", "0.005")]
    [InlineData("600", "0.002")]
    [InlineData("1999", "0.002")]
    [InlineData("2000", "0.001")]
    [InlineData("8999", "0.001")]
    [InlineData("9000", "0.0005")]
    public void A_band_can_be_given_as_trades_a_day_from_any_date(string trades, string tick)
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Bands =
                    Sample.Venue.Bands.Replace("from", "from,average_daily_trades", StringComparison.Ordinal)
                    + $"\n{Aim},,2026-10-15,{trades}",
            }
        );
        Assert.Equal(0.01m, venue.View(Aim).Tick);
        venue.MoveTo("2026-10-15T00:00");
        Assert.Equal(Number(tick), venue.View(Aim).Tick);
    }

    [Fact]
    public void Aim_orders_last_until_their_date_and_the_reference_follows_the_last_trade()
    {
        using var venue = new TestVenue();
        var member = venue.LogOn("MEMBER2");
        member.Order(Aim, Buy, 1_000, 3.2m, "59=6|432=20261017|");
        member.Order(Aim, Buy, 500, 3.2m, "59=6|432=20261113|").Are("150=0|432=20261113");
        member.Order(Aim, Sell, 500, 3);
        Assert.Equal((3, 4.5m), (venue.View(Aim).ReferencePrice, venue.View(Aim).HighLimit));
        venue.MoveTo("2026-10-16T10:00");
        Assert.Equal(
            (3.2m, 1.6m, 4.8m),
            (venue.View(Aim).ReferencePrice, venue.View(Aim).LowLimit, venue.View(Aim).HighLimit)
        );

        // Its date is a Saturday, so Friday's close is its last.
        venue.MoveTo("2026-11-16T10:00");
        member.Read().Are("150=C|11=o1|14=500|60=20261016-15:30:00.000", "150=C|11=o2|60=20261113-16:30:00.000");
    }

    private static void Cross(TestMember member, int quantity, decimal price)
    {
        member.Order(Bcp, Buy, quantity, price);
        member.Order(Bcp, Sell, quantity, price);
    }
}
