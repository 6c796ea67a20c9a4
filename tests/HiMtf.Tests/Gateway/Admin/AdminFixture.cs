using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using HiMtf.Gateway.Admin;
using HiMtf.Gateway.Configuration;
using HiMtf.Gateway.Hosting;
using Microsoft.AspNetCore.Routing;

namespace HiMtf.Tests;

/// <summary>Runs the built program with two named operators and two tokens of BANK1, and calls its admin API.</summary>
public abstract class AdminFixture : IDisposable
{
    private protected const string Reader = "token-of-reader";
    private protected const string Supervisor = "token-of-supervisor";
    private protected const string Officer = "token-of-officer";
    private protected const string Auditor = "token-of-auditor";

    private protected TempFolder Folder { get; } = new();

    private protected GatewayProcess Running { get; set; }

    public void Dispose()
    {
        Running?.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string HashOf(string token) =>
        Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    private protected static string Show(JsonElement item, string names) =>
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

    private protected async Task StartAsync(Files files = null)
    {
        Folder.Write(
            "config/operators.csv",
            $"name,token_hash,access,firm\nreader,{HashOf(Reader)},read-only\nsupervisor,{HashOf(Supervisor)},full\n"
                + $"officer,{HashOf(Officer)},full,bank1\nauditor,{HashOf(Auditor)},read-only,BANK1"
        );
        Running = await GatewayProcess.StartAsync(
            (files ?? Sample.Venue).WriteTo(Folder),
            Folder["data"],
            more: ["--idle", "sleep"]
        );
    }

    private protected Task<JsonElement> GetAsync(string route) => Running.Admin.GetFromJsonAsync<JsonElement>(route);

    private protected async Task<(HttpStatusCode Status, string Text)> CallAsync(
        string method,
        string route,
        string token = GatewayProcess.Token,
        string body = ""
    )
    {
        using var client = new HttpClient { BaseAddress = Running.Admin.BaseAddress };
        using var request = new HttpRequestMessage(new HttpMethod(method), route)
        {
            Content = body == "" ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        using var response = await client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    // The server's own endpoints, so that a route left out of the OpenAPI document is found too.
    private protected async Task<List<(string Method, string Path)>> RouteTableAsync()
    {
        var setup = Setup.Load(new Dictionary<string, string> { ["config"] = Folder["config"], ["admin-port"] = "0" });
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
}
