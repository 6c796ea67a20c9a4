using System.Text.Json;
using HiMtf.Harness;

namespace HiMtf.Tests;

public sealed class SearchTests : AdminFixture
{
    [Fact]
    public async Task Orders_are_found_by_a_refused_id_a_lower_case_ISIN_or_a_symbol_after_a_restart_too()
    {
        await StartAsync();
        await using (
            Member one = await Running.LogOnAsync("MEMBER1"),
                two = await Running.LogOnAsync("MEMBER2")
        )
        {
            one.Send(Orders.Limit("rests", Lajatico, Buy, 1, 49));
            one.Send(Orders.Limit("gone", Lajatico, Buy, 1, 49));
            one.Send(Orders.Cancel("cancel", "gone", Lajatico, Buy));
            one.Send(Orders.Cancel("late", "cancel", Lajatico, Buy));
            await one.ReadAsync(Orders.Limit("off-tick", Lajatico, Buy, 3, 48.1m));
            await two.ReadAsync(Orders.Limit("other", Aim, Buy, 7, 3));
        }

        Running.Dispose();
        await StartAsync();

        Assert.Equal(["rests"], await IdsAsync($"orders?isin={Lajatico.ToLowerInvariant()}"));
        Assert.Equal(["rests"], await IdsAsync("orders?isin=laj&firm=bank1"));
        Assert.Equal(["cancel"], await IdsAsync("orders/today?isin=Lajatico&status=done"));
        Assert.Equal(["other", "off-tick", "late"], await IdsAsync("orders/refused"));
        Assert.Equal(["off-tick"], await IdsAsync("orders/refused?isin=LAJ"));
        Assert.Equal(["off-tick", "late"], await IdsAsync("orders/refused", Officer));
        var refused = Assert.Single((await GetAsync("/api/orders?clOrdId=off-tick")).EnumerateArray());
        Assert.Equal("rejected BANK1 3 48.1", Show(refused, "status firm quantity price"));
        Show(refused, "reason").Says("TICK: 48.10 is off the 0.20 tick");

        await Running.MoveToAsync("2026-10-15T10:00:00");
        Assert.Empty(await IdsAsync("orders/refused"));
    }

    [Fact]
    public async Task Pages_follow_each_other_with_no_row_twice_or_missing()
    {
        await StartAsync();
        await using var member = await Running.LogOnAsync("MEMBER1");
        for (int i = 0; i < 1_250; i++)
            member.Send(Orders.Limit($"{i}", i % 5 == 0 ? Bull : Protected, Buy, 1, 2));
        await member.ReadAsync();

        var numbers = Enumerable.Range(0, 1_250).Reverse().ToLookup(i => i % 5 == 0, i => $"{i}");
        Assert.Equal(numbers[true], await AllPagesAsync("orders/today"));
        Assert.Equal(numbers[false], await AllPagesAsync("orders/refused"));
    }

    [Fact]
    public async Task Trades_are_found_by_their_time_and_a_bad_search_is_told_its_fault()
    {
        await StartAsync();
        await using var member = await Running.LogOnAsync("MEMBER1");
        foreach (int minute in (int[])[10, 20, 30])
        {
            await Running.MoveToAsync($"2026-10-14T10:{minute}:05");
            member.Send(Orders.Limit($"s{minute}", Protected, Sell, minute, 100));
            await member.ReadAsync(Orders.Limit($"b{minute}", Protected, Buy, minute, 100));
        }

        var found = await GetAsync("/api/trades?from=10:11&to=10:20&isin=sample%20protected");

        Assert.Equal("20", Show(Assert.Single(found.GetProperty("items").EnumerateArray()), "quantity"));
        (await CallAsync("GET", "/api/trades?from=soon")).Text.Says("from must be a Rome time");
        (await CallAsync("GET", "/api/orders/today?isin=nothing")).Text.Says("There is no instrument nothing");
        foreach (string route in (string[])["trades", "orders/today", "orders/refused"])
        {
            (await CallAsync("GET", $"/api/{route}?frim=BANK1")).Text.Says("frim is ignored; the nearest is firm");
            Assert.DoesNotContain("is ignored", (await CallAsync("GET", $"/api/{route}?FIRM=BANK1")).Text);
        }
        Assert.Equal(
            "hi-cert 3 60 {\"EUR\":6000}",
            Show((await GetAsync("/api/segments"))[1], "name trades volume turnover")
        );
    }

    private static IEnumerable<string> IdsIn(JsonElement answer)
    {
        var rows = answer.ValueKind == JsonValueKind.Array ? answer : answer.GetProperty("items");
        return rows.EnumerateArray().Select(order => Show(order, "clOrdId"));
    }

    private async Task<List<string>> IdsAsync(string route, string token = GatewayProcess.Token) =>
        [.. IdsIn(JsonElement.Parse((await CallAsync("GET", $"/api/{route}", token)).Text))];

    private async Task<List<string>> AllPagesAsync(string route)
    {
        List<string> ids = [];
        string cursor = "";
        while (cursor is not null)
        {
            var page = await GetAsync($"/api/{route}?cursor={cursor}");
            ids.AddRange(IdsIn(page));
            cursor = page.GetProperty("next").GetString();
        }

        return ids;
    }
}
