using System.Text.Json;
using System.Text.RegularExpressions;
using HiMtf.Harness;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed class PreviewTests : AdminFixture
{
    private static readonly Dictionary<string, string> _bodies = new()
    {
        ["clock"] = """{"time":"2026-10-16T13:00:00"}""",
        ["reference-price"] = """{"referencePrice":4820}""",
        ["{isin}/limits"] = """{"collar":1}""",
        ["risk/limits"] = """{"max_open_orders":1}""",
        ["overrides"] = """{"compId":"MEMBER1","clOrdId":"big"}""",
        ["trades/{id}/cancel"] = """{"referencePrice":50}""",
        ["stress/declare"] = "{}",
        ["stress/end"] = "{}",
        ["sequence-numbers"] = """{"nextIncoming":7}""",
    };

    [Fact]
    public async Task Every_change_has_a_preview_which_changes_nothing()
    {
        await using var member = await StartWithOrdersAsync();
        Folder.Write("config/holidays.csv", "date\n2026-11-02");
        string before = await EverythingAsync();
        List<string> refused = [];

        foreach (var (_, pattern) in (await RouteTableAsync()).Where(route => route.Method == "POST"))
        {
            string path = Regex.Replace(pattern, @"\{\w+\}", name => ValueOf(name.Value));
            string body = _bodies.FirstOrDefault(known => pattern.EndsWith(known.Key, StringComparison.Ordinal)).Value;
            var (status, text) = await CallAsync("POST", $"{path}?preview=true", body: body ?? "");
            if (status == OK)
                text.Says("\"status\":\"preview\"", "\"ordersCancelled\":", "\"changes\":[");
            else
                refused.Add(pattern);
        }

        Assert.Equal(
            [
                "/api/firms/{firm}/overrides/withdraw",
                "/api/handover",
                "/api/instruments/{isin}/breaker/end",
                "/api/open",
            ],
            refused.Order()
        );
        Assert.Equal(before, await EverythingAsync());
        Assert.Empty(await member.ReadAsync());

        static string ValueOf(string name) =>
            name switch
            {
                "{isin}" => Lajatico,
                "{firm}" => "BANK1",
                "{compId}" => "MEMBER2",
                "{segment}" => "hi-cert",
                _ => "1",
            };
    }

    // The book has bids at 46, 47 and 49, and an offer at 49. One more order rests on Hi-Cert.
    [Theory]
    [InlineData($"instruments/{Lajatico}/reference-price", """{"referencePrice":4820}""", 4)]
    [InlineData($"instruments/{Lajatico}/reference-price", """{"referencePrice":51}""", 1)]
    [InlineData($"instruments/{Lajatico}/limits", """{"collar":2}""", 2)]
    [InlineData("firms/BANK1/suspend", "", 5)]
    [InlineData("orders/2/cancel", "", 1)]
    [InlineData("segments/order-driven/halt", "", 0)]
    [InlineData("clock", """{"time":"2026-10-16T13:00:00"}""", 3)]
    [InlineData("reload", "", 2)]
    public async Task A_preview_counts_the_orders_that_the_change_then_ends(string route, string body, int count)
    {
        await using var member = await StartWithOrdersAsync();
        Folder.Write(
            "config/instruments.csv",
            Sample.Venue.Instruments.Replace("49.00", "52.00", StringComparison.Ordinal)
        );

        var preview = await PostAsync($"{route}?preview=true", body);
        await PostAsync(route, body);

        Assert.Equal(count, preview.GetProperty("ordersCancelled").GetInt32());
        Assert.Equal(count, (await member.ReadAsync()).Count(report => report[150] is "4" or "C"));
    }

    [Fact]
    public async Task A_mistyped_price_is_shown_questioned_and_kept_in_the_audit_trail_in_words()
    {
        await using var member = await StartWithOrdersAsync();
        string route = $"instruments/{Lajatico}/reference-price";

        var preview = await PostAsync($"{route}?preview=true", """{"referencePrice":4820}""");
        await PostAsync(route, """{"referencePrice":4820,"reason":"=a notice"}""");

        Assert.Equal(
            "referencePrice 49 4820 9736.73",
            Show(preview.GetProperty("changes")[0], "name old new changePercent")
        );
        preview.GetProperty("warnings")[0].GetString().Says("9,736.7% above", "Did you mean 48.20?");
        Assert.Equal(4, preview.GetProperty("orders").GetArrayLength());
        var entry = (await GetAsync("/api/audit"))[0];
        Assert.Equal(
            $"Set the reference price of {Lajatico} to 4820 =a notice 4",
            Show(entry, "summary reason ordersCancelled")
        );

        string exported = (await GatewayProcess.RunAsync("export", "audit", "--data", Folder["data"])).Output;
        var row = Exports.Parse(exported)[^1];
        Assert.Equal(("admin", "done", "'=a notice"), (row["author"], row["result"], row["reason"]));
        row["values"].Says($"{Lajatico}, reference price: from 49 to 4820");
        Assert.Equal(exported, (await CallAsync("GET", "/api/audit/export")).Text);
    }

    [Theory]
    [InlineData("?preveiw=true", "")]
    [InlineData("?preview=yes", "")]
    [InlineData("?dry_run=true", "")]
    [InlineData("", """{"preview":true}""")]
    [InlineData("", """{"preview":true,}""")]
    [InlineData("", """{"dryRun":true}""")]
    public async Task A_wish_for_a_preview_that_is_wrongly_put_changes_nothing(string query, string body)
    {
        await StartAsync();

        Assert.Equal(BadRequest, (await CallAsync("POST", $"/api/instruments/{Bull}/halt{query}", body: body)).Status);
        Assert.Equal("continuous", Show(await GetAsync($"/api/instruments/{Bull}"), "phase"));
    }

    [Theory]
    [InlineData("breaker/end")]
    [InlineData("resume")]
    public async Task A_circuit_breaker_can_be_ended_early(string route)
    {
        await StartAsync();
        await using var member = await Running.LogOnAsync("MEMBER1");
        await member.ReadAsync(Orders.Limit("a", Protected, Sell, 1, 110));
        await member.ReadAsync(Orders.Limit("b", Protected, Buy, 1, 110));
        Assert.Equal("halted", Show(await GetAsync($"/api/instruments/{Protected}"), "phase"));

        await PostAsync($"instruments/{Protected}/{route}", "");

        Assert.Equal("continuous 110", Show(await GetAsync($"/api/instruments/{Protected}"), "phase dynamicPrice"));
    }

    [Fact]
    public async Task A_reload_lists_what_changed_and_what_waits_for_a_restart()
    {
        await StartAsync();
        string sessions = Sample.Venue.Sessions.Replace("BANK2,member,0", "BANK2,member,50", StringComparison.Ordinal);
        string json = """{ "durability": "os", "compId": "OTHER", "idle": "spin", "market": { "rfeTimeoutMs": 50 } }""";
        (Sample.Venue with { Sessions = sessions, Json = json }).WriteTo(Folder);

        var answer = await PostAsync("reload", "");

        Assert.Equal("done", Show(answer, "status"));
        Assert.Equal(["MEMBER2 tps 0 50", "market rfeTimeoutMs 600 50"], Listed("changes"));
        Assert.Equal(["settings compId HIMTF OTHER", "settings durability disk os"], Listed("awaitsRestart"));
        answer.GetProperty("warnings").GetRawText().Says("idle was edited, but --idle overrides it");

        IEnumerable<string> Listed(string name) =>
            answer.GetProperty(name).EnumerateArray().Select(change => Show(change, "subject name old new"));
    }

    private async Task<Member> StartWithOrdersAsync()
    {
        await StartAsync();
        var member = await Running.LogOnAsync("MEMBER1");
        member.Send(Orders.Limit("rests", Protected, Sell, 2, 100));
        foreach (int price in (int[])[46, 47, 49])
            member.Send(Orders.Limit($"bid{price}", Lajatico, Buy, 1, price));
        member.Send(Orders.Limit("offer", Lajatico, Sell, 1, 49));
        await member.ReadAsync(Orders.Limit("trades", Protected, Buy, 1, 100));
        return member;
    }

    private async Task<JsonElement> PostAsync(string route, string body)
    {
        var (status, text) = await CallAsync("POST", $"/api/{route}", body: body);
        Assert.True(status == OK, text);
        return JsonElement.Parse(text);
    }

    private async Task<string> EverythingAsync()
    {
        string[] routes =
        [
            "instruments",
            "segments",
            "orders",
            "trades",
            "firms",
            "firms/BANK1/risk",
            "alerts",
            "audit",
        ];
        var answers = await Task.WhenAll(routes.Select(route => GetAsync($"/api/{route}")));
        return string.Concat(answers) + (await GetAsync("/api/sessions"))[1];
    }
}
