using HiMtf.Engine.Recovery;
using HiMtf.Market.Commands;

namespace HiMtf.Tests;

/// <summary>
/// Made-up folders that the release of format 1 wrote, and could then not use or would get wrong. They must never be
/// written again. Each has the sample venue and starts at 10:00 on the Wednesday.
/// </summary>
public class Format1CorrectionTests
{
    // MEMBER1 entered and cancelled "o1", good till noon UTC. The certificate became a share, and MEMBER1 asked for
    // the order's status.
    [Fact]
    public void A_status_with_the_expiry_of_another_segment_is_resent_and_exported()
    {
        using var venue = new TestVenue(disk: Load("v1-status"));
        var member = venue.Connect("MEMBER1");
        member.NextSeqNum = 5;
        member.LogOn();
        member.Ask("2", "7=4|16=4|").Are("150=I|11=o2|126=20261014-12:00:00.000");
        AssertWhole(venue);
    }

    // MEMBER1 bought 10, and MEMBER2 bought 5 twice. MEMBER1 moved to BANK2, and its trade was cancelled. The snapshot
    // follows that.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_trade_that_came_off_the_wrong_firm_does_not_stop_the_close(bool hasSnapshot)
    {
        using var venue = new TestVenue(disk: Load("v1-ratio", hasSnapshot));
        Assert.Equal(3, Exports.Rows(venue.Disk, "otr", "firm").Count);
        venue.MoveTo("2026-10-15T10:00:00");
        venue.Crash();
        Assert.Equal("cancelled BANK1", Exports.Rows(venue.Disk, "trades", "event", "buyer")[^1]);
        AssertWhole(venue);
    }

    // It ran on real time, and was started once with the clock an hour slow. It ends at 10:00 with the market at 11:00.
    [Fact]
    public void An_offset_that_nobody_asked_for_is_dropped()
    {
        using var venue = new TestVenue(marketTime: null, disk: Load("v1-offset"));
        venue.LogOn("MEMBER2").Order(Protected, Buy, 1, 99).Are("150=0|60=20261014-08:00:00.000");
        AssertWhole(venue);
    }

    // A buy of 10 at 120 was waiting for the RFE of a 99/101 quote. A halt put it in the book, and so crossed that.
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_book_that_a_halt_left_crossed_trades_at_the_price_of_the_quote(bool hasSnapshot)
    {
        using var venue = new TestVenue(disk: Load("v1-halted", hasSnapshot));
        venue.Execute(new HaltInstrument(Protected, false));
        Assert.Equal(["101 buy"], Exports.Rows(venue.Disk, "trades", "price", "aggressor"));
        AssertWhole(venue);
    }

    private static void AssertWhole(TestVenue venue)
    {
        Assert.True(Verifier.Run(venue.Disk).OlderBytes > 0);
        Assert.All(Exports.Names, record => Exports.TextOf(venue.Disk, record));
        Assert.DoesNotContain(venue.Alerts, alert => alert.StartsWith("session-", StringComparison.Ordinal));
    }

    private static SimDisk Load(string name, bool hasSnapshot = true)
    {
        var disk = new SimDisk();
        foreach (
            string path in Directory.GetFiles(
                Repository.PathOf($"tests/HiMtf.Tests/Data/{name}"),
                hasSnapshot ? "*" : "*.journal"
            )
        )
        {
            using var file = disk.OpenToWrite(Path.GetFileName(path));
            file.Write(File.ReadAllBytes(path), 0);
        }

        return disk;
    }
}
