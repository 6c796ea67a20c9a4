using System.Net;
using System.Text.RegularExpressions;
using HiMtf.Gateway.Admin;
using HiMtf.Harness;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed class FirmTokenTests : AdminFixture
{
    private const string Own = "/api/firms/BANK1";

    [Fact]
    public async Task No_route_tells_a_firm_of_another_or_changes_another()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_open_orders,on_breach\nBANK2,1,block" });
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        string other = (await two.ReadAsync(Orders.Limit("secret1", Protected, Sell, 9, 100)))[0][37];
        var own = await one.ReadAsync(Orders.Limit("mine", Protected, Buy, 1, 100));
        await two.ReadAsync(Orders.Limit("secret2", Protected, Sell, 9, 101));
        string before = await OtherFirmAsync();
        Assert.Contains("\"blocked\":true", before, StringComparison.Ordinal);
        Assert.Contains("risk-breach", (await CallAsync("GET", "/api/alerts")).Text, StringComparison.Ordinal);

        (string Firm, string CompId, string Id, string Query)[] subjects =
        [
            ("BANK2", "MEMBER2", other, "?firm=BANK2"),
            ("bank2", "MEMBER2", other, "?clOrdId=secret1"),
            ("BANK1", "MEMBER1", own[0][37], ""),
            ("BANK1", "MEMBER1", own[1][527], "?firm="),
        ];
        HashSet<string> changes = [];
        foreach (var (method, pattern) in await RouteTableAsync())
        {
            foreach (var (firm, compId, id, query) in subjects)
            {
                string path = new System.Text.StringBuilder(pattern)
                    .Replace("{firm}", firm)
                    .Replace("{compId}", compId)
                    .Replace("{id}", id)
                    .Replace("{isin}", Protected)
                    .Replace("{segment}", "hi-cert")
                    .Replace("{documentName}", "v1")
                    .ToString();
                path += method == "POST" ? "" : query;
                string body = pattern.EndsWith("limits", StringComparison.Ordinal) ? """{"max_open_orders":5}""" : "";
                var (status, text) = await CallAsync(method == "ANY" ? "GET" : method, path, Officer, body);
                Assert.DoesNotMatch(new Regex(@"(?i:BANK2)|MEMBER2|secret\d|SPEC|VENDOR|FEED1"), text);
                Assert.True(status is OK or Forbidden or NotFound or UnprocessableEntity, $"{path}: {status}");
                if (method != "POST")
                    continue;
                if (status != Forbidden)
                    changes.Add(pattern.Split('/')[^1]);
                Assert.Equal(Forbidden, (await CallAsync(method, path, Auditor, body)).Status);
            }
        }

        Assert.Equal(["cancel", "limits", "release", "resume", "suspend"], changes.Order());
        Assert.Equal(before, await OtherFirmAsync());
        Assert.Equal(
            await CallAsync("GET", "/api/firms/NOBODY/risk", Officer),
            await CallAsync("GET", "/api/firms/BANK2/risk", Officer)
        );
        Assert.Equal(NotFound, (await CallAsync("GET", $"/api/orders/{other}", Officer)).Status);
        Assert.Contains(
            "11=mine",
            (await CallAsync("GET", $"/api/orders/{own[0][37]}", Officer)).Text,
            StringComparison.Ordinal
        );

        async Task<string> OtherFirmAsync() =>
            $"{await GetAsync("/api/firms/BANK2/risk")}{await GetAsync("/api/orders?firm=BANK2")}";
    }

    [Fact]
    public async Task Over_its_rate_a_firm_is_refused_but_its_kill_switch_works()
    {
        await StartAsync();
        int calls = 0;
        while (calls < 20 * FirmRates.Burst && (await CallAsync("GET", "/api/status", Officer)).Status == OK)
            calls++;
        Assert.InRange(calls, FirmRates.Burst, (20 * FirmRates.Burst) - 1);
        Assert.Equal(OK, await PostAsync("suspend"));
        Assert.Equal("firm", Show(await GetAsync($"{Own}/risk"), "suspendedBy"));
    }

    [Fact]
    public async Task A_firm_sets_limits_with_a_reason_and_a_bad_or_previewed_call_changes_nothing()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_open_value\nBANK1,1000" });
        Assert.Equal(OK, await PostAsync("risk/limits", """{"max_open_value":500,"reason":"new desk"}"""));
        Assert.EndsWith(
            "reason: new desk",
            Show((await GetAsync("/api/audit"))[0], "action"),
            StringComparison.Ordinal
        );
        Assert.Equal(BadRequest, await PostAsync("risk/limits", """{"max_open_value":1,"max_opn":1}"""));
        Assert.Equal(OK, await PostAsync("risk/limits?preview=true", """{"max_open_value":1}"""));
        Assert.Equal(BadRequest, await PostAsync("risk/release", """{"account":"A"}"""));
        Assert.Equal(["BANK1 500 firm", "BANK1 1000 venue"], await LimitsAsync());
        Assert.Equal(OK, await PostAsync("risk/limits", """{"max_open_value":null}"""));
        Assert.Equal(OK, await PostAsync("risk/limits", $$"""{"account":"A","restricted":"{{Bull}} {{Call}}"}"""));
        Assert.Equal(["BANK1 1000 venue", "A 0 firm"], await LimitsAsync());
        await Running.PostAsync($"{Own}/suspend");
        Assert.Equal(Forbidden, await PostAsync("resume"));

        async Task<string[]> LimitsAsync() =>
            [
                .. (await GetAsync($"{Own}/risk"))
                    .GetProperty("limits")
                    .EnumerateArray()
                    .Select(limit => Show(limit, "scope limit setBy")),
            ];
    }

    [Fact]
    public async Task A_firm_reads_its_trade_cancels_its_order_and_restricts_a_list_of_instruments()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        await two.ReadAsync(Orders.Limit("s", Protected, Sell, 4, 100));
        var reports = await one.ReadAsync(Orders.Limit("b", Protected, Buy, 10, 100));

        string trade = (await CallAsync("GET", $"/api/trades/{reports[1][527]}", Officer)).Text;
        Assert.Contains("\"quantity\":4", trade, StringComparison.Ordinal);

        string cancel = $"/api/orders/{reports[0][37]}/cancel";
        Assert.Equal(OK, (await CallAsync("POST", cancel, Officer)).Status);
        Assert.Contains("already", (await CallAsync("POST", cancel, Officer)).Text, StringComparison.Ordinal);

        Assert.Equal(OK, await PostAsync("risk/limits", $$"""{"restricted":["{{Bull}}","{{Protected}}"]}"""));
        var later = await one.ReadAsync(Orders.Limit("again", Protected, Buy, 1, 100));
        later.Where(message => message.Type == "8").Are("11=b|150=4|14=4", "11=again|150=8");
    }

    [Fact]
    public async Task Trades_come_newest_first_in_pages()
    {
        await StartAsync();
        await using Member one = await Running.LogOnAsync("MEMBER1"),
            two = await Running.LogOnAsync("MEMBER2");
        for (int quantity = 1; quantity <= 101; quantity++)
            await one.ReadAsync(Orders.Limit($"b{quantity}", Protected, Buy, quantity, 100));
        await two.ReadAsync(Orders.Limit("s", Protected, Sell, 6_000, 100));
        var first = await GetAsync($"/api/trades?firm=BANK1&isin={Protected}");
        Assert.Equal("100 101 BANK2", Show(first.GetProperty("items")[0], "price quantity seller"));
        var last = await GetAsync($"/api/trades?cursor={Show(first, "next")}");
        Assert.Equal("1", Show(Assert.Single(last.GetProperty("items").EnumerateArray()), "quantity"));
        Assert.Equal("null", Show(last, "next"));
    }

    [Fact]
    public async Task A_token_for_an_unknown_firm_is_a_fault_with_its_line()
    {
        string line = (await GatewayProcess.RunAsync("new-token", "risk-desk", "--firm", "BANK9")).Output.Split(' ')[
            ^1
        ];
        Folder.Write("config/operators.csv", $"name,token_hash,access,firm\n{line}");
        string faults = (await GatewayProcess.RunAsync("validate", "--config", Sample.Venue.WriteTo(Folder))).Output;
        Assert.Matches("line 2, column 4.*no firm BANK9", faults);
    }

    private async Task<HttpStatusCode> PostAsync(string route, string body = "") =>
        (await CallAsync("POST", $"{Own}/{route}", Officer, body)).Status;
}
