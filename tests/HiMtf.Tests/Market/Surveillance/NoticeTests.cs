using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>Who is told what.</summary>
public sealed class NoticeTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _specialist,
        _member,
        _feed;

    public NoticeTests()
    {
        _specialist = _venue.LogOn("SPECIALIST1");
        _member = _venue.LogOn("MEMBER2");
        _feed = _venue.LogOn("FEED1");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void One_specialist_s_exceptional_circumstances_are_told_to_that_firm_alone()
    {
        _venue.Execute(new DeclareExceptional("SPEC", true));
        _specialist.Read().Are("35=B");
        _member.Read().Are();
        _feed.Read().Are();

        _venue.Execute(new DeclareExceptional(null, true));
        _member.Read().Are("35=B");
    }

    [Fact]
    public void A_change_of_Limit_2_or_the_spread_is_announced_and_shows_in_the_security_list()
    {
        _venue.Execute(new SetLimits(Protected, null, Limit2: 7.5m, Spread: SetLimits.Off));

        Assert.Matches($"Limit 2 is 7.5% .* off for {Protected}", Assert.Single(_member.Read())[58]);
        var terms = _member.Ask("x", $"320=a|559=0|55={Protected}|")[0].All(872).ToHashSet();
        Assert.Superset(new HashSet<string> { "limit-1=20%", "limit-2=7.5%", "spread=off" }, terms);
    }

    [Fact]
    public void A_breach_is_told_although_new_hours_would_have_skipped_the_close()
    {
        const int MinOrders = 100_000;
        _member.Validates = false;
        for (int sent = 0; sent < MinOrders / 2; sent++)
        {
            _member.Send("D", _member.OrderFields(Bull, Buy, 1, 2, "59=3|"));
            if (sent % 500 == 499)
                _member.Read();
        }

        _venue.MoveTo("2026-10-14T18:00:00");
        _venue.Reload(
            Sample.Venue with
            {
                Instruments = Sample.Venue.Instruments.Replace("08:10,21:55", "08:10,17:30", StringComparison.Ordinal),
            }
        );
        _venue.MoveTo("2026-10-15T01:00:00");

        Assert.Equal(["BANK2 yes"], Exports.Rows(_venue.Disk, "otr", "firm", "breach"));
        Assert.StartsWith("OTR:", Assert.Single(_member.Read())[58]);
    }

    [Fact]
    public void A_waiting_IOC_that_the_kill_switch_cancels_counts_once_and_is_no_expiry()
    {
        _specialist.Quote(Protected, 99, 101, rfe: true);
        _member.Order(Protected, Buy, 10, 101, "59=3|");

        _venue.Execute(new SuspendFirm("BANK2", true));

        Assert.Contains("BANK2 1", Exports.Rows(_venue.Disk, "otr", "firm", "orders"));
        Assert.Equal("o1 CAMO", Exports.Rows(_venue.Disk, "orders", "cl_ord_id", "event")[^1]);
    }

    [Fact]
    public void Subscribers_get_an_auction_s_trades_when_the_clock_passes_it_and_a_midnight_in_one_step()
    {
        _member.Order(Lajatico, Buy, 10, 49);
        _member.Order(Lajatico, Sell, 10, 49);
        _feed.Ask("V", $"262=a|263=1|264=0|265=1|267=1|269=2|146=1|55={Lajatico}|").Are("35=W");

        _venue.MoveTo("2026-10-19T10:00:00");
        _venue.Wait(100);

        _feed.Read().Are("35=X|269=2|270=49|271=10");
    }
}
