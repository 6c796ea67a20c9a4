using System.Text.Json;
using System.Text.RegularExpressions;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

/// <summary>Keeps the tables of docs/admin-api.md and the served OpenAPI document in agreement.</summary>
public sealed partial class AdminPageTests : AdminFixture
{
    private const string Page = "docs/admin-api.md";
    private const string LinkToLimits = "(risk.md#scopes-and-limits)";

    [Fact]
    public async Task The_page_and_OpenAPI_have_the_same_routes_parameters_and_properties()
    {
        await StartAsync();
        var document = await GetAsync("/openapi/v1.json");

        var served =
            from path in document.GetProperty("paths").EnumerateObject()
            from operation in path.Value.EnumerateObject()
            select ServedRoute(operation.Name.ToUpperInvariant(), path.Name, operation.Value);
        AssertSame(DocumentedRoutes().SelectMany(route => route.Facts()), served.SelectMany(route => route.Facts()));
    }

    [Fact]
    public async Task The_page_and_OpenAPI_have_the_same_answer_to_a_change()
    {
        await StartAsync();
        var document = await GetAsync("/openapi/v1.json");

        var served = Find(document, "components", "schemas", "ChangeAnswer", "properties");
        AssertSame(RowsOf(Page, "Answer").SelectMany(row => CodeIn(row[0])), NamesIn(served));
    }

    [Fact]
    public async Task The_routes_that_the_page_marks_are_those_that_a_firm_s_token_reaches()
    {
        await StartAsync();
        var routes = DocumentedRoutes().FindAll(route => route.Path.StartsWith("/api/", StringComparison.Ordinal));

        List<Route> reached = [];
        foreach (var route in routes)
        {
            string path = PathParameter().Replace(route.Path, name => name.Value == "{firm}" ? "BANK1" : "1");
            if ((await CallAsync(route.Method, $"{path}?preview=true", Officer)).Status != Forbidden)
                reached.Add(route);
        }

        AssertSame(routes.Where(route => route.IsForFirms).Select(NameOf), reached.Select(NameOf));
    }

    private static string NameOf(Route route) => $"{route.Method} {route.Path}";

    private static void AssertSame(IEnumerable<string> documented, IEnumerable<string> served)
    {
        string[] faults =
        [
            .. served.Except(documented).Select(fact => $"{Page} lacks {fact}"),
            .. documented.Except(served).Select(fact => $"Only {Page} has {fact}"),
        ];
        Assert.NotEmpty(served);
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    private static List<Route> DocumentedRoutes()
    {
        var ofEveryPost = RowsOf(Page, "Every POST takes").ToLookup(row => row[1], row => CodeIn(row[0]).Single());
        var reads =
            from row in RowsOf(Page, "GET")
            from address in CodeIn(row[0])
            let parts = address.Split(['?', '=', '&'], StringSplitOptions.RemoveEmptyEntries)
            select new Route("GET", parts[0], parts[1..], [], row[0].Contains('†'));
        var changes =
            from row in RowsOf(Page, "POST")
            from path in CodeIn(row[0])
            let body = PropertiesIn(row[1]).Concat(ofEveryPost["body"])
            select new Route("POST", path, [.. ofEveryPost["query"]], [.. body], row[0].Contains('†'));
        return [.. reads, .. changes];
    }

    // The risk limits are listed once, on their own page.
    private static IEnumerable<string> PropertiesIn(string cell) =>
        cell.Contains(LinkToLimits, StringComparison.Ordinal)
            ? CodeIn(cell).Concat(RowsOf("docs/risk.md", "Limit").SelectMany(row => CodeIn(row[0])))
            : CodeIn(cell);

    private static Route ServedRoute(string method, string path, JsonElement operation)
    {
        var parameters = Find(operation, "parameters")?.EnumerateArray().ToList() ?? [];
        var query = parameters.Where(each => Show(each, "in") == "query").Select(each => Show(each, "name"));
        var body = Find(operation, "requestBody", "content", "application/json", "schema", "properties");
        return new Route(method, path, [.. query], NamesIn(body));
    }

    private static JsonElement? Find(JsonElement json, params string[] names)
    {
        foreach (string name in names)
        {
            if (!json.TryGetProperty(name, out json))
                return null;
        }

        return json;
    }

    private static string[] NamesIn(JsonElement? json) =>
        json?.EnumerateObject().Select(property => property.Name).ToArray() ?? [];

    /// <returns>The cells of each row of the table whose first column has this heading.</returns>
    private static IEnumerable<string[]> RowsOf(string page, string heading) =>
        File.ReadLines(Repository.PathOf(page))
            .SkipWhile(line => !line.StartsWith($"| {heading} |", StringComparison.Ordinal))
            .TakeWhile(line => line.StartsWith('|'))
            .Skip(2)
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1]);

    private static IEnumerable<string> CodeIn(string cell) => Code().Matches(cell).Select(code => code.Groups[1].Value);

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Code();

    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex PathParameter();

    private sealed record Route(string Method, string Path, string[] Query, string[] Body, bool IsForFirms = false)
    {
        public IEnumerable<string> Facts() =>
            [
                NameOf(this),
                .. Query.Select(name => $"the parameter {name} of {NameOf(this)}"),
                .. Body.Select(name => $"the property {name} of {NameOf(this)}"),
            ];
    }
}
