using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>A preview, its answer and its audit entry say what members then see.</summary>
public sealed class ChangeOutcomeTests : ChangeFixture
{
    [Theory]
    [InlineData("firms/BANK1/suspend", "")]
    [InlineData("firms/BANK1/risk/limits", $$"""{"restricted":["{{Lajatico}}"]}""")]
    public async Task An_order_in_a_frozen_book_is_counted_as_waiting_and_can_still_trade(string route, string body)
    {
        await StartAsync();
        await using Member one = await LogOnWithAsync("MEMBER1", Orders.Limit("bid", Lajatico, Buy, 5, 49)),
            two = await LogOnWithAsync("MEMBER2", Orders.Limit("offer", Lajatico, Sell, 5, 49));
        await Running.MoveToAsync($"{AuctionDay}T11:45:10");

        var accounts = await MakeAsync(route, body, Officer);
        await Running.MoveToAsync($"{AuctionDay}T11:47:00");

        (await one.ReadAsync()).Are("150=F|39=2");
        Assert.All(accounts, told => Assert.Equal((0, 1), told.Counts));
        Assert.All(accounts, told => told.Warnings.Says("can still trade"));
    }

    [Theory]
    [InlineData("disconnect")]
    [InlineData("disable")]
    public async Task An_order_with_a_grace_period_is_counted_as_waiting(string action)
    {
        await StartAsync(WithCancelOnDisconnect(graceMs: 60_000));
        using var session = await RestAnOrderAsync();

        var accounts = await MakeAsync($"sessions/MEMBER1/{action}");

        Assert.Equal("5", (await session.ReadAsync()).Type);
        Assert.Equal(1, (await GetAsync("/api/orders")).GetArrayLength());
        Assert.All(accounts, told => Assert.Equal((0, 1), told.Counts));
    }

    [Fact]
    public async Task A_move_of_the_clock_past_a_close_counts_the_orders_that_expire()
    {
        await StartAsync();
        var orders = Enumerable.Range(1, 4).Select(number => Orders.Limit($"o{number}", Protected, Buy, 1, 99));
        await using var member = await LogOnWithAsync("MEMBER1", [.. orders]);

        var accounts = await MakeAsync("clock", """{"time":"2026-10-14T18:00:00"}""");

        (await member.ReadAsync()).Are("150=C", "150=C", "150=C", "150=C");
        Assert.All(accounts, told => Assert.Equal((4, 0), told.Counts));
    }

    [Fact]
    public async Task To_open_a_venue_that_has_missed_its_auction_is_told_alike_before_and_after()
    {
        await StartAsync();
        await (await LogOnWithAsync("MEMBER1", Orders.Limit("bid", Lajatico, Buy, 5, 49))).DisposeAsync();
        await Running.StopAsync();
        Running.Dispose();
        string later = $"{AuctionDay}T13:00:00";
        Running = await GatewayProcess.StartAsync(Folder["config"], Folder["data"], null, later, ["--hold"], null, "");
        await Running.AwaitTextAsync("/health", "on hold");

        var accounts = await MakeAsync("open");

        Assert.All(accounts, told => Assert.Equal((1, 0), told.Counts));
        Assert.All(accounts, told => told.Warnings.Says("that week has none"));
    }

    [Theory]
    [InlineData($"instruments/{Lajatico}/halt")]
    [InlineData("segments/order-driven/halt")]
    public async Task A_halt_before_the_auction_says_that_the_orders_will_expire(string route)
    {
        await StartAsync();
        await using var member = await LogOnWithAsync("MEMBER1", Orders.Limit("bid", Lajatico, Buy, 5, 49));
        await Running.MoveToAsync($"{AuctionDay}T11:40:00");

        var accounts = await MakeAsync(route);
        await Running.MoveToAsync($"{AuctionDay}T12:00:01");

        Assert.Contains(await member.ReadAsync(), report => report[150] == "C");
        Assert.All(accounts, told => told.Warnings.Says($"12:00 on {AuctionDay}", Lajatico, "expire"));
    }

    [Theory]
    [InlineData("sessions/MEMBER1/disable")]
    [InlineData("sessions/MEMBER1/disconnect")]
    [InlineData("reload")]
    public async Task To_log_out_a_session_with_cancel_on_disconnect_says_that_its_orders_go(string route)
    {
        await StartAsync(WithCancelOnDisconnect(graceMs: 0));
        using var session = await RestAnOrderAsync();
        Edit("sessions.csv", "yes,0,", "yes,0,192.0.2.1");

        var accounts = await MakeAsync(route);

        Assert.All(accounts, told => Assert.Equal((1, 0), told.Counts));
        Assert.All(accounts, told => told.Warnings.Says("cancel_on_disconnect"));
        Assert.Equal("150=4|11=rests", (await session.ReadAsync()).Show(150, 11));
    }

    private static Files WithCancelOnDisconnect(int graceMs) =>
        Sample.Venue with
        {
            Sessions = $"""
                comp_id,firm,role,cancel_on_disconnect,disconnect_grace_ms,allow
                MEMBER1,BANK1,member,yes,{graceMs},
                SPECIALIST1,SPEC,specialist,,,
                """,
        };

    private async Task<BareSession> RestAnOrderAsync()
    {
        var session = new BareSession(Running.Port);
        await session.SendAsync("A", 1, "98=0|108=0|141=Y|");
        Assert.Equal("A", (await session.ReadAsync()).Type);
        string now = Wire.Stamp(DateTimeOffset.UtcNow);
        await session.SendAsync("D", 2, $"11=rests|{TestMember.Names(Protected)}54=1|60={now}|38=1|40=2|44=99|");
        Assert.Equal("0", (await session.ReadAsync())[150]);
        return session;
    }
}
