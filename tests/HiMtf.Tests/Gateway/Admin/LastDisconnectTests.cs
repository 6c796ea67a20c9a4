using System.Text.Json;

namespace HiMtf.Tests;

public sealed class LastDisconnectTests : AdminFixture
{
    private const string TooLow = "MsgSeqNum too low, expecting 900";

    [Theory]
    [InlineData(2)]
    [InlineData(50)]
    public async Task The_text_of_a_member_s_Logout_is_logged_and_shown_to_its_firm(int seqNum)
    {
        await StartAsync();
        Assert.Equal(JsonValueKind.Null, (await LastDisconnectAsync()).ValueKind);
        using (var session = new BareSession(Running.Port))
        {
            await session.SendAsync("A", 1, "98=0|108=30|");
            await session.ReadAsync();
            await session.SendAsync("5", seqNum, $"58={TooLow}\n{new string('x', 300)}|");
            Assert.Equal("5", (await session.ReadAsync())[35]);
        }

        await Running.AwaitTextAsync("/api/sessions", TooLow);
        var last = await LastDisconnectAsync();
        string kept = $"{TooLow}?".PadRight(200, 'x');
        Assert.EndsWith($": {kept}", Show(last, "reason"), StringComparison.Ordinal);
        Assert.StartsWith(Wednesday[..10], Show(last, "time"), StringComparison.Ordinal);
        await Running.StopAsync();
        Assert.Contains(kept, Running.Log, StringComparison.Ordinal);
    }

    private async Task<JsonElement> LastDisconnectAsync() =>
        JsonElement
            .Parse((await CallAsync("GET", "/api/sessions", Auditor)).Text)
            .EnumerateArray()
            .Single(session => Show(session, "compId") == "MEMBER1")
            .GetProperty("lastDisconnect");
}
