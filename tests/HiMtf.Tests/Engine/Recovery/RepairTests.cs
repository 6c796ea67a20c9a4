using HiMtf.Engine.Recovery;
using HiMtf.Harness;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public sealed class RepairTests : IDisposable
{
    private readonly TestVenue _venue = new(start: false) { SegmentBytes = 4_000 };
    private readonly List<Wire> _seen = [];

    private SimDisk Disk => _venue.Disk;

    private List<string> Segments => NumberedFiles.Segments.PositionsIn(Disk).ConvertAll(NumberedFiles.Segments.NameOf);

    public void Dispose() => _venue.Dispose();

    [Fact]
    public async Task A_flipped_byte_costs_what_repair_says_and_the_venue_trades_again()
    {
        using var data = new DataFolder();
        using (var gateway = await data.StartAsync())
        {
            await using var member = await gateway.LogOnAsync("MEMBER2");
            _seen.AddRange(await member.ReadAsync(Orders.Limit("kept", Protected, Buy, 10, 99)));
            _seen.AddRange(await member.ReadAsync(Orders.Limit("flipped", Protected, Buy, 2, 98)));
            _seen.AddRange(await member.ReadAsync(Orders.Limit("later", Protected, Sell, 3, 99)));
            await gateway.PostAsync("/api/firms/BANK1/suspend");
        }

        Assert.Equal(0, (await data.RunAsync("repair")).ExitCode);
        byte[] damaged = File.ReadAllBytes(data.Segments[0]);
        damaged[damaged.AsSpan().IndexOf("11=flipped"u8)] ^= 1;
        File.WriteAllBytes(data.Segments[0], damaged);
        Assert.Contains("himtf repair", (await data.FailToStartAsync()).Error, StringComparison.Ordinal);

        var (exitCode, list, _) = await data.RunAsync("repair");
        Assert.Equal(1, exitCode);
        Assert.Contains($"order 2 of MEMBER2, ClOrdID flipped: entered, buy 2 {Protected} at 98.00 (unchecked)", list);
        Assert.Contains($"trade 1: sell 3 {Protected} at 99.00, for order 3 of MEMBER2, ClOrdID later", list);
        Assert.Matches("change by admin: .*BANK1/suspend", list);

        // Each way there went a Logon, three of TestRequest or Heartbeat, and a Logout; 3 orders in, and 5 reports out.
        Assert.Contains("MEMBER2: nextIncoming goes back from 9 to 4, and nextOutgoing from 11 to 4", list);
        Assert.Contains("at least 2 orders and 1 trades", list);
        Assert.Equal(damaged, File.ReadAllBytes(data.Segments[0]));

        Assert.Equal(0, (await data.RunAsync("repair", "--apply")).ExitCode);
        Assert.Equal(damaged, File.ReadAllBytes(data.Segments[0] + ".set-aside"));
        await data.AssertVerifiesAndExportsAsync();
        using var restarted = await data.StartAsync();
        Assert.Equal(0, (await data.RunAsync("repair")).ExitCode);
        Assert.Contains("in use", (await data.RunAsync("repair", "--apply")).Error, StringComparison.Ordinal);

        await using var again = await DataFolder.LogOnAnewAsync(restarted, "MEMBER2");
        await again.ReadAsync();
        var reports = await again.ReadAsync(Orders.Limit("new", Protected, Sell, 20, 98));
        Assert.Equal(["10", "10"], reports.Select(report => report[32]).OfType<string>());
        AssertIdsAreNew(reports);
        await data.AssertVerifiesAndExportsAsync();
    }

    [Fact]
    public async Task A_damaged_folder_of_format_1_is_repaired()
    {
        using var data = new DataFolder();
        data.CopyFrom(Repository.PathOf("tests/HiMtf.Tests/Data/v1"));
        byte[] damaged = File.ReadAllBytes(data.Segments[^1]);
        damaged[FileHeader.Length + Frame.HeaderLength + 4] ^= 1;
        File.WriteAllBytes(data.Segments[^1], damaged);

        Assert.Contains($"trade 2: buy 4 {Protected}", (await data.RunAsync("repair", "--apply")).Output);
        await data.AssertVerifiesAndExportsAsync();
        (await data.StartAsync()).Dispose();
        await data.AssertVerifiesAndExportsAsync();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void After_damage_to_any_file_a_repair_gives_a_venue_that_uses_no_id_twice(bool hasSnapshots)
    {
        Trade(hasSnapshots);
        var files = Contents();
        foreach (string name in files.Keys.Where(name => files[name].Length > 0))
        {
            foreach (int offset in (int[])[7, FileHeader.Length + 9, 900, -1])
            {
                Restore(files);
                if (offset < 0)
                    Disk.Delete(name);
                else
                    Disk[name][Math.Min(offset, Disk[name].Count - 1)] ^= 0x40;
                RepairAndTrade();
            }
        }
    }

    [Theory]
    [InlineData("the newest snapshot")]
    [InlineData("an old segment")]
    [InlineData("the newest segment's header")]
    public void Some_damage_costs_no_order(string place)
    {
        Trade(hasSnapshots: true);
        string before = HashOfState();
        var (name, offset) = place switch
        {
            "the newest snapshot" => (NumberedFiles.Snapshots.NameOf(Snapshots.Latest(Disk)), 500),
            "an old segment" => (Segments[1], 500),
            _ => (Segments[^1], 6),
        };
        Disk[name][offset] ^= 1;

        Assert.Contains("No order, trade or sequence number is lost.", RepairAndCheckNothingIsDeleted());
        Assert.Equal(before, HashOfState());
        Verifier.Run(Disk);
    }

    [Fact]
    public void A_repair_that_is_interrupted_anywhere_leaves_the_folder_refused_or_repaired()
    {
        Trade(hasSnapshots: false);
        Disk[Segments[^2]][900] ^= 1;
        var files = Contents();
        for (int changes = 0; ; changes++)
        {
            Restore(files);
            int changesLeft = changes;
            Disk.BeforeChange = _ => DiskFault.ThrowIf(changesLeft-- <= 0);
            var fault = Record.Exception(RepairAndCheckNothingIsDeleted);
            Disk.BeforeChange = null;
            if (fault is null)
                break;
            Assert.IsType<IOException>(fault);
            Disk.LosePower(new Random(changes));

            if (Record.Exception(HashOfState) is JournalException)
                RepairAndCheckNothingIsDeleted();
            Assert.Contains(Contents().Values, bytes => bytes.SequenceEqual(files[Segments[^1]]));
            StartAndTrade();
        }
    }

    [Fact]
    public void A_second_repair_passes_the_ids_of_a_first_that_it_has_lost()
    {
        Trade(hasSnapshots: false);
        Disk[Segments[^2]][900] ^= 1;
        _seen.AddRange(RepairAndTrade());
        Segments.Skip(2).ToList().ForEach(Disk.Delete);
        RepairAndTrade();
    }

    [Fact]
    public void A_frame_that_passes_its_check_and_makes_no_sense_is_cut_off()
    {
        Trade(hasSnapshots: false);
        var file = Disk[Segments[2]];
        long start = NumberedFiles.Segments.PositionsIn(Disk)[2];
        byte[] frame = [.. file.Slice(FileHeader.Length, Frame.LengthAt([.. file.Skip(FileHeader.Length)], start))];
        frame[Frame.HeaderLength + 2] = 0xFF;
        Frame.Seal(frame, followsCommit: true);
        Disk.OpenToWrite(Segments[2]).Write(frame, FileHeader.Length);

        Assert.Contains($"The last sound batch ends at position {start}.", RepairAndCheckNothingIsDeleted());
        StartAndTrade();
    }

    [Fact]
    public void A_file_of_a_later_release_is_not_taken_for_damage()
    {
        Trade(hasSnapshots: true);
        long position = Snapshots.Latest(Disk);
        FileHeader.Write(Disk.OpenToWrite(NumberedFiles.Snapshots.NameOf(position)), 'S', position, version: 99);
        Assert.Contains("is in format 99", Assert.Throws<JournalException>(() => new RepairPlan(Disk)).Message);
    }

    private void Trade(bool hasSnapshots)
    {
        _venue.Start();
        var member = _venue.LogOn("MEMBER2");
        for (int i = 0; i < 40; i++)
        {
            _seen.AddRange(member.Order(Protected, i % 2 == 0 ? Buy : Sell, 1, 100));
            if (hasSnapshots && i is 15 or 30)
                Snapshots.TakeNext(Disk);
        }

        _venue.Crash();
        _venue.Dispose();
    }

    private List<Wire> RepairAndTrade()
    {
        RepairAndCheckNothingIsDeleted();
        return StartAndTrade();
    }

    private List<Wire> StartAndTrade()
    {
        Verifier.Run(Disk);
        _venue.Start();
        var member = _venue.LogOn("MEMBER1");
        List<Wire> reports = [.. member.Order(Bull, Buy, 1, 2), .. member.Order(Bull, Sell, 1, 2)];
        _venue.Dispose();
        reports.Are("150=0", "150=0", "150=F", "150=F");
        AssertIdsAreNew(reports);
        Verifier.Run(Disk);
        return reports;
    }

    private string RepairAndCheckNothingIsDeleted()
    {
        var before = Contents();
        using var plan = new RepairPlan(Disk);
        var text = new StringWriter();
        long lastId = RepairReport.Write(Disk, plan, text.WriteLine);
        Repair.Apply(Disk, plan, lastId, () => Sample.Venue.Load().Rulebook);

        var after = Contents().Values;
        foreach (var (name, bytes) in before.Where(file => Path.GetExtension(file.Key) is ".journal" or ".snapshot"))
            Assert.True(after.Any(kept => kept.AsSpan().StartsWith(bytes.AsSpan().TrimEnd((byte)0))), name);
        return text.ToString();
    }

    private void AssertIdsAreNew(List<Wire> reports)
    {
        var acknowledgements = reports.Where(report => report[150] == "0");
        Assert.Empty(acknowledgements.Select(report => report[37]).Intersect(_seen.Select(report => report[37])));
        foreach (int tag in (int[])[17, 527])
            Assert.Empty(reports.SelectMany(report => report.All(tag)).Intersect(_seen.Select(report => report[tag])));
    }

    private string HashOfState()
    {
        using var state = Restart.Recover(Disk, out _);
        return Snapshots.HashOf(state);
    }

    private Dictionary<string, byte[]> Contents() =>
        Disk.List().ToDictionary(name => name, name => Disk[name].ToArray());

    private void Restore(Dictionary<string, byte[]> files)
    {
        Disk.List().ToList().ForEach(Disk.Delete);
        foreach (var (name, bytes) in files)
            Disk.OpenToWrite(name).Write(bytes, 0);
        Disk.Remount();
    }
}
