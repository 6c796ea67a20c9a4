using System.Net;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>The promises that are kept through the admin API and the command line, on the built program.</summary>
public sealed class OperatorPromiseTests : AdminFixture
{
    [Fact]
    public async Task A_firm_can_neither_remove_the_venue_s_limit_nor_release_its_block()
    {
        const string Limits = "/api/firms/BANK1/risk/limits";
        await StartAsync();
        await Running.PostAsync(
            Limits,
            new
            {
                max_order_quantity = 10,
                on_breach = "block",
                owner = "venue",
            }
        );
        await using var member = await Running.LogOnAsync("MEMBER1");
        Assert.Equal("RISK_LIMIT", await BuyAsync(member, "a", 11));

        (await CallAsync("POST", Limits, Officer, """{"max_order_quantity":null}""")).Text.Says("still applies");
        string asVenue = """{"max_order_quantity":null,"owner":"venue"}""";
        Assert.Equal(HttpStatusCode.Forbidden, (await CallAsync("POST", Limits, Officer, asVenue)).Status);
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await CallAsync("POST", "/api/firms/BANK1/risk/release", Officer)).Status
        );

        Assert.Equal("RISK_BLOCKED", await BuyAsync(member, "b", 1));
        await Running.PostAsync("/api/firms/BANK1/risk/release");
        Assert.Equal("RISK_LIMIT", await BuyAsync(member, "c", 11));
    }

    [Fact]
    public async Task A_refusal_stays_with_the_firm_that_the_session_had()
    {
        await StartAsync(WithSession("MEMBER3,BANK1"));
        await using var member = await Running.LogOnAsync("MEMBER3");
        Assert.Equal("LOT", await BuyAsync(member, "refused", 0));

        WithSession("MEMBER3,BANK2").WriteTo(Folder);
        await Running.PostAsync("/api/reload");

        Assert.DoesNotContain("MEMBER3", (await CallAsync("GET", "/api/orders/refused?firm=BANK2")).Text);
        Assert.Contains("MEMBER3", (await CallAsync("GET", "/api/orders/refused", Officer)).Text);
    }

    [Theory]
    [InlineData("DESK/1", "A/B SIM")]
    [InlineData("DESK%2F1", "A?B #1 & 50%")]
    public async Task Every_name_that_is_accepted_works_in_a_route(string compId, string firm)
    {
        await StartAsync(WithSession($"{compId},{firm}"));
        await using var member = await Running.LogOnAsync(compId);
        string firmPath = $"/api/firms/{Uri.EscapeDataString(firm)}";

        await Running.PostAsync($"{firmPath}/suspend");

        Assert.Equal("NOT_PERMITTED", await BuyAsync(member, "a", 1));
        Assert.Equal(firm, Show(await GetAsync($"{firmPath}/risk"), "firm"));
        await Running.PostAsync($"/api/sessions/{Uri.EscapeDataString(compId)}/disable");
    }

    [Fact]
    public async Task An_override_can_be_withdrawn()
    {
        await StartAsync(Sample.Venue with { RiskLimits = "firm,max_order_quantity\nBANK1,10" });
        var order = new { compId = "MEMBER1", clOrdId = "a" };
        await Running.PostAsync("/api/firms/BANK1/overrides", order);
        Assert.Equal(
            "MEMBER1 a",
            Show((await GetAsync("/api/firms/BANK1/risk")).GetProperty("overrides")[0], "compId clOrdId")
        );

        await Running.PostAsync("/api/firms/BANK1/overrides/withdraw", order);

        await using var member = await Running.LogOnAsync("MEMBER1");
        Assert.Equal("RISK_LIMIT", await BuyAsync(member, "a", 11));
    }

    [Fact]
    public async Task A_share_s_trade_is_cancelled_with_a_reason_and_sets_no_price()
    {
        await StartAsync();
        await using var member = await Running.LogOnAsync("MEMBER2");
        await member.ReadAsync(Orders.Limit("a", Aim, Buy, 500, 2.98m));
        await member.ReadAsync(Orders.Limit("b", Aim, Sell, 500, 2.98m));

        (await CallAsync("POST", "/api/trades/1/cancel")).Text.Says("only with a reason");
        await Running.PostAsync("/api/trades/1/cancel", new { reason = "a mistyped price" });

        Assert.Equal(2, (await member.ReadAsync()).Count(report => report[150] == "H"));
        await Running.MoveToAsync("2026-10-14T18:00:00");
        Assert.Equal("3", Show(await GetAsync($"/api/instruments/{Aim}"), "referencePrice"));
    }

    [Fact]
    public async Task The_operator_can_take_a_member_s_word_that_it_has_its_reports()
    {
        await StartAsync();
        await using (var member = await Running.LogOnAsync("MEMBER2"))
        {
            await BuyAsync(member, "a", 1);
            Running.Dispose();
        }

        await StartAsync();
        var (_, answer) = await CallAsync("POST", "/api/sessions/MEMBER2/confirm-reports");

        answer.Says("will not follow a reset: 1");
        await using var again = await DataFolder.LogOnAnewAsync(Running, "MEMBER2");
        Assert.Empty(await again.ReadAsync());
    }

    [Fact]
    public async Task Validate_warns_that_the_nightly_reset_sets_off_cancel_on_disconnect()
    {
        var files = Sample.Venue with
        {
            Sessions =
                "comp_id,firm,role,cancel_on_disconnect,sequence_reset\nM,BANK1,member,yes,daily\nS,SPEC,specialist,,",
        };

        var (exitCode, output, error) = await GatewayProcess.RunAsync("validate", "--config", files.WriteTo(Folder));

        Assert.Equal(0, exitCode);
        (output + error).Says("sessions.csv", "cancel_on_disconnect", "sequence_reset");
    }

    private static Files WithSession(string names) =>
        Sample.Venue with
        {
            Sessions = $"{Sample.Venue.Sessions}\n{names},member,0",
        };

    private static async Task<string> BuyAsync(Member member, string id, int quantity) =>
        (await member.ReadAsync(Orders.Limit(id, Protected, Buy, quantity, 99)))
            .Find(message => message.Type == "8")
            .Code;
}
