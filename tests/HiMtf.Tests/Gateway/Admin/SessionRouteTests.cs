using static System.Net.HttpStatusCode;

namespace HiMtf.Tests;

public sealed class SessionRouteTests : AdminFixture
{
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
            await Running.PostAsync($"{Route}/disconnect");
            Assert.Equal("35=5|58=Disconnected by the venue's operator", (await first.ReadAsync()).Show(35, 58));
            await first.LogOutAsync(2);
        }

        using (var second = await LogOnAsync(3))
        {
            Assert.Equal("35=A|34=3", (await second.ReadAsync()).Show(35, 34));
            await Running.PostAsync($"{Route}/disable");
            Assert.Equal("35=5|58=The session has been disabled", (await second.ReadAsync()).Show(35, 58));
            await second.LogOutAsync(4);
        }

        using (var refused = await LogOnAsync(5))
        {
            Assert.NotEqual("A", (await refused.ReadAsync())?.Type);
            Assert.Null(await refused.ReadAsync());
        }

        await Running.PostAsync($"{Route}/sequence-numbers", new { nextIncoming = 50, nextOutgoing = 70 });
        Assert.Equal(
            "MEMBER1 false true 50 70",
            Show((await GetAsync("/api/sessions"))[0], "compId isLoggedOn isDisabled nextIncoming nextOutgoing")
        );
        await Running.PostAsync($"{Route}/enable");
        using var last = await LogOnAsync(50);
        Assert.Equal("35=A|34=70", (await last.ReadAsync()).Show(35, 34));
    }

    private async Task<BareSession> LogOnAsync(int seqNum)
    {
        var session = new BareSession(Running.Port);
        await session.SendAsync("A", seqNum, "98=0|108=30|");
        return session;
    }
}
