using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using HiMtf.Harness;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

/// <summary>Every change reads its call in the same way, and the OpenAPI document says how.</summary>
public sealed class ChangeBodyTests : ChangeFixture
{
    private static readonly string[] _onlyStopTrading =
    [
        "firms/{firm}/suspend",
        "instruments/{isin}/halt",
        "segments/{segment}/halt",
        "orders/{id}/cancel",
        "sessions/{compId}/disconnect",
        "sessions/{compId}/disable",
    ];

    [Fact]
    public async Task A_reference_price_for_a_later_day_is_refused_and_not_applied_at_once()
    {
        await StartAsync();

        var answer = await PostAsync(
            $"instruments/{Lajatico}/reference-price",
            """{"referencePrice":46,"from":"2026-10-26"}"""
        );

        Assert.Equal("49", Show(await GetAsync($"/api/instruments/{Lajatico}"), "referencePrice"));
        Assert.Equal(BadRequest, answer.Status);
        answer.Lines("faults").Says("property from");
    }

    [Theory]
    [InlineData("", """{"colour":"red"}""")]
    [InlineData("?colour=red", "{}")]
    public async Task Every_route_names_what_it_does_not_take_and_only_a_stop_goes_ahead(string query, string body)
    {
        await StartAsync();
        await using var member = await LogOnWithAsync("MEMBER1", Orders.Limit("a", Protected, Buy, 1, 99));
        List<string> expected = [];
        List<string> found = [];

        foreach (string route in (await OperationsAsync()).Keys)
        {
            var answer = await PostAsync(Regex.Replace(route, @"\{\w+\}", name => ValueOf(name.Value)) + query, body);
            bool isNamed = answer.Lines(answer.Status == OK ? "notes" : "faults").Contains(" colour");
            found.Add($"{route} {answer.Status} {isNamed}");
            expected.Add($"{route} {(_onlyStopTrading.Contains(route) ? OK : BadRequest)} {true}");
        }

        Assert.Equal(expected, found);

        static string ValueOf(string name) =>
            name switch
            {
                "{isin}" => Lajatico,
                "{firm}" => "BANK2",
                "{compId}" => "MEMBER2",
                "{segment}" => "order-driven",
                _ => "1",
            };
    }

    [Fact]
    public async Task An_unknown_property_of_a_chosen_block_is_named()
    {
        await StartAsync();

        var answer = await PostAsync(
            "firms/BANK1/risk/release",
            """{"blocks":[{"scope":"BANK1","kind":"firm","until":"noon"}]}"""
        );

        Assert.Equal(BadRequest, answer.Status);
        answer.Lines("faults").Says("blocks[0].until", "does not take");
    }

    [Fact]
    public async Task A_generated_client_can_send_a_reason_a_plan_and_a_preview_on_every_route()
    {
        await StartAsync();

        var operations = await OperationsAsync();

        Assert.Empty(_onlyStopTrading.Except(operations.Keys));
        Assert.Empty(operations.Where(each => !Takes(each.Value, "reason")).Select(each => each.Key));
        Assert.All(operations.Values, operation => Assert.True(Takes(operation, "expect")));
        Assert.All(operations.Values, operation => $"{operation["parameters"]}".Says("preview"));

        static bool Takes(JsonNode operation, string property) =>
            operation["requestBody"]?["content"]["application/json"]["schema"]["properties"]?[property] is not null;
    }

    /// <summary>Each POST of the OpenAPI document, by its path after /api/.</summary>
    private async Task<Dictionary<string, JsonNode>> OperationsAsync()
    {
        var paths = JsonNode.Parse((await CallAsync("GET", "/openapi/v1.json")).Text)["paths"].AsObject();
        return paths
            .Where(path => path.Value["post"] is not null)
            .ToDictionary(path => path.Key["/api/".Length..], path => path.Value["post"]);
    }
}
