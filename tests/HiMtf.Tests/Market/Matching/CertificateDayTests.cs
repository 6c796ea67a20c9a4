namespace HiMtf.Tests;

/// <summary>The times of a certificate's day, typed from the Hi-Cert guide.</summary>
public class CertificateDayTests
{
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
            // The first two of twelve are too old to count, and so is a quote with one side. The third update has no
            // quotes.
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
}
