using HiMtf.Market.Commands;

namespace HiMtf.Tests;

public class AuctionTests
{
    [Fact]
    public void The_worked_auctions_of_other_venues_give_the_stated_prices()
    {
        var rows = File.ReadLines(Repository.Shared("cases/auctions.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToList();
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            using var venue = new TestVenue(
                files: Sample.Venue with
                {
                    Instruments = $"isin,name,segment,reference_price,tick\n{Bcp},CASE,order-driven,{row[3]},0.05",
                }
            );
            var member = venue.LogOn("MEMBER2");
            foreach (
                var (side, order) in row[1]
                    .Split(' ')
                    .Select(order => (Buy, order.Split('@')))
                    .Concat(row[2].Split(' ').Select(order => (Sell, order.Split('@'))))
            )
                member.Order(Bcp, side, order[0], order[1]).Are("150=0");
            Assert.Equal(
                (Number(row[4]), (long)Number(row[5])),
                (venue.View(Bcp).TheoreticalPrice, venue.View(Bcp).TheoreticalQuantity)
            );

            venue.MoveTo("2026-10-16T11:46");
            var fills = member.Read();
            Assert.All(fills, fill => Assert.Equal(Number(row[4]), Number(fill[31])));
            Assert.Equal(2 * Number(row[5]), fills.Sum(fill => Number(fill[32])));
        }
    }

    [Fact]
    public void Ten_thousand_books_uncross_as_a_brute_force_model_does()
    {
        const int Books = 10_000;
        var random = new Random(1);
        decimal[] references = [.. Enumerable.Range(0, Books).Select(_ => 100 + (random.Next(-4, 5) * 0.5m))];
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Instruments =
                    "isin,name,segment,reference_price,tick\n"
                    + string.Join(
                        '\n',
                        references.Select((reference, i) => $"{IsinOf(i)},BOOK,order-driven,{reference},1")
                    ),
            }
        );
        var member = venue.LogOn("MEMBER2");
        member.Validates = false;

        // Few prices and small, round quantities make ties common.
        List<string> expected = [];
        int[] decidedBy = new int[5];
        foreach (var (i, reference) in references.Index())
        {
            var book = Enumerable
                .Range(0, random.Next(2, 9))
                .Select(_ =>
                    (Side: "12"[random.Next(2)], Quantity: random.Next(1, 3) * 100, Price: random.Next(97, 104))
                )
                .Select(order =>
                    (
                        order.Side,
                        order.Quantity,
                        order.Price,
                        Fields: member.OrderFields(IsinOf(i), order.Side, order.Quantity, order.Price),
                        Id: member.LastId
                    )
                )
                .ToList();
            book.ForEach(order => member.Send("D", order.Fields));
            Assert.Equal(book.Count, member.Read().Count(answer => answer[150] == "0"));

            var (price, quantity, rule) = BruteForce(
                [.. book.Select(order => (order.Side, order.Quantity, order.Price))],
                reference
            );
            var view = venue.View(IsinOf(i));
            Assert.Equal(
                (price, quantity, rule),
                ((int?)view.TheoreticalPrice, (int?)view.TheoreticalQuantity, view.TheoreticalRule)
            );
            decidedBy[rule ?? 0]++;

            // Share by share, the best buyer left meets the best seller left.
            var (buyers, sellers) = (InTurn(Buy), InTurn(Sell));
            expected.AddRange(
                buyers
                    .Zip(sellers)
                    .CountBy(pair => pair)
                    .SelectMany(
                        trade => (string[])[trade.Key.First, trade.Key.Second],
                        (trade, id) => $"11={id}|31={price}|32={trade.Value}"
                    )
            );

            IEnumerable<string> InTurn(char side) =>
                book.Where(order => order.Side == side)
                    .OrderBy(order => side == Buy ? -order.Price : order.Price)
                    .SelectMany(order => Enumerable.Repeat(order.Id, order.Quantity))
                    .Take(quantity ?? 0);
        }

        venue.MoveTo("2026-10-16T11:46");
        Assert.Equal(expected, member.Read().Select(fill => fill.Show(11, 31, 32)));
        Assert.All(decidedBy, count => Assert.InRange(count, 200, Books));
    }

    [Fact]
    public void A_partly_filled_dated_order_keeps_its_place_and_the_rest_expire_when_the_phase_ends()
    {
        using var venue = new TestVenue();
        var (buyer, seller) = (venue.LogOn("MEMBER1"), venue.LogOn("MEMBER2"));
        buyer.Order(Bcp, Buy, 100, 22, "59=6|432=20261023|");
        buyer.Order(Bcp, Buy, 100, 22, "59=6|432=20261030|");
        buyer.Order(Bcp, Buy, 100, 22, "59=6|432=20261016|");
        buyer.Order(Bcp, Buy, 100, 22);
        seller.Order(Bcp, Sell, 30, 22);

        string[] times = ["2026-10-15T17:30", "2026-10-16T11:44:59", "2026-10-16T11:45", "2026-10-16T11:45:59"];
        Assert.Equal(["closed", "order-entry", "pre-auction", "pre-auction"], times.Select(PhaseAt));
        Assert.Equal("MARKET_CLOSED", buyer.Cancel("o1", Bcp, Buy).Code());
        Assert.Equal("auction", PhaseAt("2026-10-16T11:46"));
        buyer.Read().Are("150=F|11=o1|32=30|30=HMOD|60=20261016-09:46:00.000");
        Assert.Equal("auction", PhaseAt("2026-10-16T11:59:59"));
        Assert.Empty(buyer.Read());
        Assert.Equal("closed", PhaseAt("2026-10-16T12:00"));
        buyer.Read().Are("150=C|11=o3", "150=C|11=o4");

        venue.MoveTo("2026-10-19T09:00");
        seller.Order(Bcp, Sell, 80, 22);
        venue.MoveTo("2026-11-02T09:00");
        buyer.Read().Are("150=F|11=o1|32=70|39=2", "150=F|11=o2|32=10", "150=C|11=o2|14=10|60=20261030-11:00:00.000");
        Assert.Equal(21.8m, venue.View(Bcp).ReferencePrice);

        string PhaseAt(string time)
        {
            venue.MoveTo(time);
            return venue.View(Bcp).Phase;
        }
    }

    [Theory]
    [InlineData("2026-12-21", "", "2026-12-23")]
    [InlineData("2026-12-28", "", "2026-12-30")]
    [InlineData("2027-03-22", "", "2027-03-25")]
    [InlineData("2026-12-21", "2026-12-22 2026-12-23", "2026-12-21")]
    [InlineData("2026-12-18", "2026-12-21 2026-12-22 2026-12-23", "2026-12-18")]
    public void A_holiday_moves_the_auction_to_the_last_open_day_with_Friday_s_hours(
        string entered,
        string holidays,
        string auctionDay
    )
    {
        using var venue = new TestVenue(
            $"{entered}T09:00",
            Sample.Venue with
            {
                Holidays = $"date\n{holidays.Replace(' ', '\n')}",
            }
        );
        var member = venue.LogOn("MEMBER2");
        member
            .Order(Bcp, Buy, 1, 22, $"59=6|432={auctionDay.Replace("-", "", StringComparison.Ordinal)}|")
            .Are("150=0");
        member.Order(Bcp, Sell, 1, 22);
        venue.MoveTo($"{auctionDay}T11:45");
        Assert.Equal("MARKET_CLOSED", member.Order(Bcp, Sell, 1, 22).Code());
        venue.MoveTo($"{auctionDay}T11:46");
        member.Read().Are("150=F", "150=F");
    }

    [Fact]
    public void An_order_dated_for_a_week_that_is_then_closed_expires_at_the_auction_before()
    {
        using var venue = new TestVenue("2026-12-18T10:00");
        var member = venue.LogOn("MEMBER2");
        member.Order(Bcp, Buy, 1, 22, "59=6|432=20261223|").Are("150=0");
        venue.Reload(Sample.Venue with { Holidays = "date\n2026-12-21\n2026-12-22\n2026-12-23" });
        venue.MoveTo("2026-12-18T12:00");
        member.Read().Are("150=C");
        Assert.Equal(new DateOnly(2026, 12, 30), venue.View(Bcp).NextAuction);
    }

    [Theory]
    [InlineData("2026-10-12", "59=6|432=20261211|", "OK")] // sixty days on
    [InlineData("2026-10-23", "59=6|432=20261223|", "VALIDITY")] // sixty-one
    [InlineData("2026-10-26", "59=6|432=20261223|", "OK")]
    [InlineData("2026-10-26", "59=6|432=20261225|", "VALIDITY")]
    [InlineData("2026-10-16", "59=6|432=20261016|", "OK")]
    [InlineData("2026-10-19", "59=6|432=20261016|", "VALIDITY")]
    [InlineData("2026-10-19", "59=6|", "VALIDITY")]
    [InlineData("2026-10-19", "59=1|", "VALIDITY")]
    [InlineData("2026-10-19", "59=3|", "VALIDITY")]
    public void An_order_is_valid_for_the_auction_or_until_an_auction_day(string date, string validity, string code)
    {
        using var venue = new TestVenue($"{date}T10:00");
        Assert.Equal(code, venue.LogOn("MEMBER2").Order(Bcp, Buy, 1, 22, validity).Code());
    }

    [Fact]
    public void A_setting_keeps_valid_for_auction_orders_to_auction_day()
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Json = """{ "market": { "validForAuctionOnAuctionDayOnly": true } }""",
            }
        );
        var member = venue.LogOn("MEMBER2");
        Assert.Equal("VALIDITY", member.Order(Bcp, Buy, 1, 22).Code());
        venue.MoveTo("2026-10-16T09:00");
        Assert.Equal("OK", member.Order(Bcp, Buy, 1, 22).Code());
    }

    [Fact]
    public void A_halted_share_uncrosses_only_if_it_resumes_within_the_phase()
    {
        using var venue = new TestVenue();
        var member = venue.LogOn("MEMBER2");
        member.Order(Bcp, Buy, 1, 22);
        member.Order(Bcp, Sell, 1, 22);
        venue.Execute(new HaltInstrument(Bcp, true));
        venue.MoveTo("2026-10-16T11:50");
        Assert.Empty(member.Read());
        venue.Execute(new HaltInstrument(Bcp, false));
        member.Read().Are("150=F", "150=F");
    }

    [Fact]
    public void A_crash_at_any_point_of_a_large_uncrossing_neither_loses_nor_repeats_a_fill()
    {
        const int Orders = 3_000;
        bool hasCrashed = true;
        for (int changes = 0; hasCrashed; changes++)
        {
            using var venue = new TestVenue("2026-10-16T11:00");
            var member = venue.LogOn("MEMBER2");
            member.Validates = false;
            for (int i = 0; i < Orders; i++)
                member.Send("D", member.OrderFields(Bcp, "12"[i % 2], 10, 22));
            member.Read();
            member.LogOut();
            member.Connect().LogOn();

            int left = changes;
            venue.Disk.BeforeChange = change => _ = left-- == 0 ? throw new IOException() : change;
            hasCrashed = Record.Exception(() => venue.MoveTo("2026-10-16T11:46")) is IOException;
            Assert.True(hasCrashed || changes > 3, "The uncrossing should take several frames.");
            venue.Disk.BeforeChange = null;
            venue.Disk.LosePower(new Random(changes));
            venue.Crash("2026-10-16T11:47");
            Assert.Equal(
                Enumerable.Range(1, Orders).Select(i => $"11=o{i}|32=10"),
                member.Connect().LogOn("141=Y|").Skip(1).Select(fill => fill.Show(11, 32))
            );
        }
    }

    private static (int? Price, int? Quantity, int? Rule) BruteForce(
        List<(char Side, int Quantity, int Price)> book,
        decimal reference
    )
    {
        int Demand(int price) =>
            book.Where(order => order.Side == Buy && order.Price >= price).Sum(order => order.Quantity);
        int Supply(int price) =>
            book.Where(order => order.Side == Sell && order.Price <= price).Sum(order => order.Quantity);
        Func<int, decimal>[] rules =
        [
            price => -Math.Min(Demand(price), Supply(price)),
            price => Math.Abs(Demand(price) - Supply(price)),
            price => Math.Abs(price - reference),
            price => -price,
        ];

        var prices = book.Select(order => order.Price).Distinct().ToList();
        int applied = 0;
        do prices = [.. prices.GroupBy(rules[applied++]).MinBy(group => group.Key)];
        while (prices.Count > 1);
        return Math.Min(Demand(prices[0]), Supply(prices[0])) is > 0 and var quantity
            ? (prices[0], quantity, applied)
            : (null, null, null);
    }
}
