namespace HiMtf.Tests;

/// <summary>
/// Both sides of every boundary in the tick tables. The expected values are typed from the venue's documents.
/// </summary>
public class TickTableTests
{
    private const string ShareTicks = """
        0 0.0005 0.0002 0.0001 0.0001 0.0001 0.0001
        0.1 0.001 0.0005 0.0002 0.0001 0.0001 0.0001
        0.2 0.002 0.001 0.0005 0.0002 0.0001 0.0001
        0.5 0.005 0.002 0.001 0.0005 0.0002 0.0001
        1 0.01 0.005 0.002 0.001 0.0005 0.0002
        2 0.02 0.01 0.005 0.002 0.001 0.0005
        5 0.05 0.02 0.01 0.005 0.002 0.001
        10 0.1 0.05 0.02 0.01 0.005 0.002
        20 0.2 0.1 0.05 0.02 0.01 0.005
        50 0.5 0.2 0.1 0.05 0.02 0.01
        100 1 0.5 0.2 0.1 0.05 0.02
        200 2 1 0.5 0.2 0.1 0.05
        500 5 2 1 0.5 0.2 0.1
        1000 10 5 2 1 0.5 0.2
        2000 20 10 5 2 1 0.5
        5000 50 20 10 5 2 1
        10000 100 50 20 10 5 2
        20000 200 100 50 20 10 5
        50000 500 200 100 50 20 10
        """;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void A_share_range_includes_its_lower_bound(int band)
    {
        using var venue = new TestVenue(
            files: Sample.Venue with
            {
                Instruments = $"isin,name,segment,reference_price,collar_percent\n{Aim},SAMPLE,aim,50000,100",
                Bands = $"isin,band,from\n{Aim},{"ABCDEF"[band - 1]},2019-02-04",
            }
        );
        var member = venue.LogOn("MEMBER1");
        decimal[][] rows = [.. ShareTicks.Split('\n').Select(row => row.Split(' ').Select(Number).ToArray())];
        Assert.Equal(19, rows.Length);
        foreach (var (lower, upper) in rows.Zip(rows.Skip(1)))
        {
            var (bound, below, above) = (upper[0], lower[band], upper[band]);
            (decimal Price, bool IsValid)[] cases =
            [
                (bound, true),
                (bound - below, true),
                (bound + above, true),
                (bound - (below / 2), false),
                (bound + (above / 2), false),
                (bound + below, below == above),
            ];
            Assert.All(cases, c => Assert.Equal(c.IsValid ? "OK" : "TICK", member.Order(Aim, Buy, 1, c.Price).Code()));
        }
    }

    [Theory]
    [InlineData("0.005", "0.0049 0.005 0.0055", "0.00495 0.0051 0.0054 0")]
    [InlineData("0.10", "0.0995 0.10 0.101", "0.0999 0.1001 0.1005")]
    [InlineData("1", "0.999 1 1.005", "0.9995 1.0001 1.001")]
    [InlineData("3", "2.995 3 3.01", "2.999 3.0001 3.005 -3")]
    public void A_certificate_tick_row_includes_its_upper_bound(string bound, string valid, string invalid)
    {
        using var venue = new TestVenue(files: Sample.OneCertificate(Number(bound)));
        var member = venue.LogOn("MEMBER1");
        Assert.All(valid.Split(' '), price => Assert.Equal("OK", member.Order(Protected, Buy, 1, price).Code()));
        Assert.All(invalid.Split(' '), price => Assert.Equal("TICK", member.Order(Protected, Buy, 1, price).Code()));
    }
}
