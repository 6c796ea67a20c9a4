using HiMtf.Harness;

namespace HiMtf.Tests;

public class ConsoleTests
{
    [Fact]
    public async Task An_operator_watches_a_trade_reads_markup_as_text_and_suspends_a_firm()
    {
        const string Markup = "<img src=x onerror=window.ran=1>";
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            more: ["--idle", "sleep"]
        );
        await using Member one = await gateway.LogOnAsync("MEMBER1"),
            two = await gateway.LogOnAsync("MEMBER2");
        await using var console = await ConsolePage.OpenAsync(gateway);
        var page = console.Page;

        await console.SeeAsync("main", "SAMPLE PROTECTED");
        Assert.DoesNotContain(
            GatewayProcess.Token,
            await page.EvaluateExpressionAsync<string>("location.href"),
            StringComparison.Ordinal
        );
        await console.ClickAsync($"a[href='#instrument/{Protected}']");
        await console.SeeAsync(".trades", "None yet.");
        string orderId = (await one.ReadAsync(Orders.Limit(Markup, Protected, Buy, 1_000, 100.05m)))[0][37];
        await two.ReadAsync(Orders.Limit("sold", Protected, Sell, 777, 100.05m));
        await two.ReadAsync(Orders.Limit("stays", Protected, Sell, 1, 101));
        await console.SeeAsync(".trades", "100.05 EUR777");

        await console.ClickAsync("nav a[href='#orders']");
        await console.SeeAsync(".orders", Markup);
        Assert.Null(await page.QuerySelectorAsync("main img"));
        await console.ClickAsync($"a[href='#order/{orderId}']");
        await console.SeeAsync("main", $"|11={Markup}|");
        Assert.Null(await page.QuerySelectorAsync("main img"));

        await console.ClickAsync("nav a[href='#members']");
        await console.PressAsync("Suspend BANK1");
        await console.SeeAsync("dialog", "Suspend BANK1?");
        (await one.ReadAsync()).Are("150=F");
        await console.ConfirmAsync();
        await page.WaitForSelectorAsync("[aria-label='Resume BANK1']");
        (await one.ReadAsync()).Are($"150=4|11={Markup}");
        await console.ClickAsync("nav a[href='#orders']");
        Assert.DoesNotContain("BANK1", await console.SeeAsync(".orders", "stays"), StringComparison.Ordinal);

        await console.ClickAsync("nav a[href='#audit']");
        await console.SeeAsync("main", "Suspend BANK1orders taken off the market: 1BANK1, suspended: from no to yes");
        await console.ClickAsync("nav a[href='#health']");
        await console.SeeAsync("main", "Trades1");
        Assert.False(await page.EvaluateExpressionAsync<bool>("'ran' in window"));
        Assert.Empty(console.Errors);
        Assert.All(console.Requests, address =>
            Assert.StartsWith($"{gateway.Admin.BaseAddress}", address, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task It_asks_for_a_token_shows_the_venue_s_refusal_and_says_when_the_gateway_is_gone()
    {
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            more: ["--idle", "sleep"]
        );
        await using var console = await ConsolePage.OpenAsync(gateway, $"instrument/{Lajatico}");

        await SignInAsync("wrong");
        await console.SeeAsync("dialog", "That token is not accepted.");

        // As a word processor leaves it. What is kept of a token that cannot be sent must not hide the form.
        await SignInAsync("“wr’ong”");
        await console.Page.ReloadAsync();
        await SignInAsync($"“{GatewayProcess.Token}” ");
        await console.ClickAsync("#status button");
        await console.SeeAsync("dialog[open]", "Sign in");
        Assert.Equal("", await console.TextAsync("main"));
        await SignInAsync(GatewayProcess.Token);

        await console.PressAsync("Change limits of LAJ");
        await AnswerAsync("collar", "0");
        await console.SeeAsync("dialog", "A limit must be a percentage");
        await AnswerAsync("collar", "20,0 %");
        await console.ConfirmAsync();
        await console.SeeAsync(".figures", "Collar, 20%39.20 – 58.50");

        await gateway.SignalAsync("KILL");
        await console.SeeAsync("#trouble:not([hidden])", "out of date");

        async Task AnswerAsync(string field, string text)
        {
            await console.TypeAsync(field, text);
            await console.PreviewAsync();
        }

        async Task SignInAsync(string token)
        {
            await console.TypeAsync("token", token);
            await console.ClickAsync("#sign-in");
        }
    }
}
