using System.Globalization;

namespace HiMtf.Tests;

public class HoursTests
{
    private static readonly Dictionary<string, (int Quantity, decimal Price)> _orders = new()
    {
        [Bcp] = (1, 21.8m),
        [Protected] = (1, 100),
        [Bull] = (1, 2),
        [Aim] = (500, 3),
    };

    // The host's clock is UTC, and these are the UTC times of the Rome hours, worked out by hand.
    [Theory]
    [InlineData(Bcp, "2026-03-26", "08:00", "16:30")] // Thursday, winter time
    [InlineData(Bcp, "2026-03-27", "08:00", "10:45")] // Friday
    [InlineData(Bcp, "2026-03-30", "07:00", "15:30")] // Monday, summer time
    [InlineData(Bcp, "2026-10-23", "07:00", "09:45")]
    [InlineData(Bcp, "2026-10-26", "08:00", "16:30")] // Monday, winter time again
    [InlineData(Protected, "2026-03-27", "08:05", "16:30")]
    [InlineData(Protected, "2026-03-30", "07:05", "15:30")]
    [InlineData(Bull, "2026-10-23", "06:10", "19:55")]
    [InlineData(Bull, "2026-10-26", "07:10", "20:55")]
    [InlineData(Aim, "2026-03-27", "08:00", "16:30")]
    [InlineData(Aim, "2026-03-30", "07:00", "15:30")]
    [InlineData(Aim, "2026-10-23", "07:00", "15:30")]
    [InlineData(Aim, "2026-10-26", "08:00", "16:30")]
    public void A_window_includes_its_start_and_excludes_its_end(
        string isin,
        string date,
        string startUtc,
        string endUtc
    )
    {
        // The venue has been running since before the change of time.
        using var venue = new TestVenue(start: false);
        SetClock(venue, Utc(date, startUtc).AddDays(-4));
        venue.Start(marketTime: null);
        var member = venue.LogOn("MEMBER1");
        var microsecond = TimeSpan.FromMicroseconds(1);
        var codes = new[]
        {
            Utc(date, startUtc) - microsecond,
            Utc(date, startUtc),
            Utc(date, endUtc) - microsecond,
            Utc(date, endUtc),
        }.Select(time =>
        {
            SetClock(venue, time);
            return member.Order(isin, Buy, _orders[isin].Quantity, _orders[isin].Price)[^1].Code;
        });
        Assert.Equal(["MARKET_CLOSED", "OK", "OK", "MARKET_CLOSED"], codes);
    }

    [Theory]
    [InlineData("2026-10-17 2026-10-18")]
    [InlineData("2027-01-01 2027-03-26 2027-03-29 2027-12-24 2027-12-31")]
    [InlineData("2025-04-18 2025-04-21 2025-05-01 2025-08-15 2025-12-25 2025-12-26")]
    [InlineData("2038-04-23 2038-04-26 2035-03-23 2021-04-02")]
    [InlineData("2026-11-04")]
    public void The_market_is_closed_on(string dates)
    {
        foreach (string date in dates.Split(' '))
        {
            using var venue = new TestVenue($"{date}T10:00", Sample.Venue with { Holidays = "date\n2026-11-04" });
            var member = venue.LogOn("MEMBER1");
            Assert.All(_orders, order =>
                Assert.Equal(
                    "MARKET_CLOSED",
                    member.Order(order.Key, Buy, order.Value.Quantity, order.Value.Price).Code()
                )
            );
        }
    }

    private static DateTimeOffset Utc(string date, string time) =>
        DateTimeOffset.Parse($"{date}T{time}Z", CultureInfo.InvariantCulture);

    private static void SetClock(TestVenue venue, DateTimeOffset time) =>
        venue.Clock.Advance(time - venue.Clock.GetUtcNow());
}
