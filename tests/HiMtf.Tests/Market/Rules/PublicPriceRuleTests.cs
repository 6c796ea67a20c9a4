using HiMtf.Market;

namespace HiMtf.Tests;

/// <summary>The HiMtf.Market package's public types, on its README's example and its edges.</summary>
public class PublicPriceRuleTests
{
    private readonly PriceGrid _grid = new([(0m, 0.1m), (20m, 0.2m), (50m, 0.5m)]);

    [Fact]
    public void A_range_includes_its_lower_bound() =>
        Assert.Equal([0.1m, 0.2m, 0.2m, 0.5m], ((decimal[])[19.99m, 20m, 49.99m, 50m]).Select(_grid.TickAt));

    [Fact]
    public void A_valid_price_is_above_zero_and_on_its_own_tick() =>
        Assert.Equal(
            [19.9m, 48.2m, 50.5m],
            ((decimal[])[-1m, 0m, 19.9m, 48.1m, 48.2m, 48.200000001m, 50.2m, 50.5m, decimal.MaxValue]).Where(
                _grid.IsValid
            )
        );

    // 49 less and plus 8% is 45.08 and 52.92.
    [Fact]
    public void Each_end_of_a_collar_is_rounded_inward_to_its_own_tick() =>
        Assert.Equal((45.2m, 52.5m), _grid.Collar(49m, percent: 8));

    // Within 0.1% of 49.10 lie 49.0509 to 49.1491, and the tick is 0.20.
    [Fact]
    public void A_collar_that_holds_no_valid_price_is_the_empty_range() =>
        Assert.Equal((0m, 0m), _grid.Collar(49.1m, percent: 0.1m));

    // 3.333334% of 30 is just over 1.
    [Fact]
    public void Every_decimal_of_a_percentage_counts() => Assert.Equal((29m, 31m), _grid.Collar(30m, 3.333334m));

    [Fact]
    public void A_reference_price_of_zero_is_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>("referencePrice", () => _grid.Collar(0m, percent: 8));
        Assert.Throws<ArgumentOutOfRangeException>("referencePrice", () => CallAuction.FindPrice([], [], 0m));
    }

    [Fact]
    public void Ranges_must_start_at_zero_ascend_and_have_a_tick()
    {
        (decimal, decimal)[][] tables =
        [
            [],
            [(1m, 0.1m)],
            [(0m, 0m)],
            [(0m, 0.1m), (0m, 0.2m)],
        ];
        Assert.All(tables, table => Assert.Throws<ArgumentException>(() => new PriceGrid(table)));
    }

    [Fact]
    public void Each_of_the_four_rules_can_decide_an_auction()
    {
        Assert.Equal(
            new AuctionResult(22m, 300, 100, 1),
            CallAuction.FindPrice([(22m, 300)], [(21m, 100), (22m, 300)], 21m)
        );
        Assert.Equal(
            new AuctionResult(21.4m, 300, 0, 2),
            CallAuction.FindPrice([(22.2m, 300)], [(21.4m, 300), (22m, 200)], 21.8m)
        );
        Assert.Equal(new AuctionResult(21m, 100, 0, 3), CallAuction.FindPrice([(22m, 100)], [(21m, 100)], 21.2m));
        Assert.Equal(new AuctionResult(22m, 100, 0, 4), CallAuction.FindPrice([(22m, 100)], [(21m, 100)], 21.5m));
    }

    [Fact]
    public void A_book_that_does_not_cross_has_no_price() =>
        Assert.Null(CallAuction.FindPrice([(21m, 100)], [(22m, 100)], 21.5m));

    [Fact]
    public void An_order_for_nothing_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>("offers", () => CallAuction.FindPrice([], [(22m, 0)], 22m));
}
