using HiMtf.Harness;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

/// <summary>A confirmed change does only what its preview showed.</summary>
public sealed class StalePreviewTests : ChangeFixture
{
    private const string Release = "firms/BANK1/risk/release";

    private static readonly Files _withBlocks = Sample.Venue with
    {
        RiskLimits = "firm,account,max_order_value,on_breach\nBANK1,,5000,block\nBANK1,RETAIL,500,block",
    };

    [Fact]
    public async Task A_file_that_is_edited_after_the_preview_of_a_reload_gets_a_new_preview()
    {
        await StartAsync();
        await using var member = await LogOnWithAsync("MEMBER1", Orders.Limit("bid", Valsabbina, Buy, 1, 4.5m));
        Edit("instruments.csv", "LAJATICO", "RENAMED");
        var preview = await PreviewAsync("reload");
        Edit("instruments.csv", "4.50", "45.0");

        var second = await ConfirmAsync(preview, "reload");

        Assert.Equal(Conflict, second.Status);
        Assert.Equal((1, 0), second.Counts);
        Assert.Empty(await member.ReadAsync());
        Assert.Equal("Start the venue", (string)(await LastAuditEntryAsync()).Json["summary"]);
        Assert.Equal(OK, (await ConfirmAsync(second, "reload")).Status);
        (await member.ReadAsync()).Are("150=4");
    }

    [Fact]
    public async Task A_secret_that_is_swapped_after_the_preview_of_a_reload_gets_a_new_preview()
    {
        await StartAsync();
        Edit("operators.csv", HashOf(Reader), HashOf("shown"));
        var preview = await PreviewAsync("reload");
        Edit("operators.csv", HashOf("shown"), HashOf("swapped"));

        Assert.Equal(Conflict, (await ConfirmAsync(preview, "reload")).Status);
        Assert.Equal(Unauthorized, (await CallAsync("GET", "/api/status", "swapped")).Status);
    }

    [Fact]
    public async Task A_cancel_where_there_was_none_gets_a_new_preview_and_one_more_does_not()
    {
        await StartAsync();
        const string Route = $"instruments/{Lajatico}/reference-price";
        const string Body = """{"referencePrice":52}""";
        var preview = await PreviewAsync(Route, Body);
        await using var member = await LogOnWithAsync("MEMBER1", Orders.Limit("first", Lajatico, Buy, 1, 46));

        var second = await ConfirmAsync(preview, Route, Body);
        await member.ReadAsync(Orders.Limit("second", Lajatico, Buy, 1, 46));
        var answer = await ConfirmAsync(second, Route, Body);

        Assert.Equal((Conflict, (1, 0)), (second.Status, second.Counts));
        Assert.Equal((OK, (2, 0)), (answer.Status, answer.Counts));
    }

    [Theory]
    [InlineData("another plan")]
    [InlineData("")]
    public async Task Only_a_call_that_stops_trading_goes_ahead_with_a_wrong_plan(string plan)
    {
        await StartAsync();
        string body = $$"""{"expect":"{{plan}}"}""";

        Assert.Equal(OK, (await PostAsync($"instruments/{Bull}/halt", body)).Status);
        Assert.Equal(Conflict, (await PostAsync($"instruments/{Bull}/resume", body)).Status);
        Assert.Equal("halted", Show(await GetAsync($"/api/instruments/{Bull}"), "phase"));
    }

    [Fact]
    public async Task A_release_does_not_end_a_block_that_came_after_its_preview()
    {
        await StartAsync(_withBlocks);
        await using var member = await Running.LogOnAsync("MEMBER1");
        await BreachAsync(member, quantity: 10, account: "RETAIL");
        var preview = await PreviewAsync(Release);
        await BreachAsync(member, quantity: 100);

        var second = await ConfirmAsync(preview, Release);

        Assert.Equal(Conflict, second.Status);
        Assert.Equal(["BANK1", "RETAIL"], await BlocksAsync());
    }

    [Fact]
    public async Task One_block_can_be_released_alone()
    {
        await StartAsync(_withBlocks);
        await using var member = await Running.LogOnAsync("MEMBER1");
        await BreachAsync(member, quantity: 10, account: "RETAIL");
        await BreachAsync(member, quantity: 100);
        const string Body = """{"blocks":[{"scope":"RETAIL","kind":"account"}]}""";

        await PostAsync(Release, Body);

        Assert.Equal(["BANK1"], await BlocksAsync());
        (await PostAsync(Release, Body)).Lines("faults").Says("no block", "RETAIL");
    }

    [Fact]
    public async Task A_second_resume_does_not_end_the_breaker_that_its_preview_left()
    {
        await StartAsync();
        await using var member = await LogOnWithAsync("MEMBER1", Orders.Limit("a", Protected, Sell, 1, 110));
        await member.ReadAsync(Orders.Limit("b", Protected, Buy, 1, 110));
        await PostAsync($"instruments/{Protected}/halt");
        const string Resume = $"instruments/{Protected}/resume";
        var mine = await PreviewAsync(Resume);
        var theirs = await PreviewAsync(Resume, token: GatewayProcess.Token);

        var first = await ConfirmAsync(mine, Resume);
        var second = await ConfirmAsync(theirs, Resume, token: GatewayProcess.Token);

        Assert.Equal("halted", Show(await GetAsync($"/api/instruments/{Protected}"), "phase"));
        Assert.Equal((OK, Conflict), (first.Status, second.Status));
        second.Warnings.Says("circuit breaker");
    }

    private async Task<IEnumerable<string>> BlocksAsync()
    {
        var blocks = (await GetAsync("/api/firms/BANK1/risk")).GetProperty("blocks");
        return blocks.EnumerateArray().Select(block => Show(block, "scope")).Order();
    }
}
