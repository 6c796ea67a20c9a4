namespace HiMtf.Tests;

public sealed class HeartbeatTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _member;

    public HeartbeatTests() => _member = _venue.LogOn("MEMBER2");

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_heartbeat_interval_of_zero_means_no_timers()
    {
        _venue.Clock.Advance(TimeSpan.FromHours(1));
        _venue.Wait(1_000);
        _member.Ask("1", "112=a|").Are("35=0|34=2|112=a");
    }
}
