using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class RiskConsoleTests : AdminFixture
{
    [Fact]
    public async Task A_risk_officer_sees_a_gauge_fill_lowers_a_limit_is_blocked_and_releases_the_block()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_open_value,max_order_value\nBANK1,10000,9000" });
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await using var console = await ConsolePage.OpenAsync(Running, $"token={Officer}");

        await console.SeeAsync(".gauges", "0 of 10,000 EUR");
        Assert.Equal("RiskMarketTradesOrdersEventsSessions", await console.SeeAsync("nav", "Risk"));

        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 70, 100));
        await two.ReadAsync(Orders.Limit("b", Protected, Sell, 10, 100));
        await console.SeeAsync(".gauges", "60%6,000 of 10,000");
        await console.ActAsync("Set a limit for BANK1", ("value", "6500"), ("on_breach", "block"));
        await console.SeeAsync(".gauges", "6,000 of 6,500");
        Assert.Contains(await one.ReadAsync(Orders.Limit("c", Protected, Buy, 10, 99)), report => report[103] == "3");
        (await console.SeeAsync(".blocks", "BANK12026-10-14 10:0")).Says("max_open_value", "the firm");
        Assert.DoesNotContain("BANK2", await console.Page.GetContentAsync(), StringComparison.Ordinal);
        await console.SeeAsync(".orders", "partly filledCancel");
        await console.LookAsync("risk-blocked");

        await console.ActAsync("Release BANK1");
        await console.SeeAsync(".title", "trading");
        (await one.ReadAsync(Orders.Limit("d", Protected, Buy, 1, 99))).Are("150=0");

        await console.GoToAsync($"token={Supervisor}");
        await console.ClickAsync("nav a[href='#risk']");
        await console.SeeAsync("main .risk", "6,099 of 6,500");
        await console.LookAsync("risk-venue");
        await console.ActAsync("Override for BANK1", ("compId", "MEMBER1"), ("clOrdId", "big"));
        Assert.Equal("0", (await one.ReadAsync(Orders.Limit("big", Protected, Buy, 500, 99)))[0][150]);
        Assert.Empty(console.Errors);
    }
}
