using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed class AdminRequestTests : AdminFixture
{
    [Fact]
    public async Task The_OpenAPI_document_describes_the_body_of_a_firm_s_limits()
    {
        await StartAsync();
        var document = JsonNode.Parse((await CallAsync("GET", "/openapi/v1.json")).Text);

        var body = document["paths"]["/api/firms/{firm}/risk/limits"]["post"]["requestBody"];
        var properties = body["content"]["application/json"]["schema"]["properties"];

        Assert.Equal("""["null","number"]""", properties["max_open_value"]["type"].ToJsonString());
        Assert.Equal(
            ["alert", "block", "cancel", "reject"],
            properties["on_breach"]["enum"].AsArray().GetValues<string>().Order()
        );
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
            ("/api/trades/7/cancel", """{"referencePrice":"high"}""", BadRequest),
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
        Assert.Equal(OK, (await Running.Admin.PostAsync("/api/clock", body)).StatusCode);
        Assert.Equal("closed", Show(await GetAsync($"/api/instruments/{Protected}"), "phase"));
    }
}
