using HiMtf.Harness;
using QuickFix.Fields;

namespace HiMtf.Tests;

/// <summary>The one list that every page uses.</summary>
public sealed class ListTests : AdminFixture
{
    private const string Tools = "#tools";

    [Fact]
    public async Task Every_list_says_how_much_it_shows_and_reaches_the_rest()
    {
        await StartAsync(
            Sample.Venue with
            {
                Sessions =
                    Sample.Venue.Sessions
                    + string.Concat(Enumerable.Range(1, 295).Select(i => $"\nDESK{i},FIRM{i / 3},member,")),
                RiskLimits =
                    "firm,account,max_order_quantity,on_breach"
                    + string.Concat(Enumerable.Range(1, 30).Select(i => $"\nBANK1,A{i},1,block")),
            }
        );
        await using var member = await Running.LogOnAsync("MEMBER1");
        for (int i = 1; i <= 30; i++)
            member.Send(Orders.Limit($"big{i}", Protected, Buy, 2, 99).With(new Account($"A{i}")));
        await DataFolder.BuyAsync(member, "o", 168);
        for (int i = 0; i < 110; i++)
            await Running.PostAsync(
                $"/api/instruments/{Bcp}/{(i % 2 == 0 ? "halt" : "resume")}",
                new { reason = $"step {i}" }
            );
        await using var console = await ConsolePage.OpenAsync(Running);

        await console.GoToAsync("orders");
        await console.SeeAsync(".orders", "rows 1–100, and there are older ones, as of 2026-10-14 10:0");
        await console.PressAsync("Older: Live orders, newest first");
        (await console.SeeAsync(".orders", "rows 101–168 of 168")).Says("o0BANK1");

        await console.GoToAsync("members");
        await console.SeeAsync(".sessions", "rows 1–25 of 300");
        await console.PressAsync("Next: Sessions");
        await console.SeeAsync(".sessions", "rows 26–50 of 300");
        await console.LookAsync("members-many");
        await console.TypeAsync("sessions", "desk295", ".sessions");
        (await console.SeeAsync(".sessions", "rows 1–1 of 1")).Says("FIRM98");

        await console.GoToAsync("firm/BANK1");
        await console.SeeAsync(".blocks", "rows 1–10 of 30");
        await console.LookAsync("firm-many");
        await console.TypeAsync("blocks", "a30", ".blocks");
        await console.ActAsync("Release account A30");
        Assert.Equal(29, (await GetAsync("/api/firms/BANK1/risk")).GetProperty("blocks").GetArrayLength());

        await console.GoToAsync("audit");
        await console.PressAsync("Older: Audit trail, newest first");
        await console.SeeAsync(".audit", "step 0");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task A_search_forgives_stays_in_the_address_and_says_as_of_when_it_is()
    {
        await StartAsync(
            Sample.Venue with
            {
                Instruments =
                    Sample.Venue.Instruments
                    + $"\n{IsinOf(100)},BANCA POPOLARE DI BARI,hi-cert,100,1,INV CP,09:05,17:30,SPEC,"
                    + $"\n{IsinOf(101)},BANCA DI SANT'ANGELO,hi-cert,100,1,INV CP,09:05,17:30,SPEC,",
            }
        );
        await Running.PostAsync($"/api/instruments/{IsinOf(101)}/halt");
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("rests", IsinOf(100), Buy, 5, 100));
        var sideless = Orders.Limit("sideless", Protected, Buy, 3, 99);
        sideless.RemoveField(Tags.Side);
        await one.ReadAsync(sideless);
        await using var console = await ConsolePage.OpenAsync(Running);

        await console.ClickAsync(".segments a");
        (await console.SeeAsync(".instruments", "rows 1–1 of 1")).Says("SANT'ANGELO");
        await console.GoToAsync("market");
        await console.SeeAsync(".instruments", "of 9");
        await console.TypeAsync("search", "sant’angelo", Tools);
        (await console.SeeAsync(".instruments", "rows 1–1 of 1")).Says("SANT'ANGELO");

        await console.GoToAsync("orders");
        await console.TypeAsync("isin", "sample", Tools);
        (await console.SeeAsync(".matches", "Which instrument?")).Says("SAMPLE BULL", "SAMPLE AIM");
        await console.TypeAsync("isin", "popolare bari", Tools);
        await console.ClickAsync(".orders a");
        await console.SeeAsync(".summary", "5 can still trade");
        await console.Page.GoBackAsync();
        await console.SeeAsync(".orders", "rests");
        Assert.Equal(
            "popolare bari",
            await console.Page.EvaluateExpressionAsync<string>("tools.querySelector('[name=isin]').value")
        );

        await console.TypeAsync("clOrdId", "rests", Tools);
        (await console.SeeAsync(".orders", "with this ClOrdID on 2026-10-14")).Says("as of 2026-10-14 10:0", "live");
        await two.ReadAsync(Orders.Limit("hits", IsinOf(100), Sell, 5, 100));
        await console.Page.FocusAsync("[name=clOrdId]");
        await console.Page.Keyboard.PressAsync("Enter");
        await console.SeeAsync(".orders", "5filled");
        await console.TypeAsync("firm", "BANK", Tools);
        await console.SeeAsync("main", "There is no firm BANK.");

        await console.GoToAsync("orders?clOrdId=sideless");
        await console.SeeAsync(".refused", "a faulty messageRequired tag missing");
        await Running.MoveToAsync("2026-10-15T10:00:00");
        await console.GoToAsync("trades?date=14/10/2026");
        await console.SeeAsync(".trades", "BANCA POPOLARE DI BARI100.00 EUR5");
        Assert.Empty(console.Errors);
    }

    [Fact]
    public async Task Nothing_moves_under_the_pointer_and_firms_rank_by_real_use()
    {
        const string Target = "[aria-label='Override for BANK1']";
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_open_value\nBANK1,10000\nBANK2,10000\nSPEC,0" });
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 10, 100));
        await using var console = await ConsolePage.OpenAsync(Running);
        await console.GoToAsync("risk");
        await console.SeeAsync(".risk tbody tr", "BANK1");

        // The other firm overtakes it, and raises an alert.
        await AssertStaysUnderPointerAsync(console, Target, async () =>
        {
            await two.ReadAsync(Orders.Limit("b", Protected, Buy, 95, 100));
            await console.SeeAsync(".risk", "9,500 of 10,000 EUR");
            await console.SeeAsync("#held:not([hidden])", "keep their places");
        });
        await console.Page.Mouse.MoveAsync(5, 5);
        await console.SeeAsync(".risk tbody tr", "BANK2");

        await console.GoToAsync("members");
        await AssertStaysUnderPointerAsync(console, "[aria-label='Disable FEED1']", async () =>
        {
            await Running.PostAsync("/api/firms/BANK1/suspend");
            Folder.Write(
                "config/sessions.csv",
                Sample.Venue.Sessions.Replace("MEMBER1,", "A-VERY-LONG-NEW-COMPID,ANOTHER,member,\nMEMBER1,")
            );
            await Running.PostAsync("/api/reload");
            await console.AwaitRefreshAsync();
        });
        await console.Page.Mouse.MoveAsync(5, 5);
        await console.SeeAsync(".firms", "ANOTHER");
    }

    private static async Task AssertStaysUnderPointerAsync(ConsolePage console, string selector, Func<Task> meanwhile)
    {
        var button = await console.Page.WaitForSelectorAsync(selector);
        await button.HoverAsync();
        var before = await button.BoundingBoxAsync();
        await meanwhile();
        var after = await button.BoundingBoxAsync();
        Assert.InRange(after.X, before.X - 1, before.X + 1);
        Assert.InRange(after.Y, before.Y - 1, before.Y + 1);
        Assert.NotNull(await console.Page.QuerySelectorAsync($"{selector}:hover"));
    }
}
