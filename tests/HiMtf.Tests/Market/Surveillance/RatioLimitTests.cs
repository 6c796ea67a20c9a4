using HiMtf.Market.Orders;
using HiMtf.Market.Reports;
using HiMtf.Market.Rules;

namespace HiMtf.Tests;

/// <summary>
/// Both sides of every boundary in the Hi-Cert guide's tables of order-to-trade ratios, with the values typed from the
/// guide.
/// </summary>
public class RatioLimitTests
{
    [Theory]
    [InlineData("2024-04-25", Role.Member, 5_000, 100_000, 50_000_000)]
    [InlineData("2024-04-25", Role.Specialist, 50_000, 500_000, 500_000_000)]
    [InlineData("2024-04-26", Role.Member, 4_000, 100_000, 20_000_000)]
    [InlineData("2024-04-26", Role.Specialist, 20_000, 200_000, 100_000_000)]
    internal void Either_ratio_is_a_breach_above_its_limit_but_not_under_the_minimum(
        string date,
        Role role,
        long byNumber,
        long minimum,
        long byVolume
    )
    {
        using var venue = new TestVenue($"{date}T10:00");
        venue.LogOn(role == Role.Member ? "MEMBER2" : "SPECIALIST1").Order(Call, Buy, 100, "0.004");
        var figures = OtrFigures.Of(venue.State.Market, venue.State.Market.Registry.FindInstrument(Call)).Single();
        long orders = (byNumber + 1) * 100;
        (long Orders, long Volume, long Trades, long Traded, bool IsBreach)[] cases =
        [
            (minimum - 1, long.MaxValue / 2, 0, 0, false),
            (minimum, minimum, 0, 0, true),
            (orders, orders, 100, 100, false),
            (orders + 1, orders, 100, 100, true),
            (minimum, (byVolume + 1) * 700, 100, 700, false),
            (minimum, ((byVolume + 1) * 700) + 1, 100, 700, true),
        ];
        Assert.All(cases, c =>
            Assert.Equal(
                c.IsBreach,
                (figures with { Activity = new Activity(0, c.Orders, c.Volume, c.Trades, c.Traded) }).IsBreach
            )
        );
        Assert.Equal((0, 0), (figures.ByNumber, figures.ByVolume));
    }
}
