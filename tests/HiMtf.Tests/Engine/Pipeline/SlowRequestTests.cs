using HiMtf.Engine.Connections;

namespace HiMtf.Tests;

public sealed class SlowRequestTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public SlowRequestTests()
    {
        _member = _venue.Connect("MEMBER1");
        _member.LogOn("141=Y|", heartBtInt: 0);
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_slow_sync_is_charged_to_the_journal_and_outlasts_quicker_requests()
    {
        string slowId = OrderWithSyncOf(7);
        for (int i = 0; i < 20; i++)
            OrderWithSyncOf(1);

        var slowest = Slowest().MaxBy(request => request.Times.TotalUs);
        Assert.Equal(("MEMBER1", "BANK1", slowId), (slowest.CompId, slowest.Firm, Wire.Text(slowest.Id)));
        Assert.Equal((7_000, 7_000), (slowest.Times.TotalUs, slowest.Times.CommittedUs - slowest.Times.MatchedUs));
        Assert.Equal(SlowRequests.KeptPerMinute, Slowest().Count);
    }

    [Fact]
    public void A_request_is_forgotten_after_five_minutes()
    {
        OrderWithSyncOf(7);
        _venue.Wait(3 * 60_000);
        Assert.Single(Slowest());
        _venue.Wait(2 * 60_000);
        Assert.Empty(Slowest());
    }

    // A firm's token is shown the requests that bear its name.
    [Fact]
    public void A_request_stays_its_firm_s_when_one_poll_answers_it_and_gives_its_session_to_another()
    {
        var moved = Sample.Venue with { Sessions = Sample.Venue.Sessions.Replace("MEMBER1,BANK1", "MEMBER1,BANK2") };
        var stages = _venue.Venue;
        _member.Send("D", _member.OrderFields(Protected, Buy, 1, 99, "59=3|"));
        stages.PollInput(0);
        var reload = _venue.Control.ReloadAsync(moved.Load(), Tester);
        stages.PollInput(0);

        Assert.Empty(_venue.Await(reload).Faults);

        var request = Assert.Single(Slowest());
        Assert.Equal(("BANK1", _member.LastId), (request.Firm, Wire.Text(request.Id)));
    }

    private string OrderWithSyncOf(int ms)
    {
        _venue.Disk.FailsSync = () =>
        {
            _venue.Clock.Advance(TimeSpan.FromMilliseconds(ms));
            return false;
        };
        return _member.Order(Protected, Buy, 1, 99)[0][11];
    }

    // It asks the venue in steps, and goes on from each on another thread.
    private List<SlowRequest> Slowest()
    {
        var asking = Task.Run(_venue.Control.SlowRequestsAsync);
        while (!asking.IsCompleted)
            _venue.Settle();
        return _venue.Await(asking);
    }
}
