using System.Collections.Concurrent;
using HiMtf.Harness;
using PuppeteerSharp;
using static HiMtf.Tests.ConsoleTests;

namespace HiMtf.Tests;

public sealed class RiskConsoleTests : AdminFixture
{
    private IPage _page;

    [Fact]
    public async Task A_risk_officer_sees_a_gauge_fill_lowers_a_limit_is_blocked_and_releases_the_block()
    {
        string chromium = Repository.Tool("chromium");
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_open_value,max_order_value\nBANK1,10000,9000" });
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await using var browser = await LaunchAsync(chromium);
        _page = await browser.NewPageAsync();
        ConcurrentQueue<string> errors = [];
        _page.PageError += (_, error) => errors.Enqueue(error.Message);
        await _page.GoToAsync($"{Running.Admin.BaseAddress}#token={Officer}");
        await SeeAsync(_page, ".gauges", "0 of 10,000");
        Assert.Equal("RiskMarketOrders", await SeeAsync(_page, "nav", "Risk"));

        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 70, 100));
        await two.ReadAsync(Orders.Limit("b", Protected, Sell, 10, 100));
        await SeeAsync(_page, ".gauges", "60%6,000 of 10,000");
        await ActAsync("Set a limit for BANK1", ("value", "6500"), ("on_breach", "block"));
        await SeeAsync(_page, ".gauges", "6,000 of 6,500");
        Assert.Contains(await one.ReadAsync(Orders.Limit("c", Protected, Buy, 10, 99)), report => report[103] == "3");
        await SeeAsync(_page, ".blocks", "BANK1the firm");
        Assert.DoesNotContain("BANK2", await _page.GetContentAsync(), StringComparison.Ordinal);
        await SeeAsync(_page, ".orders", "partly filledCancel");
        await ShootAsync("blocked");

        await ActAsync("Release BANK1");
        await SeeAsync(_page, ".title", "trading");
        (await one.ReadAsync(Orders.Limit("d", Protected, Buy, 1, 99))).Are("150=0");

        await _page.GoToAsync($"{Running.Admin.BaseAddress}#token={Anna}");
        await (await _page.WaitForSelectorAsync("nav a[href='#risk']")).ClickAsync();
        await SeeAsync(_page, "main .risk", "6,099 of 6,500");
        await ShootAsync("venue");
        await ActAsync("Override for BANK1", ("compId", "MEMBER1"), ("clOrdId", "big"));
        Assert.Equal("0", (await one.ReadAsync(Orders.Limit("big", Protected, Buy, 500, 99)))[0][150]);
        Assert.Empty(errors);
    }

    private async Task ActAsync(string label, params (string Name, string Text)[] fields)
    {
        await (await _page.WaitForSelectorAsync($"[aria-label='{label}']")).ClickAsync();
        foreach (var (name, text) in fields)
        {
            var input = await _page.WaitForSelectorAsync($"dialog[open] [name={name}]");
            await input.EvaluateFunctionAsync("(input, text) => input.value = text", text);
        }

        await _page.ClickAsync("#confirm");
        await _page.WaitForSelectorAsync("dialog:not([open])");
    }

    /// <summary>Saves the page, narrow and wide, if SCREENSHOTS names a folder.</summary>
    private async Task ShootAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("SCREENSHOTS") is not { } folder)
            return;
        Directory.CreateDirectory(folder);
        foreach (int width in (int[])[420, 1400])
        {
            await _page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });
            await _page.ScreenshotAsync(Path.Combine(folder, $"{name}-{width}.png"), new() { FullPage = true });
        }
    }
}
