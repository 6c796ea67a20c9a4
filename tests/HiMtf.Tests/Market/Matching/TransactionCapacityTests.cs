namespace HiMtf.Tests;

/// <summary>
/// Both sides of every boundary in the Hi-Cert guide's tables of capacity, with the values typed from the guide.
/// </summary>
public class TransactionCapacityTests
{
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
