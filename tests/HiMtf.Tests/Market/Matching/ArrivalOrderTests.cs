using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>Priority, price and the passive side follow the order of arrival, whatever comes in between.</summary>
public sealed class ArrivalOrderTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _specialist,
        _buyer,
        _seller;

    public ArrivalOrderTests()
    {
        _specialist = _venue.LogOn("SPECIALIST1");
        _buyer = _venue.LogOn("MEMBER1");
        _seller = _venue.LogOn("MEMBER2");
    }

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_order_that_a_halt_finds_waiting_still_pays_the_price_of_the_quote(bool restarts)
    {
        _specialist.Quote(Protected, 99, 101, rfe: true);
        _buyer.Order(Protected, Buy, 10, 120).Are("150=0");
        _venue.Execute(new HaltInstrument(Protected, true));
        if (restarts)
        {
            _venue.Crash();
            _buyer.Connect().LogOn();
        }

        _venue.Wait(1_000);
        _venue.Execute(new HaltInstrument(Protected, false));

        _buyer.Read().Are("150=F|31=101|851=2");
    }

    [Fact]
    public void An_order_replaced_during_an_RFE_is_the_incoming_side_after_a_halt()
    {
        _specialist.Quote(Protected, 99, 101, rfe: true);
        _buyer.Order(Protected, Buy, 10, 95);
        _seller.Order(Protected, Sell, 10, 100);
        _seller.Order(Protected, Sell, 1, 99).Are("150=0");
        _seller.Cancel("o2", Protected, Sell);
        _buyer.Replace("o1", Protected, Buy, 10, 110).Are("150=5");

        _venue.Execute(new HaltInstrument(Protected, true));
        _venue.Execute(new HaltInstrument(Protected, false));

        _buyer.Read().Are("150=F|32=10|31=100|851=2");
    }

    [Fact]
    public void The_answer_to_an_RFE_takes_no_liquidity_before_the_waiting_order()
    {
        _specialist.Quote(Protected, 99, 101, rfe: true);
        _seller.Order(Protected, Sell, 50, 100);
        _buyer.Order(Protected, Buy, 50, 101, "59=4|").Are("150=0");

        _specialist.Quote(Protected, 100, 101, rfe: true).Are("35=R", "35=AI|297=0");

        _buyer.Read().Are("150=F|32=50|31=100");
    }

    [Fact]
    public void A_replace_is_a_new_arrival_and_so_can_start_another_RFE()
    {
        _specialist.Quote(Protected, 99, 101, size: 5000, rfe: true);
        _buyer.Order(Protected, Buy, 1, 101);
        _specialist.Quote(Protected, 99, 102, size: 5000, rfe: true);
        _venue.MoveTo("2026-10-14T14:00:00");

        _buyer.Replace("o1", Protected, Buy, 5000, 102, "59=4|").Are("150=5");

        _specialist.Read().Are("35=R");
    }

    [Fact]
    public void A_later_start_waits_for_midnight_so_the_book_is_never_crossed()
    {
        _buyer.Order(Protected, Buy, 10, 101);
        _venue.Reload(
            Sample.Venue with
            {
                Instruments = Sample.Venue.Instruments.Replace(
                    "INV CP,09:05",
                    "INV CP,14:30",
                    StringComparison.Ordinal
                ),
            }
        );
        _venue.MoveTo("2026-10-14T14:25:00");
        _specialist.Quote(Protected, 98, 100);
        _venue.MoveTo("2026-10-14T14:31:00");

        _buyer.Read().Are("150=F|31=101");
        Assert.Contains(Protected, Assert.Single(_venue.Alerts), StringComparison.Ordinal);
        _venue.MoveTo("2026-10-15T10:00:00");
        Assert.Equal("MARKET_CLOSED", _buyer.Order(Protected, Buy, 1, 99).Code());
    }
}
