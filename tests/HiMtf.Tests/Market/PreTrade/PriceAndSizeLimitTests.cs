namespace HiMtf.Tests;

/// <summary>
/// Both sides of every boundary in the Limit 1, collar and size tables. The expected values are typed from the venue's
/// documents.
/// </summary>
public class PriceAndSizeLimitTests
{
    // Each limit is the reference price, plus or minus the guide's percentage, brought inward to the tick.
    [Theory]
    [InlineData("0.005", null, "0.0001", "0.105", "0.106")] // 2000%
    [InlineData("0.00505", null, "0.0001", "0.035", "0.0355")] // 600%: the gap between two rows belongs to the higher
    [InlineData("0.0051", null, "0.0001", "0.0355", "0.036")]
    [InlineData("0.10", null, "0.0001", "0.7", "0.701")]
    [InlineData("0.1001", null, "0.0001", "0.4", "0.401")] // 300%
    [InlineData("1", null, "0.0001", "4", "4.01")]
    [InlineData("1.0001", null, "0.0001", "3", "3.01")] // 200%
    [InlineData("3", null, "0.0001", "9", "9.01")]
    [InlineData("3.0001", null, "0.0001", "6", "6.01")] // 100%
    [InlineData("30", null, "0.0001", "60", "60.01")]
    [InlineData("30.0001", "12", "12.01", "48", "48.01")] // 60%
    [InlineData("70", "27.99", "28", "112", "112.01")]
    [InlineData("70.0001", "49", "49.01", "91", "91.01")] // 30%
    [InlineData("90", "62.99", "63", "117", "117.01")]
    [InlineData("90.0001", "72", "72.01", "108", "108.01")] // 20%
    [InlineData("300", "239.99", "240", "360", "360.01")]
    [InlineData("300.0001", "255", "255.01", "345", "345.01")] // 15%
    public void Limit_1_follows_the_reference_price(
        string reference,
        string tooLow,
        string lowest,
        string highest,
        string tooHigh
    )
    {
        using var venue = new TestVenue(files: Sample.OneCertificate(Number(reference)));
        var member = venue.LogOn("MEMBER1");
        Assert.All([lowest, highest], price => Assert.Equal("OK", member.Order(Protected, Buy, 1, price).Code()));
        Assert.All([tooLow ?? tooHigh, tooHigh], price =>
            Assert.Equal("PRICE_COLLAR", member.Order(Protected, Buy, 1, price).Code())
        );
    }

    [Theory]
    [InlineData("ESOT CALL PUT BULL BEAR FIXLEV LEV", "3", "1", 1_666_666, "MAX_QUANTITY")]
    [InlineData("BULL", "0.5", "0.1", 10_000_000, "MAX_QUANTITY")]
    [InlineData("BULL", "0.4999", "0.1", 10_000_000, "MAX_QUANTITY")]
    [InlineData("BULL", "0.5001", "0.1", 9_998_000, "MAX_QUANTITY")]
    [InlineData("ESOT CALL PUT BULL BEAR FIXLEV LEV", "2", "2.5", 2_000_000, "MAX_VALUE")]
    [InlineData("INV-CP INV-CCP INV-NP", "3", "1", 3_333_333, "MAX_QUANTITY")]
    [InlineData("INV-NP", "0.9", "0.1", 10_000_000, "MAX_QUANTITY")]
    [InlineData("INV-NP", "1.0001", "0.1", 9_999_000, "MAX_QUANTITY")]
    [InlineData("INV-CP INV-CCP INV-NP", "2", "2.5", 4_000_000, "MAX_VALUE")]
    public void A_certificate_has_a_greatest_size(string types, string reference, string price, long most, string code)
    {
        foreach (string type in types.Split(' '))
        {
            using var venue = new TestVenue(files: Sample.OneCertificate(Number(reference), type));
            var member = venue.LogOn("MEMBER1");
            Assert.Equal(
                ["OK", code],
                [member.Order(Protected, Buy, most, price).Code(), member.Order(Protected, Buy, most + 1, price).Code()]
            );
        }
    }

    [Theory]
    [InlineData("", "0.5", 10_000_000, "MAX_QUANTITY")]
    [InlineData("", "1.25", 8_000_000, "MAX_VALUE")]
    [InlineData("700,", "1", 700, "MAX_QUANTITY")]
    [InlineData(",1000", "1.25", 800, "MAX_VALUE")]
    public void A_share_has_a_greatest_size(string own, string price, long most, string code)
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Instruments = $"isin,name,segment,reference_price,max_quantity,max_value\n{Aim},SAMPLE,aim,1,{own}",
            }
        );
        var member = venue.LogOn("MEMBER1");
        Assert.Equal(
            ["OK", code],
            [member.Order(Aim, Buy, most, price).Code(), member.Order(Aim, Buy, most + 1, price).Code()]
        );
    }

    [Fact]
    public void The_collars_are_those_that_the_venue_published()
    {
        var rows = File.ReadLines(Repository.Shared("cases/collars.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToList();
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            using var venue = new TestVenue(
                files: Sample.Venue with
                {
                    Instruments =
                        $"isin,name,segment,reference_price,collar_percent\n{Bcp},{row[0]},order-driven,{row[2]},{row[3]}",
                    Bands = $"isin,band,from\n{Bcp},{row[4]},{row[1]}",
                }
            );
            var view = venue.View(Bcp);
            Assert.Equal((Number(row[5]), Number(row[6])), (view.LowLimit, view.HighLimit));
            var member = venue.LogOn("MEMBER1");
            Assert.All([row[5], row[6]], price => Assert.Equal("OK", member.Order(Bcp, Buy, 1, price).Code()));
            Assert.All([Math.Ceiling(view.LowLimit) - 1, Math.Floor(view.HighLimit) + 1], price =>
                Assert.Equal("PRICE_COLLAR", member.Order(Bcp, Buy, 1, price).Code())
            );
        }
    }
}
