using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed partial class AdminAccessTests : AdminFixture
{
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
                    [null, "", "wrong", GatewayProcess.Token[..^1], $"{GatewayProcess.Token}x", HashOf(Supervisor)]
            )
                Assert.Equal((path, token, Unauthorized), (path, token, (await CallAsync(method, path, token)).Status));

            // Routes match in any case, so the guard must too.
            Assert.Equal((path, Unauthorized), (path, (await CallAsync(method, path.ToUpperInvariant(), null)).Status));
            Assert.Equal(
                (
                    path,
                    method != "GET" ? Forbidden
                    : pattern is "/api/orders/{id}" or "/api/trades/{id}" ? NotFound
                    : OK
                ),
                (path, (await CallAsync(method, path, Reader)).Status)
            );
        }

        Assert.Equal(["start"], (await GetAsync("/api/audit")).EnumerateArray().Select(entry => Show(entry, "action")));
    }

    [Fact]
    public async Task With_a_certificate_the_admin_port_speaks_only_HTTPS_and_a_reload_renews_it()
    {
        var certificate = Certificates.Make(Folder, "config/admin");
        await StartAsync(
            Sample.Venue with
            {
                Json = """{ "adminCertificate": "admin.pem", "adminKey": "admin.key" }""",
            }
        );
        await Assert.ThrowsAsync<HttpRequestException>(() => Running.Admin.GetAsync("/api/status"));

        using var client = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, shown, _, _) =>
                    shown.Thumbprint == certificate.Thumbprint,
            }
        );
        string address = $"https://{Running.Admin.BaseAddress.Authority}/api/status";
        Assert.Equal(Unauthorized, (await client.GetAsync(address)).StatusCode);
        client.DefaultRequestHeaders.Authorization = new("Bearer", Reader);
        Assert.Equal("reader false", Show(await client.GetFromJsonAsync<JsonElement>(address), "operator canChange"));

        client.DefaultRequestHeaders.Authorization = new("Bearer", GatewayProcess.Token);
        var renewed = Certificates.Make(Folder, "config/admin");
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
}
