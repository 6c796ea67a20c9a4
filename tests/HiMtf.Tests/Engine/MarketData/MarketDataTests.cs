using HiMtf.Engine.Connections;
using HiMtf.Market.Commands;
using HiMtf.Market.Orders;

namespace HiMtf.Tests;

public sealed class MarketDataTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _feed,
        _member;

    public MarketDataTests() => (_feed, _member) = (_venue.LogOn("FEED1"), _venue.LogOn("MEMBER2"));

    public void Dispose() => _venue.Dispose();

    [Theory]
    [InlineData(0, 1 << 20)]
    [InlineData(3, 1 << 20)]
    [InlineData(0, 400)]
    public void A_book_built_from_increments_equals_the_core_s(int depth, int socketCapacity)
    {
        var (random, specialist) = (new Random(depth), _venue.LogOn("SPECIALIST1"));
        Dictionary<(string Type, decimal Price), long> book = [];
        List<string> trades = [];
        _member.Order(Protected, Buy, 5, 99);
        _feed.Link.Capacity = socketCapacity;
        _feed.Send("V", Subscription(Protected, depth));
        for (int step = 0; step < 1_500; step++)
        {
            char side = "12"[random.Next(2)];
            decimal price = 100 + (random.Next(-12, 3) * (side == Buy ? 0.1m : -0.1m));
            _ = random.Next(8) switch
            {
                0 => specialist.Quote(Protected, price - 0.3m, price + 0.3m, size: 20),
                1 or 2 => _member.Cancel($"o{Math.Max(1, step - random.Next(40))}", Protected, side),
                _ => _member.Order(Protected, side, random.Next(1, 30), price),
            };
            _venue.Wait(random.Next(15));
            if (step % 25 != 24)
                continue;

            for (List<Wire> messages; (messages = Pull()).Count > 0; )
                messages.ForEach(message => Apply(message, book, trades));
            var instrument = _venue.State.Market.Registry.FindInstrument(Protected);
            var expected = ((Side[])[Side.Buy, Side.Sell]).SelectMany(each =>
                Enumerable
                    .Range(0, instrument.Book(each).Depth)
                    .Take(depth == 0 ? int.MaxValue : depth)
                    .Select(rank =>
                        $"{(each == Side.Buy ? 0 : 1)} {instrument.Book(each)[rank].Price} {instrument.Book(each)[rank].Quantity}"
                    )
            );
            Assert.Equal(
                expected.Order(),
                book.Select(level => $"{level.Key.Type} {level.Key.Price:0.00} {level.Value}").Order()
            );
        }

        Assert.Equal(Enumerable.Range(1, _venue.State.Market.Trades.Count).Select(id => $"{id}"), trades);
        Assert.InRange(trades.Count, 100, int.MaxValue);
    }

    [Fact]
    public void A_book_too_deep_for_one_snapshot_is_completed_by_increments()
    {
        for (int i = 0; i < 700; i++)
            _member.Send("D", _member.OrderFields(Protected, Buy, 1, 100 - (i * 0.01m)));
        _venue.Settle();
        _feed.Ask("V", Subscription(Protected, 0)).Are("35=W|268=500", "35=X|268=200");
    }

    [Fact]
    public void The_theoretical_price_is_published_whenever_it_changes()
    {
        _feed.Ask("V", $"262=t|263=1|264=1|265=1|267=1|269=4|146=1|55={Bcp}|").Are("35=W|268=0");
        _member.Order(Bcp, Buy, 300, 22);
        Assert.Empty(Pull());
        _member.Order(Bcp, Sell, 100, 22);
        Pull().Are("35=X|262=t|279=0|269=4|270=22|271=100|286=5");
        _member.Order(Bcp, Sell, 100, 22);
        Pull().Are("279=1|271=200");
        _venue.MoveTo("2026-10-16T11:46");
        Pull().Are("279=2|269=4");
        Assert.Empty(_feed.Ask("V", $"262=t|263=2|264=1|267=1|269=4|146=1|55={Bcp}|"));
        _venue.MoveTo("2026-10-19T10:00");
        _member.Order(Bcp, Buy, 1, 22);
        _member.Order(Bcp, Sell, 1, 22);
        Assert.Empty(Pull());
    }

    [Fact]
    public void A_cancelled_trade_is_taken_back_and_market_data_is_never_resent()
    {
        _feed.Ask("V", $"262=t|263=1|264=0|265=1|267=1|269=2|146=1|55={Protected}|");
        _member.Order(Protected, Buy, 3, 104);
        _member.Order(Protected, Sell, 3, 104);
        _feed.Ask("1", "112=a|").Are("279=0|269=2|278=1|270=104|271=3|272=20261014|273=08:00:00.000", "35=0");
        _venue.Execute(new CancelTrade(1, 100));
        Pull().Are("279=2|269=2|278=1");
        _feed.Ask("2", "7=2|16=0|").Are("35=4|34=2|36=6");
    }

    [Theory]
    [InlineData("262=a|263=1|264=0|267=1|269=0|146=1|55=NOTHING|", "0")]
    [InlineData("262=used|263=1|264=0|267=1|269=0|146=1|55=LAJ|", "1")]
    [InlineData("262=a|263=0|264=-1|267=1|269=0|146=1|55=LAJ|", "5")]
    [InlineData("262=a|263=0|264=0|266=N|267=1|269=0|146=1|55=LAJ|", "7")]
    [InlineData("262=a|263=0|264=0|267=1|269=3|146=1|55=LAJ|", "8")]
    public void A_request_that_cannot_be_served_is_refused_with_its_reason(string fields, string reason)
    {
        _feed.Ask("V", "262=used|263=1|264=0|265=0|267=1|269=0|146=1|55=LAJ|");
        _feed.Ask("V", fields).Are($"35=Y|281={reason}");
    }

    [Fact]
    public void The_security_list_gives_today_s_terms()
    {
        _feed.Ask("x", "320=all|559=4|").Are("35=y|560=0|393=7|893=Y|146=7");
        Assert.Equal(
            [
                "reference=49.00",
                "tick=0.20",
                "low=45.20",
                "high=52.50",
                "max-quantity=10000000",
                "max-value=10000000",
                "hours=09:00-17:30",
                "status=listed",
                "collar=8%",
            ],
            _feed.Ask("x", "320=one|559=0|55=LAJ|")[0].All(872)
        );
        _feed.Ask("x", "320=some|559=3|336=hi-cert|").Are("393=3");
        _feed.Ask("x", "320=none|559=0|55=X|").Are("560=2");
    }

    [Fact]
    public void The_status_of_instruments_and_segments_follows_the_day()
    {
        _feed.Ask("e", $"324=s|55={Protected}|263=1|").Are("35=f|326=17|333=80|332=120|325=N");
        _feed.Ask("g", "335=g|336=order-driven|263=1|").Are("35=h|340=2");
        _venue.Execute(new HaltInstrument(Protected, true));
        Pull().Are("35=f|326=2|325=Y|58=halted");
        _venue.MoveTo("2026-10-14T17:30");
        Assert.Equal(["35=f|326=18", "35=h|340=3"], Pull().Select(message => message.Show(35, 326, 340)).Order());
        _feed
            .Ask("g", "335=all|263=0|")
            .Are("336=order-driven|340=3", "336=hi-cert|340=2", "336=aim|340=3", "336=bit-eq");
        _feed.Ask("e", "324=x|55=X|263=0|").Are("35=f|326=20");
        _feed.Ask("g", "335=x|336=X|263=0|").Are("35=h|340=6");
    }

    private static string Subscription(string isin, int depth) =>
        $"262=b|263=1|264={depth}|265=1|267=3|269=0|269=1|269=2|146=1|{TestMember.Names(isin)}";

    private static void Apply(Wire message, Dictionary<(string, decimal), long> book, List<string> trades)
    {
        foreach (
            var entry in message
                .ToString()
                .Replace(
                    message.Type == "W" ? "|269=" : "|279=",
                    message.Type == "W" ? "\n279=0|269=" : "\n279=",
                    StringComparison.Ordinal
                )
                .Split('\n')
                .Skip(1)
                .Select(text => new Wire(text))
        )
        {
            var level = (entry[269], Number(entry[270]));
            Assert.True(
                entry[269] == "2" || book.Remove(level) == (entry[279] != "0"),
                $"A level is new, changed or deleted out of turn: {entry}"
            );
            if (entry[269] == "2")
                trades.Add(entry[278]);
            else if (entry[279] != "2")
                book[level] = long.Parse(entry[271], null);
        }
    }

    private List<Wire> Pull()
    {
        _venue.Wait(ConnectionScheduler.TimerIntervalMs);
        return _feed.Read();
    }
}
