using HiMtf.Harness;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

/// <summary>A change that looks like a slip, or that ends a protection, is questioned.</summary>
public sealed class ChangeWarningTests : ChangeFixture
{
    private const string Limits = "firms/BANK1/risk/limits";
    private const string Overrides = "firms/BANK1/overrides";

    [Fact]
    public async Task A_mistyped_fair_price_is_questioned_with_its_distance_and_the_threshold()
    {
        await StartAsync();
        await using var member = await LogOnWithAsync(
            "MEMBER1",
            Orders.Limit("a", Protected, Sell, 1, 99.6m),
            Orders.Limit("b", Protected, Buy, 1, 99.6m)
        );

        var mistyped = await PreviewAsync("trades/1/cancel", """{"referencePrice":996}""");
        var likely = await PreviewAsync("trades/1/cancel", """{"referencePrice":105}""");

        mistyped.Warnings.Says("Did you mean 99.60?");
        mistyped.Lines("notes").Says("90% below", "3.5%");
        Assert.Empty(likely.Warnings);
    }

    [Theory]
    [InlineData("""{"max_open_value":100000}""", """{"max_open_value":10000000}""", "100,000 to 10,000,000")]
    [InlineData("""{"max_open_value":100000}""", """{"max_open_value":50}""", "100,000 to 50")]
    [InlineData("""{"max_open_value":100000}""", """{"max_open_value":null}""", "removed")]
    [InlineData("""{"max_open_value":100000}""", """{"on_breach":"alert"}""", "only alerts")]
    [InlineData(
        """{"account":"RETAIL","max_open_orders":5}""",
        """{"account":"retail","max_open_orders":5}""",
        "RETAIL"
    )]
    [InlineData(
        """{"account":"A","max_open_orders":5}""",
        """{"account":"A ","max_open_orders":5}""",
        "another account"
    )]
    [InlineData($$"""{"restricted":["{{Bull}}"]}""", $$"""{"restricted":["{{Call}}"]}""", Bull)]
    public async Task A_doubtful_risk_limit_is_questioned(string first, string second, string warning)
    {
        await StartAsync();
        Assert.Empty((await MakeAsync(Limits, first))[0].Warnings);

        (await PreviewAsync(Limits, second)).Warnings.Says(warning);
    }

    [Fact]
    public async Task The_console_refuses_a_percentage_as_a_limit_in_euro_and_takes_one_as_a_collar()
    {
        await StartAsync();
        await using var console = await ConsolePage.OpenAsync(Running);
        await console.GoToAsync($"instrument/{Lajatico}");
        await console.ActAsync("Change limits of LAJ", ("collar", "5%"));

        await console.GoToAsync("firm/BANK1");
        await console.PressAsync("Set a limit for BANK1");
        await console.TypeAsync("value", "50%");
        await console.PreviewAsync();

        await console.Page.WaitForSelectorAsync("dialog .fault:not(:empty), #preview .effect");
        (await console.SeeAsync("dialog", "BANK1")).Says("is not a percentage");
    }

    [Theory]
    [InlineData(true, "blocked")]
    [InlineData(false, "suspended")]
    public async Task An_override_that_can_do_nothing_is_questioned(bool isBlocked, string warning)
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_order_value,on_breach\nBANK1,500,block" });
        await using var member = await Running.LogOnAsync("MEMBER1");
        await (isBlocked ? BreachAsync(member, quantity: 10) : PostAsync("firms/BANK1/suspend"));

        (await PreviewAsync(Overrides, """{"compId":"MEMBER1","clOrdId":"BIG3"}""")).Warnings.Says(warning);
    }

    [Fact]
    public async Task An_override_is_for_its_id_without_the_space_after_it()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_order_value\nBANK1,500" });
        await using var member = await Running.LogOnAsync("MEMBER1");

        await MakeAsync(Overrides, """{"compId":"MEMBER1","clOrdId":"BIG3 "}""");

        Assert.Equal("OK", (await member.ReadAsync(Orders.Limit("BIG3", Protected, Buy, 10, 100))).Code());
    }

    [Fact]
    public async Task An_override_can_be_seen_and_withdrawn()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_order_value\nBANK1,500" });
        await using var member = await Running.LogOnAsync("MEMBER1");
        const string Body = """{"compId":"MEMBER1","clOrdId":"BIG3"}""";
        await MakeAsync(Overrides, Body);
        (await CallAsync("GET", "/api/firms/BANK1/risk")).Text.Says("BIG3");

        await MakeAsync($"{Overrides}/withdraw", Body);

        Assert.Equal(0, (await GetAsync("/api/firms/BANK1/risk")).GetProperty("overrides").GetArrayLength());
        Assert.Equal(NotFound, (await PostAsync($"{Overrides}/withdraw", Body)).Status);
        Assert.Contains(await member.ReadAsync(Orders.Limit("BIG3", Protected, Buy, 10, 100)), each =>
            each[150] == "8"
        );
    }

    [Theory]
    [InlineData("""{"collar":0.8}""", "from 8% to 0.8%")]
    [InlineData("""{"collar":"off"}""", "switched off")]
    public async Task A_doubtful_collar_is_questioned(string body, string warning)
    {
        await StartAsync();

        (await PreviewAsync($"instruments/{Lajatico}/limits", body)).Warnings.Says(warning);
    }

    [Theory]
    [InlineData(Limits, """{"max_open_value":900}""")]
    [InlineData("reload", "")]
    public async Task A_limit_below_what_is_in_use_is_questioned(string route, string body)
    {
        await StartAsync();
        await using var member = await LogOnWithAsync("MEMBER1", Orders.Limit("a", Protected, Buy, 10, 99));
        Folder.Write("config/risk-limits.csv", "firm,max_open_value\nBANK1,900");

        (await PreviewAsync(route, body)).Warnings.Says("max_open_value", "990 is in use");
    }

    [Fact]
    public async Task A_missing_file_of_risk_limits_is_questioned()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_open_value\nBANK1,900" });
        File.Delete(Folder["config/risk-limits.csv"]);

        (await PreviewAsync("reload")).Warnings.Says("max_open_value of BANK1 is removed");
    }

    [Theory]
    [InlineData("holidays.csv", "date", $"date\n{AuctionDay}", $"{AuctionDay} moves to 2026-10-15")]
    [InlineData("rules/times.csv", "auction-start,11:46", "auction-start,11:56", "11:56")]
    [InlineData("gateway.json", "{}", """{"market":{"auctionCollarPercent":0.8}}""", "from 8% to 0.8%")]
    [InlineData("rules/hi-cert-limits.csv", "90,300,20,", "90,300,2,", "from 20% to 2%")]
    [InlineData("operators.csv", "full,bank1", "full,", "officer, firm")]
    [InlineData("operators.csv", "read-only,BANK1", "full,BANK1", "auditor, access")]
    public async Task An_edit_that_moves_an_auction_or_a_protection_is_questioned(
        string file,
        string old,
        string now,
        string warning
    )
    {
        foreach (string table in (string[])["rules/times.csv", "rules/hi-cert-limits.csv"])
            Folder.Write($"config/{table}", File.ReadAllText(Repository.PathOf($"config/{table}")));
        await StartAsync();
        Assert.Empty((await PreviewAsync("reload")).Warnings);

        Edit(file, old, now);

        (await PreviewAsync("reload")).Warnings.Says(warning);
    }
}
