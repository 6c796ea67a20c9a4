using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>The one dialog through which every change is made.</summary>
public sealed class DialogTests : AdminFixture
{
    [Fact]
    public async Task Enter_twice_only_previews_and_the_keyboard_alone_can_confirm()
    {
        await StartAsync();
        await using var console = await ConsolePage.OpenAsync(Running);
        await console.GoToAsync($"instrument/{Lajatico}");
        var keys = console.Page.Keyboard;
        await console.Page.WaitForSelectorAsync("[aria-label='Set reference of LAJ']");
        await console.Page.FocusAsync("[aria-label='Set reference of LAJ']");
        await console.AwaitRefreshAsync();

        await keys.PressAsync("Enter");
        await keys.TypeAsync("50");
        await keys.PressAsync("Tab");
        await keys.TypeAsync("a notice\n");
        await console.SeeAsync("#preview", "50.00");
        await keys.PressAsync("Enter");
        await console.AwaitRefreshAsync();
        Assert.Equal("49", Show(await GetAsync($"/api/instruments/{Lajatico}"), "referencePrice"));

        foreach (string key in (string[])["Tab", "Tab", "Tab", "Enter"])
            await keys.PressAsync(key);
        await console.SeeAsync(".terms", "Reference price50.00 EUR");
        Assert.Equal(
            "Set reference of LAJ",
            await console.Page.EvaluateExpressionAsync<string>("document.activeElement.ariaLabel")
        );
    }

    [Fact]
    public async Task When_an_answer_is_lost_it_says_so_and_finds_out()
    {
        const string CutTheNextChange = """
            isDelivered => {
              const real = window.fetch;
              window.fetch = async (path, call) => {
                if (!call.body?.includes('expect')) return real(path, call);
                window.fetch = real;
                if (isDelivered) await real(path, call);
                throw new TypeError('Failed to fetch');
              };
            }
            """;
        await StartAsync();
        await using var console = await ConsolePage.OpenAsync(Running);
        await console.GoToAsync($"instrument/{Lajatico}");
        await console.PressAsync("Halt LAJ");
        await console.TypeAsync("reason", "news");

        await console.Page.EvaluateFunctionAsync(CutTheNextChange, false);
        await console.SubmitAsync();
        await console.SeeAsync(".fault", "it is unknown whether the change was made");
        await console.SeeAsync(".fault", "has not been made");

        await console.Page.EvaluateFunctionAsync(CutTheNextChange, true);
        await console.SubmitAsync();
        await console.SeeAsync(".fault", "it is unknown whether the change was made");
        await console.SeeAsync("dialog", "It has been made");
        Assert.Equal("halted", Show(await GetAsync($"/api/instruments/{Lajatico}"), "phase"));
    }

    [Fact]
    public async Task A_reload_shows_its_cancels_first_and_all_its_changes_and_is_made_only_as_shown()
    {
        string Listings(decimal price, decimal others) =>
            Sample.Venue.Instruments.Replace("order-driven,4.50", $"order-driven,{price}")
            + string.Concat(
                Enumerable
                    .Range(100, 60)
                    .Select(i => $"\n{IsinOf(i)},NOTE {i},hi-cert,{others},1,INV CP,09:05,17:30,SPEC,")
            );
        await StartAsync(Sample.Venue with { Instruments = Listings(4.5m, 100) });
        await using var member = await Running.LogOnAsync("MEMBER1");
        await member.ReadAsync(Orders.Limit("rests", Valsabbina, Buy, 1, 4.5m));
        await using var console = await ConsolePage.OpenAsync(Running);

        Folder.Write("config/instruments.csv", Listings(4.52m, 101));
        await console.PressAsync("Reload the configuration");
        await console.SeeAsync("#preview", "20 of 61 changes");
        await console.ClickAsync("#preview button");
        (await console.SeeAsync("#preview", IsinOf(159))).Says(IsinOf(100), Valsabbina);

        Folder.Write("config/instruments.csv", Listings(45.0m, 101));
        await console.TypeAsync("reason", "a notice");
        await console.SubmitAsync();
        string preview = await console.SeeAsync("#preview", "1 order would be cancelled");
        Assert.True(
            preview.IndexOf("would be cancelled", StringComparison.Ordinal)
                < preview.IndexOf("OldNew", StringComparison.Ordinal)
        );
        Assert.Empty(await member.ReadAsync());
        await console.LookAsync("reload");
        await console.SubmitAsync();
        await console.SeeAsync(".fault", "tick the box");
    }

    [Fact]
    public async Task A_real_pointer_can_open_one_dialog_after_another_and_cancel_a_share_s_trade()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("a", Aim, Buy, 1_500, 3));
        for (int i = 0; i < 3; i++)
            await two.ReadAsync(Orders.Limit($"b{i}", Aim, Sell, 500, 3));
        await using var console = await ConsolePage.OpenAsync(Running);
        await console.GoToAsync("trades");

        foreach (int trade in (int[])[3, 2, 1])
        {
            var button = await console.Page.WaitForSelectorAsync($"[aria-label='Cancel trade {trade}']");
            await button.HoverAsync();
            await console.AwaitRefreshAsync();
            await button.ClickAsync();
            await console.SeeAsync("dialog[open] .fault", "only with a reason");
            await console.TypeAsync("reason", "a claim\n");
            await console.ConfirmAsync();
        }

        Assert.Equal(3, (await two.ReadAsync()).Count(report => report[150] == "H"));
    }
}
