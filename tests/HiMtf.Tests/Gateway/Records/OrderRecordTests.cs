using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>The order record against RTS 24 and the code lists of ISO 20022 auth.113.</summary>
public sealed class OrderRecordTests : IDisposable
{
    private readonly TestVenue _venue = new();
    private readonly TestMember _one;
    private readonly TestMember _two;
    private readonly TestMember _specialist;

    public OrderRecordTests()
    {
        _one = _venue.LogOn("MEMBER1");
        _two = _venue.LogOn("MEMBER2");
        _specialist = _venue.LogOn("SPECIALIST1");
    }

    public void Dispose() => _venue.Dispose();

    [Fact]
    public void A_quote_after_a_cancel_has_new_ids()
    {
        _specialist.Quote(Protected, 99, 101);
        _specialist.Quote(Protected, 99.5, 101);
        CancelQuote(_specialist);
        _specialist.Quote(Protected, 99, 101);
        Assert.Equal(
            ["NEWO 1", "NEWO 2", "REME 1", "REME 2", "CAME 1", "CAME 2", "NEWO 3", "NEWO 4"],
            Rows("event order_id")
        );
    }

    [Fact]
    public void A_refused_quote_has_a_row_for_each_side_and_leaves_the_last_one_alone()
    {
        _specialist.Quote(Protected, 99, null);
        Assert.Equal("SPREAD", _specialist.Quote(Protected, 80, 120, size: 7).Code());
        CancelQuote(_specialist);
        Assert.Equal(
            ["NEWO BUYI 99 100 100 FIRM", "REMO BUYI 80 7 0 INAC", "REMO SELL 120 7 0 INAC", "CAME BUYI 99 100 0 INAC"],
            Rows("event buy_sell limit_price initial_quantity remaining_quantity order_status")
        );
        Assert.StartsWith("SPREAD: ", Rows("reason")[1], StringComparison.Ordinal);
    }

    [Fact]
    public void A_refused_quote_is_recorded_with_no_sides_and_with_no_known_instrument()
    {
        _one.Quote(Protected, null, null).Are("297=5");
        _specialist.Quote(IsinOf(999), 1, null).Are("297=5");
        Assert.Equal([$"REMO {Protected} ", $"REMO {IsinOf(999)} BUYI"], Rows("event isin buy_sell"));
    }

    [Fact]
    public void A_refused_cancel_or_replace_is_no_event_of_an_order()
    {
        _one.Order(Protected, Buy, 10, 99);
        _one.Replace("o1", Protected, Buy, 10, 99.0001).Are("35=9");
        _one.Cancel("none", Protected, Buy).Are("35=9");
        CancelQuote(_one).Are("297=5");
        Assert.Equal(["NEWO"], Rows("event"));
    }

    [Fact]
    public void Each_refused_order_has_an_id_of_its_own()
    {
        _one.Order(Lajatico, Buy, 1, 48.1);
        _one.Order(IsinOf(999), Buy, 1, 1);
        _specialist.Quote(Protected, 80, 120);
        Assert.All(Rows("event order_id"), row => Assert.Matches(@"^REMO R\d+$", row));
        Assert.Equal(4, Rows("order_id").Distinct().Count());
    }

    [Theory]
    [InlineData("54=5|40=2|44=99|", "SELL limit LMTO DAVY")]
    [InlineData("54=1|40=1|", "BUYI market LMTO DAVY")]
    [InlineData("54=1|40=4|44=99|99=98|", "BUYI stop-limit STOP DAVY")]
    [InlineData("54=1|40=2|44=99|59=6|126=20261015-10:00:00|", "BUYI limit LMTO GTTV")]
    public void A_refused_order_is_recorded_as_what_it_asked_for(string fields, string expected)
    {
        _one.Ask("D", $"11=a|{TestMember.Names(Protected)}60={_one.Now}|38=1|{fields}").Are("150=8");
        Assert.Equal([expected], Rows("buy_sell order_type order_type_classification validity_period"));
    }

    [Theory]
    [InlineData("2026-10-14T10:00:00", "2026-10-16T10:00:00.000000Z")]
    [InlineData("2026-10-16T11:00:00", "2026-10-16T10:00:00.000000Z")]
    [InlineData("2026-12-21T10:00:00", "2026-12-23T11:00:00.000000Z")]
    public void An_order_for_the_auction_is_valid_until_it_expires_there(string entry, string end)
    {
        using var venue = new TestVenue(entry);
        venue.LogOn("MEMBER1").Order(Lajatico, Buy, 1, 49);
        venue.MoveTo($"{end[..10]}T13:00:00");
        Assert.Equal(
            [$"NEWO GTSV VFAR {end}", $"EXPI GTSV VFAR {end}"],
            Exports.Rows(venue.Disk, "orders", "event", "validity_period", "order_restriction", "validity_date_time")
        );
        Assert.Equal(end, Exports.Rows(venue.Disk, "orders", "date_time")[^1]);
    }

    [Fact]
    public void Every_validity_that_lasts_has_its_end()
    {
        _one.Order(Protected, Buy, 1, 99);
        _one.Order(Protected, Buy, 1, 99, "59=1|");
        _one.Order(Protected, Buy, 1, 99, "59=6|126=20261014-12:00:00|");
        _one.Order(Aim, Buy, 500, 3, "59=6|432=20261030|");
        _one.Order(Protected, Buy, 1, 99, "59=3|");
        Assert.Equal(
            [
                "DAVY 2026-10-14T21:59:59.999999Z",
                "GTCV 2026-10-14T15:30:00.000000Z",
                "GTTV 2026-10-14T12:00:00.000000Z",
                "GTDV 2026-10-30T22:59:59.999999Z",
                "IOCV ",
                "IOCV ",
            ],
            Rows("validity_period validity_date_time")
        );
    }

    [Fact]
    public void A_quote_with_an_end_is_good_till_that_time()
    {
        _specialist.Ask("S", $"117=q|{TestMember.Names(Protected)}132=99|134=5|62=20261014-09:00:00|").Are("297=0");
        _venue.MoveTo("2026-10-14T11:30:00");
        Assert.Equal(
            ["NEWO GTTV 2026-10-14T09:00:00.000000Z", "EXPI GTTV 2026-10-14T09:00:00.000000Z"],
            Rows("event validity_period validity_date_time")
        );
    }

    [Fact]
    public void The_phase_is_that_of_the_moment()
    {
        _one.Order(Lajatico, Buy, 2, 49);
        _two.Order(Lajatico, Sell, 1, 49);
        _one.Order(Protected, Buy, 1, 99);
        _venue.Execute(new HaltInstrument(Protected, true));
        _one.Cancel("o2", Protected, Buy);
        _venue.MoveTo("2026-10-15T08:05:00");
        _specialist.Quote(Bull, 1.99, null);
        _venue.MoveTo("2026-10-16T11:45:30");
        _one.Order(Lajatico, Buy, 1, 49);
        _venue.MoveTo("2026-10-16T13:00:00");
        Assert.Equal(
            [
                "NEWO order-entry",
                "NEWO order-entry",
                "NEWO continuous",
                "CAME halted",
                "NEWO pre-trading",
                "EXPI closed",
                "REMO pre-auction",
                "PARF auction",
                "FILL auction",
                "EXPI closed",
            ],
            Rows("event trading_phase")
        );
    }

    [Fact]
    public void A_market_to_limit_order_shows_the_price_at_which_it_rests()
    {
        _specialist.Quote(Protected, null, 101, size: 4);
        _one.Order(Protected, Buy, 10, null);
        Assert.Equal(
            ["NEWO 101  4", "NEWO   10", "PARF  101 6", "FILL 101 101 0", "REMA 101  6"],
            Rows("event limit_price transaction_price remaining_quantity")
        );
        Assert.Equal(Rows("priority_time_stamp")[1], Rows("priority_time_stamp")[^1]);
    }

    [Fact]
    public void Only_a_replace_that_loses_priority_moves_the_priority_time()
    {
        _one.Order(Protected, Buy, 10, 99);
        _venue.Wait(100);
        _one.Replace("o1", Protected, Buy, 8, 99);
        _venue.Wait(100);
        _one.Replace("o2", Protected, Buy, 9, 99);
        var times = Rows("date_time");
        Assert.Equal([times[0], times[0], times[2]], Rows("priority_time_stamp"));
    }

    [Fact]
    public void A_cancelled_trade_of_a_filled_order_has_its_date_of_receipt()
    {
        _one.Order(Protected, Buy, 10, 100);
        _two.Order(Protected, Sell, 10, 100);
        Assert.Empty(_venue.Execute(new CancelTrade(1, 50)).Faults);
        Assert.Equal(["REMH 2026-10-14 1", "REMH 2026-10-14 1"], Rows("event date_of_receipt transaction_id")[^2..]);
    }

    [Theory]
    [InlineData("2593=1|2594=0|2595=Y|", "client_id", "AGGR")]
    [InlineData("2593=1|2594=1|2595=Y|", "client_id", "PNAL")]
    [InlineData("453=1|448=77|447=P|452=3|2593=1|2594=0|2595=Y|", "client_id", "77")]
    [InlineData("453=1|448=88|447=P|452=26|", "non_executing_broker", "88")]
    [InlineData("529=1 5|", "liquidity_provision", "true")]
    public void Who_stands_behind_an_order_is_read_from_its_fields(string fields, string column, string expected)
    {
        _one.Ask("D", _one.OrderFields(Protected, Buy, 1, 99, fields), header: "115=CLIENT|50=DESK|").Are("150=0");
        Assert.Equal([expected], Rows(column));
    }

    [Fact]
    public void An_auction_order_has_the_indicative_figures_after_its_event()
    {
        _one.Order(Lajatico, Buy, 100, 49.4);
        _two.Order(Lajatico, Sell, 60, 48.8);
        _venue.Execute(new SetReferencePrice(Lajatico, 49.6m));
        _two.Order(Lajatico, Sell, 10, 48.8);
        _two.Order(Lajatico, Sell, 50, 49.2);
        _two.Cancel("o3", Lajatico, Sell);
        _one.Order(Protected, Buy, 1, 99, "59=3|");
        _venue.MoveTo("2026-10-16T13:00:00");
        Assert.Equal(
            [
                "NEWO  ",
                "NEWO 48.8 60",
                "NEWO 49.4 70",
                "NEWO 49.4 100",
                "CAME 49.4 70",
                "NEWO  ",
                "EXPI  ",
                "PARF 49.4 70",
                "FILL 49.4 70",
                "PARF 49.4 70",
                "FILL 49.4 70",
                "EXPI  ",
            ],
            Rows("event indicative_auction_price indicative_auction_volume")
        );
    }

    [Fact]
    public void The_indicative_figures_are_those_that_the_venue_published()
    {
        var random = new Random(24);
        List<(string Id, char Side)> live = [];
        List<string> published = [];
        for (int step = 0; step < 400; step++)
        {
            if (live.Count > 0 && random.Next(5) < 2)
            {
                var order = live[random.Next(live.Count)];
                live.Remove(order);
                _one.Cancel(order.Id, Lajatico, order.Side);
            }
            else
            {
                char side = random.Next(2) == 0 ? Buy : Sell;
                _one.Order(Lajatico, side, random.Next(1, 4), 48 + (0.2m * random.Next(10)));
                live.Add((_one.LastId, side));
            }

            var view = _venue.View(Lajatico);
            published.Add(view.TheoreticalPrice is null ? " " : $"{view.TheoreticalPrice} {view.TheoreticalQuantity}");
        }

        Assert.Equal(published, Rows("indicative_auction_price indicative_auction_volume"));
    }

    [Theory]
    [InlineData("orders")]
    [InlineData("trades")]
    [InlineData("otr")]
    [InlineData("messages")]
    public void The_manual_lists_exactly_the_columns(string record)
    {
        var listed = File.ReadLines(Repository.PathOf("docs/records.md"))
            .SkipWhile(line => line != $"## {record}")
            .SkipWhile(line => !line.StartsWith("| `", StringComparison.Ordinal))
            .TakeWhile(line => line.Length > 0)
            .Select(line => line.Split('`')[1]);
        Assert.Equal(Exports.TextOf(_venue.Disk, record).Split('\n')[0].Split(','), listed);
    }

    private static List<Wire> CancelQuote(TestMember member) =>
        member.Ask("Z", $"117={member.NextId()}|298=1|295=1|{TestMember.Names(Protected)}");

    private List<string> Rows(string columns) => Exports.Rows(_venue.Disk, "orders", columns.Split(' '));
}
