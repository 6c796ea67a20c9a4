using System.Net;
using System.Net.Http.Json;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Harness;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

public class EndToEndTests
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
    public async Task The_venue_s_thread_is_pinned_to_the_core_that_was_asked_for()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Threads are pinned only on Linux.");
        string core = AllowedCores("/proc/self").Split(',', '-')[^1];
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            more: ["--threads", "inline", "--first-core", core]
        );
        Assert.Equal(
            core,
            AllowedCores(
                Directory
                    .GetDirectories($"/proc/{gateway.Id}/task")
                    .Single(thread => File.ReadAllText($"{thread}/comm") == "himtf-inline\n")
            )
        );

        static string AllowedCores(string task) =>
            File.ReadLines($"{task}/status")
                .Single(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal))
                .Split('\t')[1];
    }

    [Fact]
    public async Task A_core_that_is_not_there_stops_the_start_and_is_named()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Threads are pinned only on Linux.");
        using var folder = new TempFolder();
        var (exitCode, output) = await GatewayProcess.RunAsync(
            GatewayProcess.Command(
                "run",
                "--data",
                folder["data"],
                "--port",
                "0",
                "--admin-port",
                "0",
                "--threads",
                "inline",
                "--first-core",
                "1023"
            )
        );
        Assert.Equal(
            (2, "Cannot pin himtf-inline to core 1023, which is missing or not allowed"),
            (exitCode, output.Split(':')[0])
        );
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
    public async Task The_demo_shows_a_trade_and_each_kind_of_reject()
    {
        var (exitCode, output, _) = await GatewayProcess.RunAsync("demo");
        Assert.Equal(0, exitCode);
        Assert.All(
            [
                "bought 200 at 100.05",
                "TICK:",
                "PRICE_COLLAR:",
                "MAX_QUANTITY:",
                "MAX_VALUE:",
                "MARKET_CLOSED:",
                "theoretical price 22.00 for 500",
                "expired",
                "SPREAD:",
                "request for execution",
                "bought 100 at 100.15",
                "HALTED:",
            ],
            text => Assert.Contains(text, output, StringComparison.Ordinal)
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

    [Fact]
    public void The_default_venue_has_the_notice_s_shares_and_every_type_of_certificate()
    {
        var listings = Setup.Load(new Dictionary<string, string>()).Venue.Rulebook.Listings;
        var shares = listings.Where(listing => listing.Segment == Segment.OrderDriven).ToList();
        Assert.Equal(23, shares.Count);
        Assert.Equal(
            ["IT0000220449", "IT0001005229", "IT0001090783"],
            shares.Where(share => share.Bands.On(new(2021, 3, 31)) == 2).Select(share => share.Isin)
        );
        Assert.Equal(
            ["IT0001090783"],
            shares.Where(share => share.Bands.On(new(2021, 4, 1)) == 2).Select(share => share.Isin)
        );
        Assert.Equal(10, listings.Select(listing => listing.Type).OfType<string>().Distinct().Count());
    }
}
