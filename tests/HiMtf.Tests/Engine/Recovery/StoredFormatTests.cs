using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>
/// Data/v1 is a made-up venue's folder in format 1, and must never be written again. On Wednesday MEMBER1 sent "cert"
/// (buy 10 at 99), "share" (buy 5 at 49, for the auction) and "aim" (sell 1,000 at 3.01), and the specialist quoted
/// 98.50 to 100.50. MEMBER2 bought 500 of "aim", and the snapshot was made. MEMBER1 then went away, and MEMBER2 sold it
/// 4 of "cert".
/// </summary>
public class StoredFormatTests
{
    private static readonly DiskFolder _stored = new(Repository.PathOf("tests/HiMtf.Tests/Data/v1"));

    [Theory]
    [InlineData(".snapshot")]
    [InlineData(".journal")]
    public void A_folder_of_format_1_opens_whole(string startFrom)
    {
        Assert.Contains(_stored.List(), name => name.EndsWith(startFrom, StringComparison.Ordinal));
        var disk = new SimDisk();
        foreach (
            string name in _stored
                .List()
                .Where(name =>
                    name.EndsWith(".journal", StringComparison.Ordinal)
                    || name.EndsWith(startFrom, StringComparison.Ordinal)
                )
        )
        {
            using var file = disk.OpenToWrite(name);
            file.Write(File.ReadAllBytes(_stored.PathOf(name)), 0);
        }

        using var venue = new TestVenue(disk: disk);
        var one = venue.Connect("MEMBER1");
        one.NextSeqNum = 5;
        one.LogOn().Are("35=A|34=7");
        one.Ask("2", "7=2|16=6|")
            .Are("11=cert|150=0", "11=share|150=0", "11=aim|150=0", "11=aim|150=F|32=500", "11=cert|150=F|32=4|43=Y");
        one.Ask("D", $"11=aim|{TestMember.Names(Aim)}54=1|60={one.Now}|38=500|40=2|44=3|").Are("150=8|103=6");

        var two = venue.LogOn("MEMBER2");
        Assert.Equal(
            [("99", "6"), ("98.5", "1")],
            two.Order(Protected, Sell, 7, 98.5m)
                .Where(report => report[150] == "F")
                .Select(report => (report[31], report[32]))
        );
        two.Order(Lajatico, Sell, 5, 49);
        one.Read();
        one.Cancel("aim", Aim, Sell).Are("150=4|14=500");
        venue.MoveTo("2026-10-16T13:00:00");
        one.Read().Are("11=share|150=F|31=49|32=5");
    }

    [Fact]
    public async Task Its_records_can_still_be_exported()
    {
        var (exitCode, output, _) = await GatewayProcess.RunAsync("export", "trades", "--data", _stored.PathOf(""));
        Assert.Equal((0, 3), (exitCode, output.Trim().Split('\n').Length));
    }
}
