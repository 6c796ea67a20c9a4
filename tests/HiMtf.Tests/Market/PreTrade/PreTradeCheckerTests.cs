using System.Globalization;
using HiMtf.Gateway.Configuration;
using HiMtf.Market;
using HiMtf.Market.PreTrade;
using HiMtf.Market.Storage;

namespace HiMtf.Tests;

public class PreTradeCheckerTests
{
    private static readonly DateTimeOffset _now = At("2026-10-14T10:00:00+02:00");
    private static readonly ListedInstrument _share = new(MarketSegment.OrderDriven, 49m) { Band = 1 };
    private static readonly ListedInstrument _call = new(MarketSegment.HiCert, 0.004m) { Type = "CALL" };

    [Fact]
    public void The_built_in_tables_are_those_of_the_default_configuration()
    {
        var tables = Setup.Load(new Dictionary<string, string>()).Venue.Rulebook.Tables;

        Assert.Equal(StoredJson.ToUtf8(tables), StoredJson.ToUtf8(BuiltInTables.Tables));
    }

    // The collar runs from 45.20 to 52.50, and the tick goes from 0.20 to 0.50 at 50.
    [Theory]
    [InlineData("48.10", "48", "48.2")]
    [InlineData("48.20", "48.2", "48.2")]
    [InlineData("48.2000000001", "48.2", "48.4")]
    [InlineData("50.20", "50", "50.5")]
    [InlineData("4820", "52.5", "")]
    [InlineData("0", "", "45.2")]
    public void The_nearest_prices_are_on_the_tick_and_inside_the_collar(string price, string below, string above) =>
        Assert.Equal($"({below}, {above})", $"{new PreTradeChecker(_share).NearestPrices(Number(price), _now)}");

    [Fact]
    public void A_share_s_range_includes_its_lower_bound_and_a_certificate_s_its_upper()
    {
        Assert.Equal(0.5m, new PreTradeChecker(_share).TickAt(50m, _now));
        Assert.Equal(0.2m, new PreTradeChecker(_share).TickAt(49.9999999999m, _now));
        Assert.Equal(0.0001m, new PreTradeChecker(_call).TickAt(0.005m, _now));
        Assert.Equal(0.0005m, new PreTradeChecker(_call).TickAt(0.0050000001m, _now));
    }

    [Theory]
    [InlineData("2026-10-16T11:45:59+02:00", "2026-10-16T11:46:00+02:00")]
    [InlineData("2026-10-16T11:46:00+02:00", "2026-10-22T11:46:00+02:00")]
    [InlineData("2026-12-21T08:00:00Z", "2026-12-23T11:46:00+01:00")]
    public void The_next_auction_follows_closures_and_the_venue_s_holidays(string now, string expected)
    {
        var share = new PreTradeChecker(_share, holidays: [new DateOnly(2026, 10, 23)]);

        Assert.Equal(expected, $"{share.NextAuction(At(now)):yyyy-MM-ddTHH:mm:sszzz}");
        Assert.Null(new PreTradeChecker(_call).NextAuction(At(now)));
    }

    [Fact]
    public void The_hours_and_the_venue_s_setting_decide_too()
    {
        var order = new LimitOrder(OrderSide.Sell, 1, 49m);
        var strict = new PreTradeChecker(_share, validForAuctionOnAuctionDayOnly: true);

        Assert.True(new PreTradeChecker(_share).Check(order, _now).IsAccepted);
        Assert.Equal("MARKET_CLOSED", new PreTradeChecker(_share).Check(order, _now.AddHours(7.5)).Code);
        Assert.Equal("VALIDITY", strict.Check(order, _now).Code);
    }

    [Fact]
    public void A_collar_that_holds_no_price_is_said_to_hold_none()
    {
        var narrow = new PreTradeChecker(_share with { ReferencePrice = 49.1m, CollarPercent = 0.1m });

        Assert.Equal((0m, 0m), narrow.Limits(_now));
        Assert.Equal((null, null), narrow.NearestPrices(49m, _now));
        Assert.StartsWith("no price", narrow.Check(new(OrderSide.Buy, 1, 49m), _now).Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Terms_that_the_venue_could_not_list_are_refused_by_name()
    {
        (ListedInstrument Terms, string Cause)[] cases =
        [
            (_share with { ReferencePrice = 0 }, "reference price"),
            (_share with { Band = null }, "needs a Band"),
            (_share with { Band = 7 }, "needs a Band"),
            (_share with { Lot = 0 }, "Lot"),
            (_share with { Tick = 0 }, "Tick"),
            (_share with { CollarPercent = -8 }, "CollarPercent"),
            (_share with { Type = "CALL" }, "Only a certificate"),
            (_call with { Type = "call" }, "Type must be one of"),
            (_call with { End = new TimeOnly(9, 0) }, "End must be later"),
        ];

        foreach (var (terms, cause) in cases)
        {
            var fault = Assert.Throws<ArgumentException>(() => new PreTradeChecker(terms));
            Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
        }
    }

    private static DateTimeOffset At(string time) => DateTimeOffset.Parse(time, CultureInfo.InvariantCulture);
}
