using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>
/// Each test starts with a buy of 10 at 100.10 that has met a flagged offer of 100.00, and waits for the specialist.
/// </summary>
public sealed class RfeTests : IDisposable
{
    private readonly TestVenue _venue = new("2026-10-14T17:29:58");
    private readonly TestMember _specialist,
        _buyer,
        _other;

    public RfeTests()
    {
        (_specialist, _buyer, _other) = (_venue.LogOn("SPECIALIST1"), _venue.LogOn("MEMBER1"), _venue.LogOn("MEMBER2"));
        _specialist.Quote(Protected, 99, 100, rfe: true);
        _buyer.Order(Protected, Buy, 10, "100.10").Are("150=0");
        Assert.Equal(
            $"35=R|131=1|146=1|55={Protected}|48={Protected}|22=4|126=20261014-15:29:58.600",
            Assert.Single(_specialist.Read()).Content()
        );
    }

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData("99.95")]
    [InlineData("100.1")]
    public void The_order_trades_at_once_with_a_reply_that_it_still_reaches(string offer)
    {
        _specialist.Quote(Protected, 99, offer, rfe: true).Are("35=AI|297=0", "150=F|11=o2|151=90");
        _buyer.Read().Are($"150=F|31={offer}");
    }

    [Theory]
    [InlineData("S", $"117=q|55={Protected}|132=99|134=1|133=100.11|135=1|")]
    [InlineData("S", $"117=q|55={Protected}|132=99|134=1|133=100|135=0|")]
    [InlineData("Z", $"117=q|298=1|295=1|55={Protected}|")]
    [InlineData("Z", "117=q|298=4|")]
    public void The_order_rests_if_the_reply_worsens_or_withdraws_the_offer(string type, string fields)
    {
        _specialist.Ask(type, fields).Are("35=AI");
        Assert.Empty(_buyer.Read());
        _other.Order(Protected, Sell, 10, 100).Are("150=0", "150=F|31=100.1");
    }

    [Fact]
    public void Silence_or_a_refused_reply_leaves_the_old_quote_to_trade_after_600_ms()
    {
        Assert.Equal("TICK", _specialist.Quote(Protected, 99, "100.001").Code());
        _venue.Wait(599);
        Assert.Empty(_buyer.Read());
        _venue.Wait(1);
        _buyer.Read().Are("150=F|31=100|60=20261014-15:29:58.600");
        _specialist.Read().Are("150=F|11=o1");
    }

    [Fact]
    public void Meanwhile_cancels_work_and_new_orders_queue_in_order_of_arrival()
    {
        _other.Order(Protected, Sell, 5, "99.5").Are("150=0");
        _other.Order(Protected, Buy, 3, "99.6").Are("150=0");
        _other.Order(Protected, Buy, 3, "99.7", "59=3|").Are("150=0");
        _buyer.Cancel("o1", Protected, Buy).Are("150=4");
        _venue.Wait(600);
        _other.Read().Are("11=o2|32=3|31=99.5", "11=o1|32=3", "11=o3|32=2", "11=o1|32=2", "11=o3|150=4");
    }

    [Fact]
    public void Each_queued_order_may_start_one_request_of_its_own()
    {
        _other.Order(Protected, Buy, 1, 100);
        _specialist.Quote(Protected, 99, 100, rfe: true).Are("35=AI", "150=F|32=10", "35=R|131=2");
        _specialist.Quote(Protected, 99, 100, rfe: true).Are("35=AI", "150=F|32=1");
    }

    [Theory]
    [InlineData("0", new[] { "150=0", "150=F|31=99.9" })]
    [InlineData("4", new[] { "150=0" })]
    public void Better_orders_trade_first_except_against_a_fill_or_kill(string validity, string[] beforeTheWait)
    {
        _venue.Wait(600);
        _other.Order(Protected, Sell, 5, "99.9");
        _buyer.Read();
        _buyer.Order(Protected, Buy, 8, 100, $"59={validity}|").Are(beforeTheWait);
        _venue.Wait(600);
        Assert.Equal("14=8|39=2", _buyer.Read()[^1].Show(14, 39));
    }

    [Fact]
    public void The_close_ends_the_wait_and_nothing_trades()
    {
        _venue.Wait(1_700);
        _other.Order(Protected, Buy, 1, 100).Are("150=0");
        _other.Order(Protected, Buy, 1, 100, "59=3|").Are("150=0");
        _venue.Wait(1_000);
        _other.Read().Are("150=C|11=o1", "150=C|11=o2");
        _specialist.Read().Are("150=F", "35=R", "35=AI|297=7");
    }

    [Fact]
    public void A_specialist_that_has_gone_is_waited_for_and_gets_no_stale_request()
    {
        _specialist.LogOut();
        _other.Order(Protected, Buy, 1, 100);
        _venue.Wait(1_000);
        _buyer.Read().Are("150=F");
        Assert.Empty(_other.Read());
        _venue.Wait(100);
        _other.Read().Are("150=F");
        _specialist.Connect().LogOn("141=Y|").Are("35=A", "150=F|32=10", "150=F|32=1");
    }

    [Theory]
    [InlineData("2026-10-14T17:29:58.2", 400, "58.600")]
    [InlineData("2026-10-14T17:29:59", 0, "59.000")]
    public void A_restart_keeps_the_queue_and_the_deadline(string restartAt, int leftMs, string tradedAt)
    {
        _venue.Wait(100);
        _venue.Crash(restartAt);
        _venue.Wait(Math.Max(0, leftMs - 1));
        Assert.Equal(leftMs == 0 ? 1 : 0, _venue.State.Market.Trades.Count);
        _venue.Wait(1);
        _buyer.Connect().LogOn("141=Y|").Are("35=A", "150=0|97=Y", $"150=F|60=20261014-15:29:{tradedAt}");
    }

    [Fact]
    public void An_operator_s_halt_puts_the_queue_in_the_book_until_it_ends()
    {
        _venue.Execute(new HaltInstrument(Protected, true));
        _venue.Wait(1_000);
        Assert.Empty(_buyer.Read());
        _venue.Execute(new HaltInstrument(Protected, false));
        _buyer.Read().Are("150=F");
    }
}
