using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Harness;
using Microsoft.AspNetCore.Routing;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed partial class AdminTests : IDisposable
{
    private const string Reader = "token-of-reader",
        Anna = "token-of-anna";

    private readonly TempFolder _folder = new();
    private GatewayProcess _gateway;

    public void Dispose()
    {
        _gateway?.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task Every_api_route_refuses_a_missing_or_wrong_token_and_every_change_a_read_only_one()
    {
        await StartAsync();
        var table = await RouteTableAsync();
        var api = table.Where(route => route.Path.StartsWith("/api/", StringComparison.Ordinal)).ToList();
        Assert.Contains(("POST", "/api/firms/{firm}/suspend"), api);
        Assert.Equal(
            ["/", "/health", "/metrics", "/openapi/{documentName}.json"],
            table
                .Except(api)
                .Select(route => route.Path)
                .Where(path => !path.Contains("console/", StringComparison.Ordinal))
                .Order()
        );

        var described = (await GetAsync("/openapi/v1.json"))
            .GetProperty("paths")
            .EnumerateObject()
            .SelectMany(path =>
                path.Value.EnumerateObject()
                    .Where(verb => verb.Value.TryGetProperty("security", out _))
                    .Select(verb => (verb.Name.ToUpperInvariant(), path.Name))
            );
        Assert.Equal(api.Order(), described.Order());

        foreach (var (method, pattern) in api)
        {
            string path = Parameter()
                .Replace(pattern, name => name.Value switch
                    {
                        "{isin}" => Protected,
                        "{firm}" => "BANK1",
                        "{compId}" => "MEMBER1",
                        _ => "1",
                    });
            foreach (
                string token in (string[])
                    [null, "", "wrong", GatewayProcess.Token[..^1], $"{GatewayProcess.Token}x", HashOf(Anna)]
            )
                Assert.Equal((path, token, Unauthorized), (path, token, (await CallAsync(method, path, token)).Status));

            // Routes match in any case, so the guard must too.
            Assert.Equal((path, Unauthorized), (path, (await CallAsync(method, path.ToUpperInvariant(), null)).Status));
            Assert.Equal(
                (
                    path,
                    method != "GET" ? Forbidden
                    : pattern == "/api/orders/{id}" ? NotFound
                    : OK
                ),
                (path, (await CallAsync(method, path, Reader)).Status)
            );
        }

        Assert.Equal(["start"], (await GetAsync("/api/audit")).EnumerateArray().Select(entry => Show(entry, "action")));
    }

    [Fact]
    public async Task An_instrument_shows_its_limits_and_prices_and_can_be_halted()
    {
        await StartAsync();
        await using Member one = await _gateway.LogOnAsync("MEMBER1"),
            two = await _gateway.LogOnAsync("MEMBER2");
        const string Fields =
            "phase referencePrice lowLimit highLimit dynamicPrice theoreticalPrice theoreticalQuantity";
        Assert.Equal(OK, (await CallAsync("GET", "/health", null)).Status);
        Assert.Equal(
            "order-entry 49 45.2 52.5 null null null",
            Show(await GetAsync($"/api/instruments/{Lajatico}"), Fields)
        );

        await one.ReadAsync(Orders.Limit("a", Lajatico, Buy, 300, 49.20m));
        await two.ReadAsync(Orders.Limit("a", Lajatico, Sell, 200, 49.20m));
        Assert.Equal(
            "order-entry 49 45.2 52.5 null 49.2 200",
            Show(await GetAsync($"/api/instruments/{Lajatico}"), Fields)
        );

        await _gateway.PostAsync($"/api/instruments/{Protected}/halt");
        Assert.Equal("halted 100", Show(await GetAsync($"/api/instruments/{Protected}"), "phase dynamicPrice"));
        Assert.Equal("HALTED", (await one.ReadAsync(Orders.Limit("b", Protected, Buy, 1, 100))).Code());
        await _gateway.PostAsync($"/api/instruments/{Protected}/resume");
        Assert.Equal("OK", (await one.ReadAsync(Orders.Limit("c", Protected, Buy, 1, 100))).Code());

        await _gateway.MoveToAsync("2026-10-16T12:00:00");
        (await two.ReadAsync()).Are("150=F|31=49.2|32=200");
    }

    [Fact]
    public async Task The_kill_switch_outlasts_a_crash_and_the_audit_trail_names_its_author()
    {
        await StartAsync();
        await using var one = await _gateway.LogOnAsync("MEMBER1");
        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 1, 100));
        Assert.Equal(OK, (await CallAsync("POST", "/api/firms/BANK1/suspend", Anna)).Status);
        (await one.ReadAsync()).Are("150=4|11=a");

        _gateway.Dispose();
        _gateway = await GatewayProcess.StartAsync(_folder["config"], _folder["data"]);
        await using var again = await Member.LogOnAsync(
            new MemberOptions("MEMBER1", _gateway.Port) { ResetOnLogon = true }
        );
        Assert.Equal("NOT_PERMITTED", (await again.ReadAsync(Orders.Limit("b", Protected, Buy, 1, 100)))[^1].Code);
        await _gateway.PostAsync("/api/firms/BANK1/resume");
        Assert.Equal("OK", (await again.ReadAsync(Orders.Limit("c", Protected, Buy, 1, 100))).Code());
        Assert.Equal(
            ["admin /api/firms/BANK1/resume done", "anna /api/firms/BANK1/suspend done"],
            (await GetAsync("/api/audit"))
                .EnumerateArray()
                .Select(entry => Show(entry, "author action result"))
                .Where(line => line.Contains("/api/", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task A_trade_is_cancelled_only_beyond_the_threshold()
    {
        await StartAsync();
        await using Member one = await _gateway.LogOnAsync("MEMBER1"),
            two = await _gateway.LogOnAsync("MEMBER2");
        await one.ReadAsync(Orders.Limit("a", Protected, Buy, 1_000, 100));
        string route =
            $"/api/trades/{(await two.ReadAsync(Orders.Limit("a", Protected, Sell, 1_000, 100)))[1][527]}/cancel";

        Assert.Equal(UnprocessableEntity, (await CallAsync("POST", route, body: """{"referencePrice":100}""")).Status);
        Assert.Empty(await two.ReadAsync());
        await _gateway.PostAsync(route, new { referencePrice = 50 });
        (await one.ReadAsync()).Are("150=F", "150=H");
        (await two.ReadAsync()).Are("150=H");
    }

    [Fact]
    public async Task A_bad_call_is_told_its_fault()
    {
        await StartAsync();
        (string Route, string Body, HttpStatusCode Status)[] calls =
        [
            ("/api/clock", "", BadRequest),
            ("/api/clock", "{", BadRequest),
            ("/api/clock", "{}", BadRequest),
            ("/api/clock", """{"time":null}""", BadRequest),
            ("/api/clock", """{"time":"noon"}""", BadRequest),
            ("/api/clock", """{"time":"9999-12-31T23:59:59"}""", BadRequest),
            ("/api/clock", """{"time":"2020-01-01T00:00:00"}""", UnprocessableEntity),
            ("/api/firms/NOBODY/suspend", "", NotFound),
            ("/api/sessions/NOBODY/disable", "", NotFound),
            ("/api/instruments/XS0/halt", "", NotFound),
            ("/api/trades/7/cancel", """{"referencePrice":100}""", NotFound),
            ("/api/trades/x/cancel", """{"referencePrice":100}""", NotFound),
            ("/api/trades/7/cancel", "{}", BadRequest),
            ($"/api/instruments/{Bcp}/reference-price", """{"referencePrice":-1}""", UnprocessableEntity),
            ($"/api/instruments/{Bcp}/reference-price", """{"referencePrice":1e28}""", UnprocessableEntity),
            ($"/api/instruments/{Bcp}/limits", """{"collar":"wide"}""", UnprocessableEntity),
            ($"/api/instruments/{Bcp}/limits", """{"collar":1e28}""", UnprocessableEntity),
            ("/api/sessions/MEMBER1/sequence-numbers", """{"nextIncoming":0}""", UnprocessableEntity),
            ("/api/stress/declare", """{"isins":[null]}""", NotFound),
            // Without its misspelt field, this would mean every certificate.
            ("/api/stress/declare", $$"""{"isin":["{{Bull}}"]}""", BadRequest),
            ($"/api/instruments/{Bcp}/limits", "{}", UnprocessableEntity),
            ("/api/nothing", "", NotFound),
        ];
        List<string> answers = [];
        foreach (var (route, body, _) in calls)
            answers.Add(
                await CallAsync("POST", route, body: body) is var answer
                && answer.Text.StartsWith("{\"faults\":[\"", StringComparison.Ordinal)
                    ? $"{route} {body} {answer.Status}"
                    : $"{route} {body} {answer}"
            );
        Assert.Empty(answers.Except(calls.Select(call => $"{call.Route} {call.Body} {call.Status}")));
    }

    [Fact]
    public async Task A_body_is_read_as_JSON_whatever_its_label()
    {
        // This is how "curl -d" labels it.
        await StartAsync();
        using var body = new StringContent(
            """{"time":"2026-10-14T18:00:00"}""",
            Encoding.UTF8,
            "application/x-www-form-urlencoded"
        );
        Assert.Equal(OK, (await _gateway.Admin.PostAsync("/api/clock", body)).StatusCode);
        Assert.Equal("closed", Show(await GetAsync($"/api/instruments/{Protected}"), "phase"));
    }

    [Fact]
    public async Task A_reload_applies_wholly_or_not_at_all_and_orphans_no_order()
    {
        await StartAsync();
        await using var one = await _gateway.LogOnAsync("MEMBER1");
        await one.ReadAsync(Orders.Limit("a", Bull, Buy, 1, 2));
        var grown = Sample.Venue with
        {
            Instruments = $"{Sample.Venue.Instruments}\n{IsinOf(9)},NEW,hi-cert,10,1,INV CP,09:05,17:30,SPEC,",
            Sessions = $"{Sample.Venue.Sessions}\nMEMBER3,BANK3,member,0",
        };
        _folder.Write("config/operators.csv", "name,token_hash,access");

        foreach (
            var (files, fault) in ((Files, string)[])
                [
                    (grown with { Holidays = "date\nsoon" }, "holidays.csv, line 2"),
                    (
                        grown with
                        {
                            Instruments = grown.Instruments.Replace(Bull, IsinOf(8), StringComparison.Ordinal),
                        },
                        $"{Bull} has live orders"
                    ),
                    (
                        grown with
                        {
                            Sessions = grown.Sessions.Replace("MEMBER1", "MEMBER4", StringComparison.Ordinal),
                        },
                        "MEMBER1 has live orders"
                    ),
                ]
        )
        {
            files.WriteTo(_folder);
            var (status, text) = await CallAsync("POST", "/api/reload", Anna);
            Assert.Equal(UnprocessableEntity, status);
            Assert.Contains(fault, text, StringComparison.Ordinal);
            Assert.Equal(NotFound, (await CallAsync("GET", $"/api/instruments/{IsinOf(9)}")).Status);
            Assert.DoesNotContain("MEMBER3", (await CallAsync("GET", "/api/sessions")).Text, StringComparison.Ordinal);
        }

        grown.WriteTo(_folder);
        Assert.Equal(OK, (await CallAsync("POST", "/api/reload", Anna)).Status);
        Assert.Equal(Unauthorized, (await CallAsync("GET", "/api/status", Anna)).Status);
        await using var three = await _gateway.LogOnAsync("MEMBER3");
        (await three.ReadAsync(Orders.Limit("a", IsinOf(9), Buy, 1, 10))).Are("150=0");
        (await three.ReadAsync(Orders.Limit("b", Bull, Sell, 1, 2))).Are("150=0", "150=F");
        Assert.Equal(
            ["anna done", "anna refused", "anna refused", "anna refused"],
            (await GetAsync("/api/audit"))
                .EnumerateArray()
                .Where(entry => Show(entry, "action") == "/api/reload")
                .Select(entry => Show(entry, "author result"))
        );
    }

    [Fact]
    public async Task A_session_is_disconnected_disabled_and_renumbered()
    {
        await StartAsync();
        const string Route = "/api/sessions/MEMBER1";
        using (var first = await LogOnAsync(1))
        {
            Assert.Equal("35=A|34=1", (await first.ReadAsync()).Show(35, 34));
            Assert.Equal(
                UnprocessableEntity,
                (await CallAsync("POST", $"{Route}/sequence-numbers", body: """{"nextIncoming":50}""")).Status
            );
            await _gateway.PostAsync($"{Route}/disconnect");
            Assert.Equal("35=5|58=Disconnected by the venue's operator", (await first.ReadAsync()).Show(35, 58));
            await first.LogOutAsync(2);
        }

        using (var second = await LogOnAsync(3))
        {
            Assert.Equal("35=A|34=3", (await second.ReadAsync()).Show(35, 34));
            await _gateway.PostAsync($"{Route}/disable");
            Assert.Equal("35=5|58=The session has been disabled", (await second.ReadAsync()).Show(35, 58));
            await second.LogOutAsync(4);
        }

        using (var refused = await LogOnAsync(5))
        {
            Assert.NotEqual("A", (await refused.ReadAsync())?.Type);
            Assert.Null(await refused.ReadAsync());
        }

        await _gateway.PostAsync($"{Route}/sequence-numbers", new { nextIncoming = 50, nextOutgoing = 70 });
        Assert.Equal(
            "MEMBER1 false true 50 70",
            Show((await GetAsync("/api/sessions"))[0], "compId isLoggedOn isDisabled nextIncoming nextOutgoing")
        );
        await _gateway.PostAsync($"{Route}/enable");
        using var last = await LogOnAsync(50);
        Assert.Equal("35=A|34=70", (await last.ReadAsync()).Show(35, 34));
    }

    [Fact]
    public async Task The_metrics_count_what_members_did()
    {
        await StartAsync();
        await using var one = await _gateway.LogOnAsync("MEMBER1");
        foreach (decimal price in (decimal[])[48.20m, 48.40m, 48.60m, 48.10m, 48.30m, 60m])
            await one.ReadAsync(Orders.Limit(one.NextId(), Lajatico, Buy, 1, price));

        string[] lines = (await CallAsync("GET", "/metrics", null)).Text.Split('\n');
        Assert.Equal((3, 1), (Value("himtf_orders_total"), Value("himtf_sessions")));
        Assert.Equal(
            (2, 1, 0),
            (
                Value("himtf_rejects_total", "\"TICK\""),
                Value("himtf_rejects_total", "\"PRICE_COLLAR\""),
                Value("himtf_rejects_total", "\"LOT\"")
            )
        );
        Assert.InRange(Value("himtf_latency_seconds", "\"0.99\""), 1e-7, 60);
        Assert.InRange(Value("himtf_ring_depth"), 0, 10);
        Assert.InRange(Value("himtf_journal_lag_bytes"), 0, 10_000);
        Assert.Equal(
            ["TICK MEMBER1 2", "PRICE_COLLAR MEMBER1 1"],
            (await GetAsync("/api/rejects")).EnumerateArray().Select(entry => Show(entry, "code session count"))
        );

        double Value(string name, string label = "") =>
            double.Parse(
                Assert
                    .Single(lines, line =>
                        line.Split('{', ' ')[0] == name && line.Contains(label, StringComparison.Ordinal)
                    )
                    .Split(' ')[1],
                null
            );
    }

    [Fact]
    public async Task With_a_certificate_the_admin_port_speaks_only_HTTPS_and_a_reload_renews_it()
    {
        var certificate = Certificates.Make(_folder, "config/admin");
        await StartAsync(
            Sample.Venue with
            {
                Json = """{ "adminCertificate": "admin.pem", "adminKey": "admin.key" }""",
            }
        );
        await Assert.ThrowsAsync<HttpRequestException>(() => _gateway.Admin.GetAsync("/api/status"));

        using var client = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, shown, _, _) =>
                    shown.Thumbprint == certificate.Thumbprint,
            }
        );
        string address = $"https://{_gateway.Admin.BaseAddress.Authority}/api/status";
        Assert.Equal(Unauthorized, (await client.GetAsync(address)).StatusCode);
        client.DefaultRequestHeaders.Authorization = new("Bearer", Reader);
        Assert.Equal("reader false", Show(await client.GetFromJsonAsync<JsonElement>(address), "operator canChange"));

        client.DefaultRequestHeaders.Authorization = new("Bearer", GatewayProcess.Token);
        var renewed = Certificates.Make(_folder, "config/admin");
        Assert.Equal(
            OK,
            (await client.PostAsync(address.Replace("status", "reload", StringComparison.Ordinal), null)).StatusCode
        );
        using var later = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, shown, _, _) => shown.Thumbprint == renewed.Thumbprint,
            }
        );
        Assert.Equal(Unauthorized, (await later.GetAsync(address)).StatusCode);
    }

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Parameter();

    private static string HashOf(string token) =>
        Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    private static string Show(JsonElement item, string names) =>
        string.Join(
            ' ',
            names
                .Split(' ')
                .Select(name => item.GetProperty(name))
                .Select(value =>
                    value.ValueKind switch
                    {
                        JsonValueKind.String => value.GetString(),
                        JsonValueKind.Number => $"{value.GetDouble()}",
                        _ => value.GetRawText(),
                    }
                )
        );

    private async Task StartAsync(Files files = null)
    {
        _folder.Write(
            "config/operators.csv",
            $"name,token_hash,access\nreader,{HashOf(Reader)},read-only\nanna,{HashOf(Anna)},full"
        );
        _gateway = await GatewayProcess.StartAsync(
            (files ?? Sample.Venue).WriteTo(_folder),
            _folder["data"],
            more: ["--idle", "sleep"]
        );
    }

    // The server's own endpoints, so that a route left out of the OpenAPI document is found too.
    private async Task<List<(string Method, string Path)>> RouteTableAsync()
    {
        var setup = Setup.Load(new Dictionary<string, string> { ["config"] = _folder["config"], ["admin-port"] = "0" });
        await using var server = await AdminServer.StartAsync(new AdminContext(setup, GatewayProcess.Token));
        return
        [
            .. ((IEndpointRouteBuilder)server)
                .DataSources.SelectMany(source => source.Endpoints)
                .Cast<RouteEndpoint>()
                .SelectMany(endpoint =>
                    (endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["ANY"]).Select(method =>
                        (method, endpoint.RoutePattern.RawText)
                    )
                ),
        ];
    }

    private Task<JsonElement> GetAsync(string route) => _gateway.Admin.GetFromJsonAsync<JsonElement>(route);

    private async Task<(HttpStatusCode Status, string Text)> CallAsync(
        string method,
        string route,
        string token = GatewayProcess.Token,
        string body = ""
    )
    {
        using var client = new HttpClient { BaseAddress = _gateway.Admin.BaseAddress };
        using var request = new HttpRequestMessage(new HttpMethod(method), route)
        {
            Content = body == "" ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        using var response = await client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    private async Task<BareSession> LogOnAsync(int seqNum)
    {
        var session = new BareSession(_gateway.Port);
        await session.SendAsync("A", seqNum, "98=0|108=30|");
        return session;
    }

    // QuickFIX/n logs on again by itself, which would race with the operator.
    private sealed class BareSession(int port) : IDisposable
    {
        private readonly System.Net.Sockets.TcpClient _client = new("127.0.0.1", port);
        private readonly Queue<Wire> _messages = [];
        private string _stream = "";

        public async Task SendAsync(string type, int seqNum, string body = "") =>
            await _client.Client.SendAsync(
                Wire.Bytes(
                    Wire.Frame(
                        $"35={type}|34={seqNum}|49=MEMBER1|56=HIMTF|52={Wire.Stamp(DateTimeOffset.UtcNow)}|{body}"
                    )
                )
            );

        /// <returns>Null once the venue has closed the connection.</returns>
        public async Task<Wire> ReadAsync()
        {
            byte[] buffer = new byte[4_096];
            while (
                _messages.Count == 0
                && await _client.Client.ReceiveAsync(buffer).WaitAsync(GatewayProcess.Patience) is > 0 and var length
            )
            {
                _stream += Wire.Text(buffer.AsSpan(0, length));
                Wire.Take(ref _stream).ForEach(_messages.Enqueue);
            }

            return _messages.TryDequeue(out var message) ? message : null;
        }

        public async Task LogOutAsync(int seqNum)
        {
            await SendAsync("5", seqNum);
            Assert.Null(await ReadAsync());
        }

        public void Dispose() => _client.Dispose();
    }
}
