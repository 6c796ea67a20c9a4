using HiMtf.Engine.Recovery;
using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>A journal that has lost its end looks whole, unless something else remembers it.</summary>
public class LostFileTests
{
    [Fact]
    public async Task Without_its_newest_segment_a_folder_is_refused_by_a_start_by_verify_and_by_every_export()
    {
        using var data = new DataFolder("""{ "segmentMb": 1, "durability": "os" }""");
        using (var gateway = await data.StartAsync())
        {
            await using var member = await gateway.LogOnAsync("MEMBER2");
            Assert.Equal(6_000, (await DataFolder.BuyAsync(member, "o", 6_000)).Count);
        }

        string newest = data.Segments[^1];
        File.Delete(newest);
        File.Delete(Path.ChangeExtension(newest, ".snapshot"));
        Assert.NotEmpty(data.Segments);

        var (exitCode, error) = await data.FailToStartAsync();
        Assert.Equal(2, exitCode);
        Assert.StartsWith($"{newest} is missing", error, StringComparison.Ordinal);
        Assert.Equal(1, (await data.RunAsync("verify")).ExitCode);
        foreach (string record in Exports.Names)
            Assert.Equal(2, (await data.RunAsync("export", record)).ExitCode);
    }

    [Theory]
    [InlineData("every segment")]
    [InlineData("the snapshot's segment")]
    [InlineData("the end of the newest segment")]
    [InlineData("the end of the snapshot")]
    public async Task Verify_and_export_refuse_what_a_start_refuses(string lost)
    {
        using var venue = new TestVenue(start: false) { SegmentBytes = 6_000 };
        venue.Start();
        var member = venue.LogOn("MEMBER2");
        for (int i = 0; i < 40; i++)
            member.Order(Protected, Buy, 1, 99);
        venue.Crash();
        long position = Snapshots.TakeNext(venue.Disk);
        string segment = NumberedFiles.Segments.NameOf(position);
        switch (lost)
        {
            case "every segment":
                venue.Disk.List().Where(name => name.Contains('.')).ToList().ForEach(venue.Disk.Delete);
                break;
            case "the snapshot's segment":
                // As in format 1, which has no marker.
                NewestMarker.Remove(venue.Disk);
                venue.Disk.Delete(segment);
                break;
            case "the end of the newest segment":
                venue.Disk.OpenToWrite(segment).Truncate(FileHeader.Length);
                break;
            default:
                venue.Disk.OpenToWrite(NumberedFiles.Snapshots.NameOf(position)).Truncate(1_000);
                break;
        }

        using var data = new DataFolder();
        data.CopyFrom(venue.Disk);
        Assert.Throws<JournalException>(() => Restart.Recover(venue.Disk, out _));
        Assert.Equal(1, (await data.RunAsync("verify")).ExitCode);
        Assert.Equal(2, (await data.RunAsync("export", "orders")).ExitCode);
    }

    [Fact]
    public void A_backup_that_is_killed_half_way_is_refused()
    {
        using var venue = new TestVenue(start: false) { SegmentBytes = 2_000 };
        venue.Start();
        var member = venue.LogOn("MEMBER2");
        for (int i = 0; i < 20; i++)
            member.Order(Protected, Buy, 1, 99);

        var copy = new SimDisk();
        int looks = 0;
        copy.BeforeChange = change =>
        {
            if (change != "create" || NumberedFiles.Segments.PositionsIn(copy).Count == 0)
                return;
            Assert.Throws<JournalException>(() => JournalCheck.FindEnd(copy, 0));
            looks++;
        };
        Assert.Equal(Backup.Copy(venue.Disk, copy), JournalCheck.FindEnd(copy, 0).Position);
        Assert.InRange(looks, 2, 20);
    }
}
