using System.Text.Json;
using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed class RefusedLogonTests : AdminFixture
{
    private const string Route = "/api/logons/refused";

    [Fact]
    public async Task An_engine_that_retries_with_a_rising_number_has_one_row_and_pushes_no_other_out()
    {
        await StartAsync();
        await Running.PostAsync("/api/sessions/MEMBER1/sequence-numbers", new { nextIncoming = 900 });
        await BeRefusedAsync("MEMBR1", 1);
        for (int seqNum = 1; seqNum <= 200; seqNum++)
            await BeRefusedAsync("MEMBER1", seqNum);
        await Running.AwaitTextAsync(Route, "received 200");

        var rows = (await GetAsync(Route)).EnumerateArray().ToList();
        Assert.Equal(["MEMBER1 200", "MEMBR1 1"], rows.Select(row => Show(row, "compId count")));
    }

    [Fact]
    public async Task A_firm_sees_only_the_attempts_under_its_own_CompIDs()
    {
        await StartAsync();
        foreach (string compId in (string[])["MEMBER1", "MEMBER2", "MEMBR1"])
        {
            await BeRefusedAsync(compId, 1, encryptMethod: 1);
            await Running.AwaitTextAsync(Route, compId);
        }

        var (status, text) = await CallAsync("GET", Route, Auditor);
        Assert.Equal(OK, status);
        Assert.Equal("MEMBER1 1", Show(Assert.Single(JsonElement.Parse(text).EnumerateArray()), "compId count"));
    }

    private async Task BeRefusedAsync(string compId, int seqNum, int encryptMethod = 0)
    {
        using var session = new BareSession(Running.Port, compId);
        await session.SendAsync("A", seqNum, $"98={encryptMethod}|108=30|");
        while (await session.ReadAsync() is { } answer)
            Assert.Equal("5", answer[35]);
    }
}
