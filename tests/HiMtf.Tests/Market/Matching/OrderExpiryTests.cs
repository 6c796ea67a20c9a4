using HiMtf.Engine.Recovery;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>Each test starts a second before a close, with more resting orders than several steps take.</summary>
public sealed class OrderExpiryTests : IDisposable
{
    private const int Resting = 1_000;

    private readonly TestVenue _venue = new("2026-10-14T17:29:59");
    private readonly TestMember _member;

    public OrderExpiryTests()
    {
        _member = _venue.LogOn("MEMBER2");
        _member.Validates = false;
        for (int i = 0; i < Resting; i++)
            _member.Send(
                "D",
                _member.OrderFields(Protected, i % 2 == 0 ? Buy : Sell, 1, i % 2 == 0 ? 99 - (i % 7) : 101)
            );
        Assert.Equal(Resting, _member.Read().Count);
    }

    private int LiveOrders => _venue.State.Market.Registry.FindSession("MEMBER2").Orders.Count;

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void Another_instrument_trades_between_the_steps_and_the_closed_one_does_not()
    {
        var other = _venue.LogOn("MEMBER1");
        BeginClose();

        other.Send("D", other.OrderFields(Protected, Sell, 1, 93));
        other.Send("D", other.OrderFields(Bull, Buy, 1, 2));
        _venue.Venue.PollAll();

        Assert.InRange(LiveOrders, Resting / 2, Resting - 1);
        other.Read().Are("150=8|103=2", "150=0");
        AssertAllExpireOnce(_member.Read());
    }

    [Fact]
    public void A_restart_between_two_steps_goes_on_with_the_rest()
    {
        BeginClose();
        _venue.Crash("2026-10-14T17:30:01");

        Assert.Equal(0, LiveOrders);
        AssertAllExpireOnce(JournalReports.For(_venue.Disk, session: 1).Skip(Resting));
    }

    [Fact]
    public void A_snapshot_between_two_steps_knows_how_far_they_have_come()
    {
        using var venue = new TestVenue("2026-10-14T17:29:59") { SegmentBytes = 1 };
        venue.Crash("2026-10-14T17:29:59");
        var member = venue.LogOn("MEMBER2");
        for (int i = 0; i < 300; i++)
            member.Send("D", member.OrderFields(Protected, Buy, 1, 99));
        venue.Settle();
        venue.Clock.Advance(TimeSpan.FromSeconds(1));
        venue.Venue.PollAll();
        venue.Venue.PollAll();

        Snapshots.TakeNext(venue.Disk);
        venue.Crash("2026-10-14T17:30:01");

        Assert.Equal(300, JournalReports.For(venue.Disk, session: 1).Count(report => report[150] == "C"));
        Verifier.Run(venue.Disk);
    }

    [Fact]
    public void A_kill_switch_during_the_close_ends_no_order_twice()
    {
        BeginClose();
        _venue.Execute(new SuspendFirm("BANK2", true));

        var reports = _member.Read();
        Assert.Equal(Resting, reports.Select(report => report[11]).Distinct().Count());
        Assert.Equal(Resting, reports.Count);
        Assert.All(reports, report => Assert.Equal("C", report[150]));
        Verifier.Run(_venue.Disk);
    }

    [Fact]
    public void A_clock_that_moves_past_midnight_leaves_none_for_the_next_day()
    {
        _venue.MoveTo("2026-10-15T09:10:00");
        AssertAllExpireOnce(_member.Read());
    }

    [Fact]
    public void Dated_orders_for_shares_stay_however_many_they_are()
    {
        for (int i = 0; i < 600; i++)
            _member.Send("D", _member.OrderFields(Aim, Buy, 500, 3, i % 3 == 0 ? "" : "59=6|432=20261016|"));
        _member.Read();

        _venue.MoveTo("2026-10-14T18:00:00");

        Assert.Equal(200, _member.Read().Count(report => report[48] == Aim && report[150] == "C"));
        Assert.Equal(400, LiveOrders);
    }

    private void BeginClose()
    {
        _venue.Clock.Advance(TimeSpan.FromSeconds(1));
        _venue.Venue.PollAll();
        Assert.InRange(LiveOrders, Resting / 2, Resting - 1);
    }

    private void AssertAllExpireOnce(IEnumerable<Wire> reports)
    {
        Assert.All(reports, report => Assert.Equal("C", report[150]));
        var expected = Enumerable.Range(1, Resting).Select(number => $"o{number}");
        Assert.Equal(expected.Order(), reports.Select(report => report[11]).Order());
        Verifier.Run(_venue.Disk);
    }
}
