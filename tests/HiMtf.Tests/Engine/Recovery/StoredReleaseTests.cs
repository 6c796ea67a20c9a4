using HiMtf.Engine.Recovery;
using HiMtf.Harness;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>
/// Each folder under Data/releases was written by that release's own program, and must never be written again. Beside
/// its data it has what that program exported, and the reports that MEMBER2 got from it.
/// </summary>
public class StoredReleaseTests
{
    private const string Friday = "2026-10-16T10:00:00";
    private const string FirstRelease = "1.0.0";
    private const string BitEqShare = "XS0000000140";

    private static readonly string _releases = Repository.PathOf("tests/HiMtf.Tests/Data/releases");
    private static readonly string[] _storedRecords = ["orders", "trades", "otr"];

    // A resend has its own length, times, flag and checksum.
    private static readonly int[] _tagsOfTheSending = [9, 10, 43, 52, 122];

    public static TheoryData<string> Releases => [.. Directory.GetDirectories(_releases).Select(Path.GetFileName)];

    public static MatrixTheoryData<string, bool> Starts => new(Releases.Select(row => row.Data), [false, true]);

    public static MatrixTheoryData<string, bool> LaterStarts =>
        new(Releases.Select(row => row.Data).Where(release => release != FirstRelease), [false, true]);

    [Theory]
    [MemberData(nameof(Releases))]
    public async Task A_release_s_folder_verifies_and_gives_the_records_that_it_gave(string release)
    {
        using var data = new DataFolder(path: Path.Combine(_releases, release, "data"));
        await data.AssertVerifiesAndExportsAsync();
        foreach (string record in _storedRecords)
        {
            string stored = File.ReadAllText(Path.Combine(_releases, release, $"{record}.csv"));
            string exported = (await data.RunAsync("export", record)).Output;
            if (release == FirstRelease && record == "orders")
                AssertSameButForCorrections(stored, exported);
            else
                Assert.Equal(stored, exported, ignoreLineEndingDifferences: true);
        }

        string messages = (await data.RunAsync("export", "messages")).Output;
        Assert.All(ReportsOf(release), report => Assert.Contains($"|17={report[17]}|", messages));
    }

    [Theory]
    [MemberData(nameof(Starts))]
    public async Task A_release_s_folder_opens_whole_trades_on_restarts_and_resends(string release, bool fromSnapshot)
    {
        using var venue = new TestVenue(Friday, disk: Load(release, fromSnapshot));
        var one = LogOnInSequence(venue, "MEMBER1", out var logon);
        one.Ask("2", $"7={logon.SeqNum - 1}|16={logon.SeqNum - 1}|").Are("11=cert|150=F|32=4|14=5|43=Y");
        one.Ask("D", $"11=aim|{TestMember.Names(Aim)}54=1|60={one.Now}|38=500|40=2|44=3|").Are("150=8|103=6");

        var two = LogOnInSequence(venue, "MEMBER2", out _);
        Assert.Equal("HALTED", two.Order(Bull, Buy, 1, 2).Code());
        var fills = two.Order(Protected, Sell, 6, 98.5m).Where(report => report[150] == "F");
        fills.Are("31=99|32=5", "31=98.5|32=1");

        venue.Crash(Friday);
        Snapshots.TakeNext(venue.Disk);
        venue.Crash(Friday);
        two.Connect().LogOn();
        var reports = ReportsOf(release);
        var resent = two.Ask("2", $"7=1|16={reports[^1].SeqNum}|").Where(message => message.Type == "8");
        Assert.Equal(reports.Select(Content), resent.Select(Content));

        one.Connect().LogOn();
        one.Cancel("aim", Aim, Sell).Are("150=4|14=500");
        venue.MoveTo("2026-10-16T13:00:00");
        one.Read().Are("11=share|150=F|31=49|32=5");
        Assert.Contains(venue.Connect("DROPCOPY1").LogOn("141=Y|"), copy => copy.Show(11, 150) == "11=share|150=0");

        using var data = new DataFolder();
        data.CopyFrom(venue.Disk);
        await data.AssertVerifiesAndExportsAsync();
    }

    [Theory]
    [MemberData(nameof(Starts))]
    public void A_risk_limit_counts_the_orders_that_a_release_stored(string release, bool fromSnapshot)
    {
        var files = Sample.Venue with { RiskLimits = "firm,max_open_value\nBANK1,1000000" };
        using var venue = new TestVenue(Friday, files, disk: Load(release, fromSnapshot));
        var member = LogOnInSequence(venue, "MEMBER1", out _);
        var live = member.Ask("AF", "584=all|585=7|").FindAll(report => report.Type == "8");
        decimal open = live.Sum(report => Number(report[44]) * Number(report[151]));
        Assert.True(open > 0);

        string text = member.Order(Protected, Buy, 10_100, 99.5m).Find(message => message.Type == "8")[58];

        Assert.Contains($" and {open:0.##} is used", text);
    }

    [Theory]
    [MemberData(nameof(LaterStarts))]
    public async Task A_stored_limit_and_segment_halt_still_hold_and_keep_their_reasons(
        string release,
        bool fromSnapshot
    )
    {
        var files = Sample.Venue with
        {
            Instruments = $"{Sample.Venue.Instruments}\n{BitEqShare},SAMPLE BIT EQ,bit-eq,62,1,,,,,",
            Bands = $"{Sample.Venue.Bands}\n{BitEqShare},D,2019-02-04",
        };
        using var venue = new TestVenue(Friday, files, disk: Load(release, fromSnapshot));
        var two = LogOnInSequence(venue, "MEMBER2", out _);

        Assert.Equal("HALTED", two.Order(BitEqShare, Buy, 1, 62).Code());
        string text = two.Order(Protected, Buy, 10_100, 99.5m).Find(message => message.Type == "8")[58];
        Assert.Contains("max_open_value", text);

        using var data = new DataFolder();
        data.CopyFrom(venue.Disk);
        string audit = (await data.RunAsync("export", "audit")).Output;
        Assert.Contains("new credit line", audit);
        Assert.Contains("prices in doubt", audit);
    }

    [Fact]
    public void A_start_leaves_segments_of_format_1_as_they_are_and_goes_on_in_a_new_one()
    {
        var disk = Load(FirstRelease, hasSnapshots: true);
        int stored = NumberedFiles.Segments.PositionsIn(disk).Count;
        using var venue = new TestVenue(Friday, disk: disk);
        var versions = NumberedFiles
            .Segments.PositionsIn(disk)
            .Select(start => disk[NumberedFiles.Segments.NameOf(start)][6]);
        Assert.Equal([.. Enumerable.Repeat<byte>(1, stored), 3], versions);
    }

    /// <summary>HIMTF_RELEASE names the new folder, and HIMTF_EXECUTABLE the program if it is not this build.</summary>
    [Fact(Explicit = true)]
    [Trait("Category", "Trial")]
    public async Task Store_a_release()
    {
        string release = Environment.GetEnvironmentVariable("HIMTF_RELEASE");
        Assert.SkipWhen(release is null, "HIMTF_RELEASE names no release to store.");
        string target = Path.Combine(_releases, release);
        Assert.False(Directory.Exists(target), $"{target} is there already.");

        using var data = new DataFolder("""{ "segmentMb": 1 }""");
        var reports = await TradeForThreeDaysAsync(data);
        Assert.Equal(0, (await data.RunAsync("snapshot")).ExitCode);
        Assert.Equal(3, data.Segments.Count);

        Directory.CreateDirectory(target);
        File.WriteAllLines(Path.Combine(target, "reports.txt"), reports.Select(report => $"{report}"));
        foreach (string record in _storedRecords)
            File.WriteAllText(Path.Combine(target, $"{record}.csv"), (await data.RunAsync("export", record)).Output);
        Directory.CreateDirectory(Path.Combine(target, "api"));
        foreach (string package in (string[])["HiMtf.Fix", "HiMtf.Market"])
            File.WriteAllText(Path.Combine(target, "api", $"{package}.txt"), PublicApiTests.ApiOf(package));
        File.Delete(Path.Combine(data.Path, "lock"));
        using var stored = new DataFolder(path: Path.Combine(target, "data"));
        stored.CopyFrom(data.Path);
    }

    // The first release's order record had fewer columns, and four of them were wrong in some rows.
    private static void AssertSameButForCorrections(string stored, string exported)
    {
        var (oldRows, newRows) = (Exports.Parse(stored), Exports.Parse(exported));
        Assert.StartsWith($"{string.Join(',', oldRows[0].Keys)},", exported, StringComparison.Ordinal);
        Assert.Equal(oldRows.Count, newRows.Count);
        foreach (var (old, now) in oldRows.Zip(newRows))
        {
            if (old["validity_period"] == "DAVY")
                old["validity_date_time"] = $"{old["date_of_receipt"]}T21:59:59.999999Z";
            if (old["order_restriction"] == "VFAR")
            {
                old["validity_period"] = "GTSV";
                old["validity_date_time"] = "2026-10-16T10:00:00.000000Z";
                old["trading_phase"] = "order-entry";
            }

            if (old["event"] == "EXPI")
                old["trading_phase"] = "closed";
            if (old["event"] == "REMO")
                old["order_id"] = $"R{now["event_id"]}";
            Assert.Equal(old.Values, old.Keys.Select(column => now[column]));
        }
    }

    private static async Task<List<Wire>> TradeForThreeDaysAsync(DataFolder data)
    {
        using var gateway = await data.StartAsync();
        await using var one = await gateway.LogOnAsync("MEMBER1");
        await using var two = await gateway.LogOnAsync("MEMBER2");
        await using var specialist = await gateway.LogOnAsync("SPECIALIST1");
        List<Wire> received = [];

        await one.ReadAsync(Orders.Limit("share", Lajatico, Buy, 5, 49));
        await one.ReadAsync(Orders.Limit("aim", Aim, Sell, 1_000, 3.01m).Until(new DateOnly(2026, 10, 23)));
        await AskAsync(Orders.Limit("share", Lajatico, Sell, 5, 49));
        await AskAsync(Orders.Limit("aim", Aim, Buy, 500, 3.01m));
        await AskAsync(Orders.Limit("off-tick", Lajatico, Sell, 5, 49.01m));
        await AskAsync(Orders.Limit("expires", Protected, Buy, 1, 99));
        await gateway.MoveToAsync("2026-10-15T10:00:00");
        await FillSegmentAsync(one, data);

        await gateway.MoveToAsync(Friday);
        await specialist.ReadAsync(Orders.Quote("quote", Protected, 100, 98.5m, 100.5m));
        await one.ReadAsync(Orders.Limit("cert", Protected, Buy, 10, 99));
        await AskAsync(Orders.Limit("first", Protected, Sell, 2, 100));
        await AskAsync(Orders.Replace("second", "first", Protected, Sell, 1, 99));
        await gateway.PostAsync($"/api/instruments/{Bull}/halt");
        await gateway.PostAsync("/api/segments/bit-eq/halt", new { reason = "prices in doubt" });
        var limits = new { max_open_value = 1_000_000, reason = "new credit line" };
        await gateway.PostAsync("/api/firms/BANK2/risk/limits", limits);
        await FillSegmentAsync(one, data);

        // This much is after the last snapshot. The fill waits for MEMBER1, and the process is killed.
        await one.LogOutAsync();
        await AskAsync(Orders.Limit("third", Protected, Sell, 4, 99));
        await gateway.SignalAsync("KILL");
        await gateway.ExitAsync();
        return received.FindAll(message => message.Type == "8");

        async Task AskAsync(QuickFix.Message request) => received.AddRange(await two.ReadAsync(request));
    }

    // A segment that holds a change of day ends at 64 KiB, which TestRequests reach without changing the market.
    private static async Task FillSegmentAsync(Member member, DataFolder data)
    {
        int before = data.Segments.Count;
        while (data.Segments.Count == before)
            await member.DrainAsync();
    }

    private static SimDisk Load(string release, bool hasSnapshots)
    {
        var disk = new SimDisk();
        foreach (var file in new DirectoryInfo(Path.Combine(_releases, release, "data")).GetFiles())
        {
            if (hasSnapshots || file.Extension != ".snapshot")
                disk.OpenToWrite(file.Name).Write(File.ReadAllBytes(file.FullName), 0);
        }

        Assert.Equal(hasSnapshots, Snapshots.Latest(disk) > 0);
        return disk;
    }

    private static TestMember LogOnInSequence(TestVenue venue, string compId, out Wire logon)
    {
        var member = venue.Connect(compId);
        ushort session = venue.State.Market.Registry.FindSession(compId).Index;
        member.NextSeqNum = (int)venue.State.LedgerOf(session).Numbers.NextIncoming;
        logon = Assert.Single(member.LogOn());
        return member;
    }

    private static List<Wire> ReportsOf(string release) =>
        [.. File.ReadAllLines(Path.Combine(_releases, release, "reports.txt")).Select(line => new Wire(line))];

    // QuickFIX/n has put the stored fields in its own order.
    private static string Content(Wire report) =>
        string.Join('|', report.Without(_tagsOfTheSending).Split('|').Order());
}
