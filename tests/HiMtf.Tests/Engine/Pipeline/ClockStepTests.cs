using HiMtf.Engine.Recovery;

namespace HiMtf.Tests;

/// <summary>The venue runs on real time here, and the host's clock starts at 10:00 on a Wednesday in Rome.</summary>
public sealed class ClockStepTests : IDisposable
{
    private const string Sessions = """
        comp_id,firm,role,tps,cancel_on_disconnect,disconnect_grace_ms
        MEMBER1,BANK1,member,2,no,
        MEMBER2,BANK2,member,0,yes,3000
        SPECIALIST1,SPEC,specialist,0,no,
        """;

    private readonly TestVenue _venue = new(marketTime: null, Sample.Venue with { Sessions = Sessions });

    public static TheoryData<int, bool> Steps =>
        new()
        {
            { -60, false },
            { 60, false },
            { -50, true },
            { -3_000, true },
        };

    public void Dispose() => _venue.Dispose();

    [Theory]
    [MemberData(nameof(Steps))]
    public void A_rate_window_slides_with_elapsed_time(int seconds, bool isAtStart)
    {
        Step(seconds, isAtStart);
        var member = _venue.LogOn("MEMBER1");
        Assert.Equal(
            ["OK", "OK", "THROTTLE"],
            Enumerable.Range(0, 3).Select(_ => member.Order(Protected, Buy, 1, 99).Code())
        );
        _venue.Wait(1_000);
        Assert.Equal("OK", member.Order(Protected, Buy, 1, 99).Code());
    }

    [Theory]
    [InlineData(-60)]
    [InlineData(60)]
    public void A_wait_for_the_specialist_lasts_600_ms_through_a_step(int seconds)
    {
        var member = _venue.LogOn("MEMBER1");
        _venue.LogOn("SPECIALIST1").Quote(Protected, 99, 101, rfe: true);
        member.Order(Protected, Buy, 1, 101).Are("150=0");
        Step(seconds);
        _venue.Wait(500);
        member.Read().Are();
        _venue.Wait(100);
        member.Read().Are("150=F|31=101");
        Verifier.Run(_venue.Disk);
    }

    [Theory]
    [InlineData(-60)]
    [InlineData(60)]
    public void Orders_outlive_a_connection_by_their_grace_through_a_step(int seconds)
    {
        var member = _venue.LogOn("MEMBER2");
        member.Order(Protected, Buy, 1, 99);
        member.Drop();
        Step(seconds);
        _venue.Wait(2_800);
        Assert.Equal(99, _venue.View(Protected).Bid);
        _venue.Wait(300);
        Assert.Null(_venue.View(Protected).Bid);
        Verifier.Run(_venue.Disk);
    }

    [Theory]
    [InlineData(-100)]
    [InlineData(100)]
    public void Heartbeats_keep_their_interval_through_a_step(int seconds)
    {
        var member = _venue.Connect("MEMBER1");
        member.LogOn("141=Y|", heartBtInt: 30);
        Step(seconds);
        _venue.Wait(29_000);
        member.Read().Are();
        _venue.Wait(1_100);
        member.Read().Are("35=0");
    }

    [Theory]
    [InlineData(-60, false, "clock-stepped-back: The host's clock has stepped back by 60 s.")]
    [InlineData(3_600, false, "clock-stepped-forward: The host's clock has stepped forward by 3600 s.")]
    [InlineData(-60, true, "clock-behind-journal: The host's clock is 60 s behind")]
    public void A_step_raises_an_alert_that_outlasts_a_restart(int seconds, bool isAtStart, string alert)
    {
        Step(seconds, isAtStart);
        _venue.Crash(marketTime: null);
        Assert.StartsWith(alert, Assert.Single(_venue.Alerts), StringComparison.Ordinal);
    }

    [Fact]
    public void A_start_with_a_slow_clock_leaves_no_offset()
    {
        Step(-3_600, isAtStart: true);
        Step(3_600);
        _venue.LogOn("MEMBER1").Order(Protected, Buy, 1, 99).Are("150=0|60=20261014-08:00:00.000");
        _venue.Crash(marketTime: null);
        _venue
            .LogOn("MEMBER1")
            .Order(Bull, Buy, 1, 2, "1=A|")
            .Where(report => report[1] == "A")
            .Are("60=20261014-08:00:00.000");
    }

    [Fact]
    public void Records_and_expiry_times_follow_the_clock_back()
    {
        Step(-60);
        var member = _venue.LogOn("MEMBER1");
        member.Order(Protected, Buy, 1, 99, "59=6|126=20261014-07:59:02|").Are("150=0|60=20261014-07:59:00.000");
        _venue.Wait(1_900);
        member.Read().Are();
        _venue.Wait(100);
        member.Read().Are("150=C|60=20261014-07:59:02.000");
        Verifier.Run(_venue.Disk);
    }

    [Fact]
    public void A_step_back_does_not_undo_a_close()
    {
        _venue.Clock.Advance(TimeSpan.FromHours(7.5) + TimeSpan.FromSeconds(10));
        _venue.Settle();
        Step(-60);
        Assert.Equal("MARKET_CLOSED", _venue.LogOn("MEMBER1").Order(Protected, Buy, 1, 99).Code());
        Assert.Equal("closed", _venue.View(Protected).Phase);
    }

    [Fact]
    public void A_resend_after_a_step_back_has_times_that_a_member_accepts()
    {
        var member = _venue.LogOn("MEMBER1");
        member.Order(Protected, Buy, 1, 99);
        Step(-600);
        member.Ask("2", "7=2|16=2|").Are("150=0|52=20261014-07:50:00.000|122=20261014-07:50:00.000");
    }

    private void Step(int seconds, bool isAtStart = false)
    {
        _venue.Clock.Step(TimeSpan.FromSeconds(seconds));
        if (isAtStart)
            _venue.Crash(marketTime: null);
        _venue.Settle();
    }
}
