using System.Net;
using System.Text.Json;
using HiMtf.Harness;
using QuickFix.Fields;

namespace HiMtf.Tests;

/// <summary>What users can find out about earlier days, from the running program.</summary>
public sealed class PastDayTests : AdminFixture
{
    private const string Monday = "2026-10-19T10:00:00";

    [Fact]
    public async Task On_Monday_an_order_that_Friday_s_auction_filled_is_found_with_its_trade_and_its_life()
    {
        await StartAsync();
        await CrossAShareAsync();
        await Running.MoveToAsync(Monday);

        var order = Assert.Single((await GetAsync("/api/orders?clOrdId=share")).EnumerateArray());
        Assert.Equal("filled 5 BANK1 2026-10-16", Show(order, "status filled firm date"));
        Assert.Equal("filled", Show((await GetAsync("/api/orders?clOrdId=share&date=2026-10-16"))[0], "status"));
        Assert.Equal("new", Show((await GetAsync("/api/orders?clOrdId=share&date=15/10/2026"))[0], "status"));
        Assert.Empty((await GetAsync("/api/orders?clOrdId=share&date=2026-10-19")).EnumerateArray());

        var trade = Assert.Single(await ItemsAsync("trades?date=2026-10-16&firm=bank2"));
        Assert.Equal("49 5 BANK1 BANK2 LAJATICO", Show(trade, "price quantity buyer seller name"));
        Assert.Equal("49 5", Show(await GetAsync($"/api/trades/{Show(trade, "id")}"), "price quantity"));
        Assert.Empty(await ItemsAsync("trades"));

        var life = await GetAsync($"/api/orders/{Show(order, "id")}");
        var own = life.GetProperty("messages").EnumerateArray().Where(each => Show(each, "session") == "MEMBER1");
        Assert.Equal(["request", "new", "trade"], own.Select(each => Show(each, "event")));
        Assert.Equal("true", Show(life, "isComplete"));

        // BANK1's officer sees its own side of the past, and nothing of the other.
        string seen = (await CallAsync("GET", "/api/trades?date=2026-10-16", Officer)).Text;
        seen.Says("\"buyer\":\"BANK1\"", "\"seller\":null", "\"sellOrder\":null");
        Assert.Equal("[]", (await CallAsync("GET", "/api/orders?clOrdId=other", Officer)).Text);
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await CallAsync("GET", $"/api/orders/{Show(trade, "sellOrder")}", Officer)).Status
        );
    }

    [Fact]
    public async Task A_firm_s_refused_orders_outlast_a_reload_and_stay_its_own_when_the_session_moves()
    {
        await StartAsync();
        await using (var member = await Running.LogOnAsync("MEMBER1"))
            await member.ReadAsync(Orders.Limit("off-tick", Lajatico, Buy, 3, 48.1m));
        Folder.Write("config/sessions.csv", Sample.Venue.Sessions.Replace("MEMBER1,BANK1", "MEMBER1,BANK2"));
        await Running.PostAsync("/api/reload");

        (await CallAsync("GET", "/api/orders/refused", Officer)).Text.Says("off-tick");
        Assert.Empty(await ItemsAsync("orders/refused?firm=BANK2"));
        await Running.MoveToAsync(Monday);
        Assert.Single(await ItemsAsync("orders/refused?date=2026-10-14&firm=BANK1"));
    }

    [Fact]
    public async Task An_order_that_got_a_session_Reject_is_found_and_a_bad_search_is_told_its_fault()
    {
        await StartAsync();
        await using var member = await Running.LogOnAsync("MEMBER1");
        var sideless = Orders.Limit("sideless", Lajatico, Buy, 3, 49);
        sideless.RemoveField(Tags.Side);
        (await member.ReadAsync(sideless)).Are("35=3");

        var found = Assert.Single((await GetAsync("/api/orders?clOrdId=sideless")).EnumerateArray());
        Assert.Equal("session-rejected MEMBER1", Show(found, "status session"));
        Show(found, "reason").Says("54");
        (await CallAsync("GET", "/api/orders?clOrdId=sideless&firm=BANK")).Text.Says("There is no firm BANK.");
        (await CallAsync("GET", "/api/orders?clordd=sideless")).Text.Says("no parameter clordd", "clOrdId");
        (await CallAsync("GET", "/api/trades?date=friday")).Text.Says("date: ", "friday");
        Assert.Equal("[]", (await CallAsync("GET", "/api/orders?clOrdId=' OR 1=1 --")).Text);
    }

    [Fact]
    public async Task A_day_that_has_been_archived_and_taken_away_is_still_exported_and_searched()
    {
        // Nobody is listed who would keep the first segment by never reading it.
        var files = Sample.Venue with
        {
            Sessions = "comp_id,firm,role,tps\nMEMBER1,BANK1,member,0\nMEMBER2,BANK2,member,0",
            Json = """{ "segmentMb": 1 }""",
        };
        await StartAsync(files);
        await Running.PostAsync($"/api/instruments/{Bcp}/halt", new { reason = "news is due" });
        await CrossAShareAsync();
        await using (var member = await DataFolder.LogOnAnewAsync(Running, "MEMBER1"))
            await DataFolder.BuyAsync(member, "filler", 6_000);
        await Running.MoveToAsync(Monday);
        await Running.StopAsync();
        var before = await ExportsAsync();

        await RunAsync("snapshot");
        Array.ForEach([.. Directory.GetFiles(Folder["data"], "*.snapshot").Order().SkipLast(1)], File.Delete);
        Assert.Matches("^Moved [1-9]", (await RunAsync("archive", Folder["archive"])).Output);
        Assert.Equal(before, await ExportsAsync());
        (await RunAsync("export", "messages", "--date", "2026-10-14")).Output.Says("|11=share|");

        Directory.Delete(Folder["archive"], recursive: true);
        Assert.Equal(before, await ExportsAsync());
        var (exitCode, _, error) = await RunAsync("export", "messages", "--date", "2026-10-14");
        Assert.Equal(1, exitCode);
        error.Says("has been archived", "000000000000000000.journal");

        await StartAsync(files);
        (await CallAsync("GET", "/api/audit/export")).Text.Says("news is due");
        Assert.Equal("news is due", Show(Assert.Single(await ItemsAsync("audit/search?text=NEWS IS")), "reason"));
        string id = Show((await GetAsync("/api/orders?clOrdId=share"))[0], "id");
        Assert.Equal("false", Show(await GetAsync($"/api/orders/{id}"), "isComplete"));
    }

    [Fact]
    public async Task Events_say_what_a_share_s_limits_were_on_a_day_and_when_it_was_halted()
    {
        await StartAsync();
        await Running.MoveToAsync("2026-10-15T11:30:00");
        await Running.PostAsync($"/api/instruments/{Lajatico}/halt");
        await Running.MoveToAsync("2026-10-15T12:30:00");
        await Running.PostAsync($"/api/instruments/{Lajatico}/resume");
        var before = await GetAsync($"/api/instruments/{Lajatico}");
        await Running.PostAsync($"/api/instruments/{Lajatico}/reference-price", new { referencePrice = 50 });
        var after = await GetAsync($"/api/instruments/{Lajatico}");
        await Running.MoveToAsync(Monday);

        var (exitCode, output, _) = await RunAsync("export", "events", "--date", "2026-10-15", "--isin", Lajatico);
        Assert.Equal(0, exitCode);
        string[] limits = [.. new[] { before, after }.Select(view => Show(view, "referencePrice lowLimit highLimit"))];
        Assert.Equal(
            [
                $"07:00 phase timetable order-entry  {limits[0]}",
                $"09:30 halted operator order-entry operator {limits[0]}",
                $"10:30 resumed operator order-entry  {limits[0]}",
                $"10:30 reference-price operator order-entry  {limits[1]}",
                $"15:30 phase timetable closed  {limits[1]}",
            ],
            Exports
                .Parse(output)
                .Select(row =>
                    $"{row["time"][11..16]} {row["event"]} {row["cause"]} {row["phase"]} {row["halt"]} "
                    + $"{row["reference_price"]} {row["low_limit"]} {row["high_limit"]}"
                )
        );
        var halt = (await ItemsAsync("events?date=2026-10-15&isin=LAJ")).Single(each =>
            Show(each, "event") == "halted"
        );
        Assert.StartsWith("2026-10-15T11:30", Show(halt, "time"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_history_that_is_deleted_or_damaged_under_a_running_venue_is_built_again()
    {
        await StartAsync();
        await CrossAShareAsync();
        string store = Path.Combine(Folder["data"], "history.sqlite");
        Action[] faults =
        [
            () => { },
            () => File.Delete(store),
            () => Array.ForEach(Directory.GetFiles(Folder["data"], "history.sqlite*"), File.Delete),
        ];
        foreach (var fault in faults)
        {
            fault();
            Assert.Equal(2, (await ItemsAsync("orders/today")).Count);
        }

        Running.Dispose();
        File.Delete($"{store}-wal");
        File.WriteAllText(store, new string('x', 100_000));
        await StartAsync();
        Assert.Equal(2, (await ItemsAsync("orders/today")).Count);
    }

    [Fact]
    public async Task A_search_is_whole_after_the_history_s_process_has_been_killed()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It finds the process in /proc.");
        await StartAsync();
        Assert.Empty(await ItemsAsync("orders/today"));
        var threads = Directory.GetDirectories($"/proc/{Running.Id}/task");
        string child = string.Concat(threads.Select(thread => File.ReadAllText($"{thread}/children"))).Trim();
        await GatewayProcess.SignalAsync((int)Number(child), "KILL");
        await NatsCluster.UntilAsync(() => Task.FromResult(!Directory.Exists($"/proc/{child}")));

        await CrossAShareAsync();
        Assert.Equal(2, (await ItemsAsync("orders/today")).Count);
    }

    private async Task CrossAShareAsync()
    {
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("share", Lajatico, Buy, 5, 49));
        await two.ReadAsync(Orders.Limit("other", Lajatico, Sell, 5, 49));
    }

    private async Task<List<JsonElement>> ItemsAsync(string route) =>
        [.. (await GetAsync($"/api/{route}")).GetProperty("items").EnumerateArray()];

    private Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] arguments) =>
        GatewayProcess.RunAsync([.. arguments, "--data", Folder["data"]]);

    private async Task<List<(int, string, string)>> ExportsAsync() =>
        [
            await RunAsync("export", "orders", "--date", "2026-10-14"),
            await RunAsync("export", "trades", "--date", "2026-10-16"),
            await RunAsync("export", "otr"),
            await RunAsync("export", "audit"),
        ];
}
