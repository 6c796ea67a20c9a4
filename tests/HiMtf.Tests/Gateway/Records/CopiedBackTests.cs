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
        member.Order(Bcp, Buy, 1, 21.8);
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
        string segment = _data.Segments[index];
        var all = await OrdersAsync();
        await ArchiveAndLoseAsync();
        int without = (await OrdersAsync()).Count;
        File.Copy(Path.Combine(_data.Temp["moved"], Path.GetFileName(segment)), segment);

        var some = await OrdersAsync();
        Assert.InRange(some.Count, without + 1, all.Count - 1);
        Assert.Equal(all.Intersect(some), some);
        foreach (string record in Exports.Names)
        {
            var (exitCode, _, error) = await _data.RunAsync("export", record);
            Assert.Equal(1, exitCode);
            error.Says("The journal from 2026-10-14T10:00", "has been archived", ".journal");
        }

        Assert.Equal((0, "Moved 1 segments.\n", ""), await _data.RunAsync("archive", _data.Temp["moved"]));
    }

    [Fact]
    public async Task A_history_with_a_gap_says_so_and_is_made_whole_once_the_archive_is_named()
    {
        string all = (await _data.RunAsync("export", "orders")).Output;
        await ArchiveAndLoseAsync();

        var (exitCode, _, error) = await _data.RunAsync("history");
        Assert.Equal(1, exitCode);
        error.Says("The journal before 2026-10-14T10:00", "--archive");
        Assert.Equal(1, (await _data.RunAsync("export", "orders", "--date", "2026-10-14")).ExitCode);
        Assert.Equal(0, (await _data.RunAsync("export", "orders", "--date", "2026-10-15")).ExitCode);

        (await _data.RunAsync("history", "--archive", _data.Config)).Error.Says("holds no segment");
        Assert.Equal(0, (await _data.RunAsync("history", "--archive", _data.Temp["moved"])).ExitCode);
        Directory.Delete(_data.Temp["moved"], recursive: true);
        Assert.Equal((0, all, ""), await _data.RunAsync("export", "orders"));
    }

    [Fact]
    public async Task Orders_that_came_in_a_gap_and_still_rest_are_found()
    {
        await ArchiveAndLoseAsync();
        using var gateway = await _data.StartAsync();
        string found = await gateway.Admin.GetStringAsync("/api/orders?clOrdId=o1");
        found.Says("\"status\":\"new\"");
        (await gateway.Admin.GetStringAsync("/api/orders/today")).Says("has been archived");
    }

    /// <summary>
    /// Leaves the folder as an earlier release's archive did: with no history, and no way to the rest.
    /// </summary>
    private async Task ArchiveAndLoseAsync()
    {
        await _data.RunAsync("archive", _data.Temp["archive"]);
        Directory.Move(_data.Temp["archive"], _data.Temp["moved"]);
        Array.ForEach(Directory.GetFiles(_data.Path, "history*"), File.Delete);
    }

    private async Task<List<string>> OrdersAsync()
    {
        var rows = Exports.Parse((await _data.RunAsync("export", "orders")).Output);
        return rows.ConvertAll(row => $"{row["event_id"]} {row["order_id"]} {row["event"]} {row["trading_phase"]}");
    }
}
