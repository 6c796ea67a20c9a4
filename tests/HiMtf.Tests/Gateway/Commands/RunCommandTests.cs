using System.Net;
using System.Net.Http.Json;
using HiMtf.Gateway.Routes;
using HiMtf.Harness;

namespace HiMtf.Tests;

public class RunCommandTests
{
    [Theory]
    [InlineData("inline", "disk")]
    [InlineData("pipelined", "os")]
    public async Task Two_QuickFixN_members_trade_through_the_built_program(string threads, string durability)
    {
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            more: ["--threads", threads, "--durability", durability]
        );
        await using Member one = await gateway.LogOnAsync("MEMBER1"),
            two = await gateway.LogOnAsync("MEMBER2");

        (await one.ReadAsync(Orders.Limit("a", Aim, Sell, 1500, 3.01m))).Are("150=0");
        (await two.ReadAsync(Orders.Limit("a", Aim, Buy, 500, 3.05m))).Are("150=0", "150=F|31=3.01|39=2");
        (await one.ReadAsync(Orders.Replace("b", "a", Aim, Sell, 1000, 3.02m))).Are(
            "150=F|151=1000",
            "150=5|14=500|151=500"
        );
        (await one.ReadAsync(Orders.Limit("c", Lajatico, Buy, 1, 48.10m))).Are("150=8|103=99");
        (await two.ReadAsync(Orders.Cancel("b", "a", Aim, Buy))).Are("35=9|102=0");

        using var stranger = new HttpClient { BaseAddress = gateway.Admin.BaseAddress };
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await stranger.PostAsJsonAsync("/api/clock", new { time = "2026-10-14T18:00:00" })).StatusCode
        );
        Assert.Empty(await one.ReadAsync());
        await gateway.MoveToAsync("2026-10-14T18:00:00");
        (await one.ReadAsync()).Are("150=C|11=b");
        Assert.Equal(
            HttpStatusCode.UnprocessableEntity,
            (await gateway.Admin.PostAsJsonAsync("/api/clock", new { time = Wednesday })).StatusCode
        );
        var refused = (await gateway.Admin.GetFromJsonAsync<AuditView[]>("/api/audit"))[0];
        Assert.Equal((true, "refused"), (refused.Action.Contains(Wednesday, StringComparison.Ordinal), refused.Result));
    }

    [Fact]
    public async Task The_clock_moves_only_with_a_market_time()
    {
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            marketTime: null
        );
        Assert.Equal(
            HttpStatusCode.Conflict,
            (await gateway.Admin.PostAsJsonAsync("/api/clock", new { time = "2099-01-01T00:00:00" })).StatusCode
        );
    }

    [Fact]
    public async Task A_broken_configuration_is_refused_before_anything_is_written()
    {
        using var folder = new TempFolder();
        string config = (Sample.Venue with { Sessions = "comp_id,firm,role\nMEMBER1,BANK1,trader" }).WriteTo(folder);
        var (exitCode, _, error) = await GatewayProcess.RunAsync("run", "--config", config, "--data", folder["data"]);
        Assert.Equal(
            (
                2,
                $"{Path.Combine(config, "sessions.csv")}, line 2, column 3 (role): 'trader' must be member, specialist, drop-copy or market-data\n"
            ),
            (exitCode, error)
        );
        Assert.False(Directory.Exists(folder["data"]));
    }
}
