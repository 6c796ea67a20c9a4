using System.Collections.Concurrent;
using HiMtf.Harness;
using PuppeteerSharp;

namespace HiMtf.Tests;

public class ConsoleTests
{
    [Fact]
    public async Task An_operator_watches_a_trade_reads_markup_as_text_and_suspends_a_firm()
    {
        const string Markup = "<img src=x onerror=window.ran=1>";
        string chromium = Repository.Tool("chromium");
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            more: ["--idle", "sleep"]
        );
        await using Member one = await gateway.LogOnAsync("MEMBER1"),
            two = await gateway.LogOnAsync("MEMBER2");
        await using var browser = await LaunchAsync(chromium);
        var page = await browser.NewPageAsync();
        ConcurrentQueue<string> errors = [],
            requests = [];
        page.DefaultTimeout = (int)GatewayProcess.Patience.TotalMilliseconds;
        page.PageError += (_, error) => errors.Enqueue(error.Message);
        page.Request += (_, sent) => requests.Enqueue(sent.Request.Url);

        await page.GoToAsync($"{gateway.Admin.BaseAddress}#token={GatewayProcess.Token}");
        await SeeAsync(page, "main", "SAMPLE PROTECTED");
        Assert.DoesNotContain(
            GatewayProcess.Token,
            await page.EvaluateExpressionAsync<string>("location.href"),
            StringComparison.Ordinal
        );
        await page.ClickAsync($"a[href='#instrument/{Protected}']");
        await SeeAsync(page, ".trades", "None yet.");
        string orderId = (await one.ReadAsync(Orders.Limit(Markup, Protected, Buy, 1_000, 100.05m)))[0][37];
        await two.ReadAsync(Orders.Limit("sold", Protected, Sell, 777, 100.05m));
        await two.ReadAsync(Orders.Limit("stays", Protected, Sell, 1, 101));
        await SeeAsync(page, ".trades", "100.05777");

        await page.ClickAsync("nav a[href='#orders']");
        await SeeAsync(page, ".orders", Markup);
        Assert.Null(await page.QuerySelectorAsync("main img"));
        await page.ClickAsync($"a[href='#order/{orderId}']");
        await SeeAsync(page, "main", $"|11={Markup}|");
        Assert.Null(await page.QuerySelectorAsync("main img"));

        await page.ClickAsync("nav a[href='#members']");
        await (await page.WaitForSelectorAsync("[aria-label='Suspend BANK1']")).ClickAsync();
        await SeeAsync(page, "dialog", "Suspend BANK1?");
        (await one.ReadAsync()).Are("150=F");
        await page.ClickAsync("#confirm");
        await page.WaitForSelectorAsync("[aria-label='Resume BANK1']");
        await page.WaitForSelectorAsync("dialog:not([open])");
        (await one.ReadAsync()).Are($"150=4|11={Markup}");
        await page.ClickAsync("nav a[href='#orders']");
        Assert.DoesNotContain("BANK1", await SeeAsync(page, ".orders", "stays"), StringComparison.Ordinal);

        await page.ClickAsync("nav a[href='#audit']");
        await SeeAsync(page, "main", "/api/firms/BANK1/suspend");
        await page.ClickAsync("nav a[href='#health']");
        await SeeAsync(page, "main", "Trades1");
        Assert.False(await page.EvaluateExpressionAsync<bool>("'ran' in window"));
        Assert.Empty(errors);
        Assert.All(requests, address =>
            Assert.StartsWith($"{gateway.Admin.BaseAddress}", address, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task It_asks_for_a_token_shows_the_venue_s_refusal_and_says_when_the_gateway_is_gone()
    {
        string chromium = Repository.Tool("chromium");
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            more: ["--idle", "sleep"]
        );
        await using var browser = await LaunchAsync(chromium);
        var page = await browser.NewPageAsync();
        page.DefaultTimeout = (int)GatewayProcess.Patience.TotalMilliseconds;
        await page.GoToAsync($"{gateway.Admin.BaseAddress}#instrument/{Lajatico}");
        await AnswerAsync("token", "wrong");
        await SeeAsync(page, "dialog", "That token is not accepted.");
        await AnswerAsync("token", GatewayProcess.Token);

        await (await page.WaitForSelectorAsync("[aria-label='Change limits of LAJ']")).ClickAsync();
        await AnswerAsync("collar", "wide");
        await SeeAsync(page, "dialog", "A limit must be a percentage");
        await AnswerAsync("collar", "20");
        await SeeAsync(page, ".figures", "Collar, 20%39.20 – 58.50");

        await gateway.SignalAsync("KILL");
        await SeeAsync(page, "#trouble:not([hidden])", "out of date");

        async Task AnswerAsync(string field, string text)
        {
            var input = await page.WaitForSelectorAsync($"dialog[open] [name={field}]");
            await input.EvaluateFunctionAsync("(input, text) => input.value = text", text);
            await page.ClickAsync("#confirm");
        }
    }

    // No name resolves, so the browser can reach nothing but the gateway. Its sandbox will not start as root.
    internal static Task<IBrowser> LaunchAsync(string path) =>
        Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = path,
                Timeout = (int)GatewayProcess.Patience.TotalMilliseconds,
                DefaultViewport = new ViewPortOptions { Width = 1400, Height = 900 },
                Args =
                [
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--no-proxy-server",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
                    .. Environment.IsPrivilegedProcess ? (string[])["--no-sandbox"] : [],
                ],
            }
        );

    /// <summary>Waits for some text in a part of the page, and returns all of that part's text.</summary>
    internal static async Task<string> SeeAsync(IPage page, string selector, string text)
    {
        var found = await page.WaitForFunctionAsync(
            "(selector, text) => { const all = document.querySelector(selector)?.textContent; return all?.includes(text) && all; }",
            selector,
            text
        );
        return await found.JsonValueAsync<string>();
    }
}
