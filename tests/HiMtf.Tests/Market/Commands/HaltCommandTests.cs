using HiMtf.Gateway.Routes;
using HiMtf.Market.Commands;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

public sealed class HaltCommandTests : IDisposable
{
    private readonly TestVenue _venue = new();

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_segment_s_halt_covers_later_listings_outlasts_a_restart_and_leaves_other_halts_alone()
    {
        var feed = _venue.LogOn("FEED1");
        feed.Ask("g", "335=s|336=hi-cert|263=1|").Are("340=2");
        _venue.Execute(new HaltInstrument(Bull, true));

        _venue.Execute(new HaltSegment(Segment.HiCert, true));

        _venue.Wait(200);
        feed.Read().Are("35=h|340=1");
        string late = $"{IsinOf(9)},NEW,hi-cert,10,1,INV CP,09:05,17:30,SPEC,";
        _venue.Reload(Sample.Venue with { Instruments = $"{Sample.Venue.Instruments}\n{late}" });
        _venue.MoveTo("2026-10-15T10:00:00");
        _venue.Crash();
        Assert.Equal("halted halted halted continuous", Phases());
        Assert.Equal("HALTED", _venue.LogOn("MEMBER1").Order(Protected, Buy, 1, 100).Code());

        var resumed = _venue.Execute(new HaltSegment(Segment.HiCert, false));

        Assert.Equal("continuous halted continuous continuous", Phases());
        Assert.Single(resumed.Notes).Says("stay halted: 1");

        string Phases() =>
            string.Join(' ', ((string[])[Protected, Bull, IsinOf(9), Aim]).Select(isin => _venue.View(isin).Phase));
    }

    [Fact]
    public void The_day_s_figures_leave_out_a_cancelled_trade_and_the_last_auction_outlasts_its_day()
    {
        var (one, two) = (_venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"));
        foreach (
            var (isin, quantity, price) in ((string, int, decimal)[])
                [(Bull, 10, 2m), (Bull, 5, 2.5m), (Bull, 20, 1.9m), (Lajatico, 7, 49m), (Lajatico, 4, 49m)]
        )
        {
            one.Order(isin, Sell, quantity, price);
            two.Order(isin, Buy, quantity, price);
        }

        Assert.Equal(new DayView(3, 35, 70.5m, 2.5m, 1.9m), _venue.View(Bull).Today);
        Assert.Empty(_venue.Execute(new CancelTrade(2, FairPrice: 1)).Faults);
        Assert.Equal(new DayView(2, 30, 58m, 2m, 1.9m), _venue.View(Bull).Today);

        _venue.MoveTo("2026-10-19T10:00:00");
        _venue.Crash();

        Assert.Equal(new DayView(0, 0, 0, null, null), _venue.View(Lajatico).Today);
        Assert.Equal(
            new AuctionView(new DateTime(2026, 10, 16, 11, 46, 0), 49m, 11),
            _venue.View(Lajatico).LastAuction
        );
    }
}
