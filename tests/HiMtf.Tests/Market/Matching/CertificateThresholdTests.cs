using HiMtf.Market.Commands;
using HiMtf.Market.Outcomes;

namespace HiMtf.Tests;

/// <summary>
/// Both sides of every boundary in the Hi-Cert guide's tables of Limit 2, spreads, stress and error trades, with the
/// values typed from the guide.
/// </summary>
public class CertificateThresholdTests
{
    [Theory]
    [InlineData("0.005", 800, 400, 200)]
    [InlineData("0.0051", 300, 150, 50)]
    [InlineData("0.10", 300, 150, 50)]
    [InlineData("0.1001", 150, 75, 30)]
    [InlineData("1", 150, 75, 30)]
    [InlineData("1.0001", 100, 50, 20)]
    [InlineData("3", 100, 50, 20)]
    [InlineData("3.0001", 50, 25, 10)]
    [InlineData("30", 50, 25, 10)]
    [InlineData("30.0001", 20, 10, 6)]
    [InlineData("70", 20, 10, 6)]
    [InlineData("70.0001", 12, 6, 6)]
    [InlineData("90", 12, 6, 6)]
    [InlineData("90.0001", 10, 5, 4)]
    [InlineData("300", 10, 5, 4)]
    [InlineData("300.0001", 6, 3, 4)]
    public void Limit_2_and_the_spread_follow_the_reference_price(
        string reference,
        int leveraged,
        int investment,
        int spread
    )
    {
        foreach (var (type, limit2) in new[] { ("BULL", leveraged), ("INV NP", investment) })
        {
            // A fine tick lets prices fall exactly on each limit.
            decimal price = Number(reference),
                tick = 0.000001m,
                edge = price * (100 + limit2) / 100,
                widestBid = price * (100 - spread) / 100;
            using var venue = new TestVenue(
                files: Sample.Venue with
                {
                    Instruments =
                        $"isin,name,segment,reference_price,type,specialist,tick\n{Protected},SAMPLE,hi-cert,{price},{type},SPEC,{tick}",
                }
            );
            var (specialist, member) = (venue.LogOn("SPECIALIST1"), venue.LogOn("MEMBER2"));
            Assert.Equal((limit2, spread), (venue.View(Protected).Limit2Percent, venue.View(Protected).SpreadPercent));
            Assert.Equal("OK", specialist.Quote(Protected, Math.Max(widestBid, tick), price).Code());
            Assert.Equal(
                spread < 100 ? "SPREAD" : "TICK",
                specialist.Quote(Protected, Math.Max(widestBid, tick) - tick, price).Code()
            );

            specialist.Quote(Protected, null, edge);
            member.Order(Protected, Buy, 1, edge).Are("150=0", "150=F");
            specialist.Quote(Protected, null, edge + tick);
            member.Order(Protected, Buy, 1, edge + tick).Are("150=0", "150=4");
        }
    }

    [Theory]
    [InlineData("0.005", "100 50 100 50")]
    [InlineData("0.0051", "40 40 20 20")]
    [InlineData("3", "40 40 20 20")]
    [InlineData("3.0001", "10 10 7.5 7.5")]
    [InlineData("70", "10 10 7.5 7.5")]
    [InlineData("70.0001", "5 5 3.5 3.5")]
    public void A_trade_is_an_error_only_beyond_its_threshold(string fairPrice, string upAndDownByClass)
    {
        foreach (var (i, threshold) in upAndDownByClass.Split(' ').Select(Number).Index())
        {
            decimal fair = Number(fairPrice),
                step = i % 2 == 0 ? 0.000001m : -0.000001m,
                edge = fair * (100 + (Math.Sign(step) * threshold)) / 100;
            edge = decimal.Round(
                edge,
                6,
                step > 0 ? MidpointRounding.ToNegativeInfinity : MidpointRounding.ToPositiveInfinity
            );
            using var venue = new TestVenue(
                files: Sample.Venue with
                {
                    Instruments =
                        $"isin,name,segment,reference_price,type,tick\n{Protected},SAMPLE,hi-cert,{edge},{(i < 2 ? "PUT" : "INV CCP")},0.000001",
                }
            );
            var member = venue.LogOn("MEMBER2");
            foreach (
                var (price, side) in new[] { edge, edge + step }.SelectMany(price => "12".Select(side => (price, side)))
            )
                member.Order(Protected, side, 1, price);
            Assert.Equal(
                [CommandStatus.Refused, CommandStatus.Done],
                [venue.Execute(new CancelTrade(1, fair)).Status, venue.Execute(new CancelTrade(2, fair)).Status]
            );
        }
    }

    [Theory]
    [InlineData("INV CP", "110", "110.01")]
    [InlineData("BULL", "120", "120.01")]
    public void A_breaker_alerts_the_operator_to_stress_only_beyond_the_threshold(string type, string at, string beyond)
    {
        foreach (string price in (string[])[at, beyond])
        {
            using var venue = new TestVenue(files: Sample.OneCertificate(100, type));
            venue.Execute(new SetLimits(Protected, SetLimits.Off));
            var member = venue.LogOn("MEMBER2");
            member.Order(Protected, Sell, 1, price);
            member.Order(Protected, Buy, 1, price);
            Assert.Equal(
                price == at ? [NoticeKind.CircuitBreaker] : [NoticeKind.CircuitBreaker, NoticeKind.StressAlert],
                venue
                    .State.Market.Notices.Items.ToArray()
                    .Select(notice => notice.Kind)
                    .Except([NoticeKind.LimitsChanged])
            );
        }
    }
}
