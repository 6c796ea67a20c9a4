using HiMtf.Engine.Recovery;

namespace HiMtf.Tests;

/// <summary>An archived segment that is copied back alone leaves a gap between itself and the rest.</summary>
public sealed class CopiedBackTests : IDisposable
{
    private readonly DataFolder _data = new();

    public CopiedBackTests()
    {
        var files = Sample.Venue with { Sessions = "comp_id,firm,role,tps\nMEMBER1,BANK1,member,0" };
        using var venue = new TestVenue(files: files, start: false) { SegmentBytes = 8_192 };
        venue.Start();
        var member = venue.LogOn("MEMBER1");
        for (int i = 0; i < 200; i++)
            member.Order(i % 4 < 2 ? Lajatico : Protected, i % 2 == 0 ? Buy : Sell, 1, i % 4 < 2 ? 49 : 100);
        member.LogOut();
        Snapshots.TakeNext(venue.Disk);
        _data.CopyFrom(venue.Disk);
    }

    public void Dispose() => _data.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task Export_has_its_rows_and_names_the_gap_and_archive_takes_it_again(int index)
    {
        string archive = _data.Temp["archive"];
        string segment = _data.Segments[index];
        var all = await OrdersAsync();
        await _data.RunAsync("archive", archive);
        int without = (await OrdersAsync()).Count;

        File.Copy(Path.Combine(archive, Path.GetFileName(segment)), segment);

        var some = await OrdersAsync();
        Assert.InRange(some.Count, without + 1, all.Count - 1);
        Assert.Equal(all.Intersect(some), some);
        foreach (string record in Exports.Names)
        {
            var (exitCode, _, error) = await _data.RunAsync("export", record);
            Assert.Equal(0, exitCode);
            error.Says("The journal from 2026-10-14T10:00", "has been archived");
        }

        Assert.Equal((0, "Moved 1 segments.\n", ""), await _data.RunAsync("archive", archive));
    }

    private async Task<List<string>> OrdersAsync()
    {
        var rows = Exports.Parse((await _data.RunAsync("export", "orders")).Output);
        return rows.ConvertAll(row => $"{row["event_id"]} {row["order_id"]} {row["event"]} {row["trading_phase"]}");
    }
}
