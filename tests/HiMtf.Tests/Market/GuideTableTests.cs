using HiMtf.Market.Commands;
using HiMtf.Market.Instruments;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Rules;
using HiMtf.Market.Surveillance;

namespace HiMtf.Tests;

/// <summary>Both sides of every boundary in the rest of the Hi-Cert guide's tables, with the values typed from the guide.</summary>
public class GuideTableTests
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
    [InlineData("CALL", "1:25 25:25 26:50 50:50 51:150 150:150 151:200 300:200 301:250")]
    [InlineData("INV CP", "1:10 50:10 51:25 150:25 151:50 300:50 301:100 600:100 601:150")]
    public void A_specialist_s_capacity_follows_its_number_of_instruments(string type, string cases)
    {
        foreach (int[] pair in cases.Split(' ').Select(item => item.Split(':').Select(int.Parse).ToArray()))
        {
            using var venue = new TestVenue(files: Supporting(pair[0], type));
            Assert.Equal(pair[1], CountAccepted(venue.LogOn("SPECIALIST1"), pair[0]));
        }
    }

    [Fact]
    public void Capacity_is_for_one_class_and_holds_for_its_quarter()
    {
        using var venue = new TestVenue("2026-09-30T10:00", Supporting(25, "CALL"));
        var specialist = venue.LogOn("SPECIALIST1");
        var more = Supporting(26, "CALL");
        venue.Reload(more with { Instruments = $"{more.Instruments}\n{IsinOf(900)},SAMPLE,hi-cert,100,INV NP,SPEC" });
        Assert.Equal(25, CountAccepted(specialist, 26));
        specialist.Quote(IsinOf(900), 99, 100).Are("297=0");
        specialist.Ask("Z", $"117=z|298=1|295=1|55={IsinOf(0)}|").Are("297=1");
        venue.Crash("2026-10-01T10:00");
        Assert.Equal(50, CountAccepted(venue.LogOn("SPECIALIST1"), 26));
    }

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

    [Theory]
    [InlineData("INV CP", "110", "110.01")]
    [InlineData("BULL", "120", "120.01")]
    public void A_breaker_alerts_the_operator_to_stress_only_beyond_the_threshold(string type, string at, string beyond)
    {
        foreach (string price in (string[])[at, beyond])
        {
            using var venue = new TestVenue(files: TableBoundaryTests.Certificate(100, type));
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

    [Theory]
    [InlineData("08:10", "17:30")]
    [InlineData("09:05", "18:30")]
    [InlineData("14:30", "20:00")]
    [InlineData("15:30", "21:55")]
    [InlineData("15:30", "22:55")]
    public void Only_quotes_are_taken_in_the_ten_minutes_before_the_start(string start, string end)
    {
        using var venue = new TestVenue(
            "2026-10-14T07:00",
            Sample.Venue with
            {
                Instruments =
                    $"isin,name,segment,reference_price,type,specialist,start,end\n{Protected},SAMPLE,hi-cert,100,BULL,SPEC,{start},{end}",
            }
        );
        var (specialist, member) = (venue.LogOn("SPECIALIST1"), venue.LogOn("MEMBER2"));
        var answers = new[] { (start, -601), (start, -600), (start, -1), (start, 0), (end, -1), (end, 0) }.Select(
            moment =>
            {
                venue.MoveTo($"{DateTime.Parse($"2026-10-14T{moment.Item1}", null).AddSeconds(moment.Item2):s}");
                return $"{venue.View(Protected).Phase} {specialist.Quote(Protected, 99, 100)[^1].Code} {member.Order(Protected, Buy, 1, 90)[^1].Code}";
            }
        );
        Assert.Equal(
            [
                "closed MARKET_CLOSED MARKET_CLOSED",
                "pre-trading OK MARKET_CLOSED",
                "pre-trading OK MARKET_CLOSED",
                "continuous OK OK",
                "continuous OK OK",
                "closed MARKET_CLOSED MARKET_CLOSED",
            ],
            answers
        );
    }

    [Fact]
    public void The_dynamic_price_moves_at_the_seven_times_to_the_mean_of_the_last_ten_mids()
    {
        using var venue = new TestVenue("2026-10-14T08:00");
        var specialist = venue.LogOn("SPECIALIST1");
        decimal expected = 2;
        foreach (var (i, time) in "08:10 09:05 09:35 14:30 15:30 18:00 20:30".Split(' ').Index())
        {
            // The first two of twelve are too old to count, and so is a quote with one side. The third update has no quotes.
            for (int quote = 0; quote < (i == 2 ? 0 : 12); quote++)
                specialist.Quote(Bull, 2 + (i * 0.1m) + (quote * 0.01m), 2.01m + (i * 0.1m) + (quote * 0.01m));
            specialist.Quote(Bull, 1, null);
            venue.MoveTo($"{DateTime.Parse($"2026-10-14T{time}", null).AddSeconds(-1):s}");
            Assert.Equal(expected, venue.View(Bull).DynamicPrice);
            venue.MoveTo($"2026-10-14T{time}");
            Assert.Equal(expected = i == 2 ? expected : 2.07m + (i * 0.1m), venue.View(Bull).DynamicPrice);
        }

        venue.MoveTo("2026-10-15T08:00");
        Assert.Equal((2.715m, 2.715m), (venue.View(Bull).ReferencePrice, venue.View(Bull).DynamicPrice));
    }

    private static Files Supporting(int count, string type) =>
        Sample.Venue with
        {
            Instruments =
                "isin,name,segment,reference_price,type,specialist\n"
                + string.Join(
                    '\n',
                    Enumerable.Range(0, count).Select(i => $"{IsinOf(i)},SAMPLE,hi-cert,100,{type},SPEC")
                ),
            Sessions = "comp_id,firm,role\nSPECIALIST1,SPEC,specialist",
        };

    private static int CountAccepted(TestMember specialist, int instruments) =>
        Enumerable
            .Range(0, 300)
            .TakeWhile(i => specialist.Quote(IsinOf(i % instruments), 99, 100)[^1].Code != "THROTTLE")
            .Count();
}
