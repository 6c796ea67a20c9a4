using HiMtf.Harness;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed class MarketRouteTests : AdminFixture
{
    [Fact]
    public async Task An_instrument_shows_its_limits_and_prices_and_can_be_halted()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        const string Fields =
            "phase referencePrice lowLimit highLimit dynamicPrice theoreticalPrice theoreticalQuantity";
        Assert.Equal(OK, (await CallAsync("GET", "/health", null)).Status);
        Assert.Equal(
            "order-entry 49 45.2 52.5 null null null",
            Show(await GetAsync($"/api/instruments/{Lajatico}"), Fields)
        );

        await one.ReadAsync(Orders.Limit("a", Lajatico, Buy, 300, 49.20m));
        await two.ReadAsync(Orders.Limit("a", Lajatico, Sell, 200, 49.20m));
        Assert.Equal(
            "order-entry 49 45.2 52.5 null 49.2 200",
            Show(await GetAsync($"/api/instruments/{Lajatico}"), Fields)
        );

        await Running.PostAsync($"/api/instruments/{Protected}/halt");
        Assert.Equal("halted 100", Show(await GetAsync($"/api/instruments/{Protected}"), "phase dynamicPrice"));
        Assert.Equal("HALTED", (await one.ReadAsync(Orders.Limit("b", Protected, Buy, 1, 100))).Code());
        await Running.PostAsync($"/api/instruments/{Protected}/resume");
        Assert.Equal("OK", (await one.ReadAsync(Orders.Limit("c", Protected, Buy, 1, 100))).Code());

        await Running.MoveToAsync("2026-10-16T12:00:00");
        (await two.ReadAsync()).Are("150=F|31=49.2|32=200");
    }

    [Fact]
    public async Task The_kill_switch_outlasts_a_crash_and_the_audit_trail_names_its_author()
    {
        await StartAsync();
        await using var one = await Running.LogOnAsync("MEMBER1");
        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 1, 100));
        Assert.Equal(OK, (await CallAsync("POST", "/api/firms/BANK1/suspend", Supervisor)).Status);
        (await one.ReadAsync()).Are("150=4|11=a");

        Running.Dispose();
        Running = await GatewayProcess.StartAsync(Folder["config"], Folder["data"]);
        await using var again = await Member.LogOnAsync(
            new MemberOptions("MEMBER1", Running.Port) { ResetOnLogon = true }
        );
        Assert.Equal("NOT_PERMITTED", (await again.ReadAsync(Orders.Limit("b", Protected, Buy, 1, 100)))[^1].Code);
        await Running.PostAsync("/api/firms/BANK1/resume");
        Assert.Equal("OK", (await again.ReadAsync(Orders.Limit("c", Protected, Buy, 1, 100))).Code());
        Assert.Equal(
            ["admin /api/firms/BANK1/resume done", "supervisor /api/firms/BANK1/suspend done"],
            (await GetAsync("/api/audit"))
                .EnumerateArray()
                .Select(entry => Show(entry, "author action result"))
                .Where(line => line.Contains("/api/", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task A_trade_is_cancelled_only_beyond_the_threshold()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 1_000, 100));
        string route =
            $"/api/trades/{(await two.ReadAsync(Orders.Limit("a", Protected, Sell, 1_000, 100)))[1][527]}/cancel";

        Assert.Equal(UnprocessableEntity, (await CallAsync("POST", route, body: """{"referencePrice":100}""")).Status);
        Assert.Empty(await two.ReadAsync());
        await Running.PostAsync(route, new { referencePrice = 50 });
        (await one.ReadAsync()).Are("150=F", "150=H");
        (await two.ReadAsync()).Are("150=H");
    }
}
