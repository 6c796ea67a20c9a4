using System.Diagnostics;
using HiMtf.Gateway.History;
using HiMtf.Harness;
using HiMtf.Journal.Storage;
using Microsoft.Data.Sqlite;

namespace HiMtf.Tests;

/// <summary>Whatever befalls the store, the exports are those that the journal gives.</summary>
public sealed class StoreTests : IDisposable
{
    private readonly DataFolder _data = new();

    private DiskFolder Folder => new(_data.Path);

    public void Dispose() => _data.Dispose();

    [Theory]
    [MemberData(nameof(StoredReleaseTests.Releases), MemberType = typeof(StoredReleaseTests))]
    public async Task A_release_s_folder_exports_the_same_from_its_history(string release)
    {
        _data.CopyFrom(Repository.PathOf($"tests/HiMtf.Tests/Data/releases/{release}/data"));
        var fromJournal = await ExportsAsync();

        (await _data.RunAsync("history")).Output.Says("The history reaches 2026-10-1");
        Assert.Equal(fromJournal, await ExportsAsync());

        // With the first segments gone, only the history can have given the rows.
        _data.Segments.SkipLast(1).ToList().ForEach(File.Delete);
        Assert.Equal(fromJournal["orders"], (await _data.RunAsync("export", "orders")).Output);
        Assert.Equal(fromJournal["events"], (await _data.RunAsync("export", "events")).Output);
    }

    [Fact]
    public async Task A_kill_at_any_step_leaves_the_store_right()
    {
        Trade(orders: 1_500, "a");
        var fromJournal = await ExportsAsync();
        long end = HistoryFiller.CommittedIn(Folder);
        var random = new Random(1);

        // The child takes a step for each line, so it is at work on another when it is killed.
        for (long reached = 0; reached < end; )
        {
            var command = GatewayProcess.Command("history", "--data", _data.Path, ChildProcess.Flag);
            command.RedirectStandardInput = true;
            using var child = Process.Start(command);
            await child.StandardInput.WriteAsync(string.Concat(Enumerable.Repeat($"{end}\n", 100)));
            for (int steps = random.Next(2, 12); steps > 0; steps--)
                reached = (long)Number(await child.StandardOutput.ReadLineAsync());
            Thread.SpinWait(random.Next(200_000));
            child.Kill();
            await child.WaitForExitAsync();

            using (var store = HistoryStore.TryOpen(Folder))
                Assert.True(store.Progress.Position >= reached);
            Assert.Equal(fromJournal, await ExportsAsync());
        }
    }

    [Fact]
    public async Task Damage_inside_a_stored_block_costs_no_row_and_the_store_is_built_again()
    {
        Trade(orders: 300, "a");
        string fromJournal = (await _data.RunAsync("export", "orders")).Output;
        await _data.RunAsync("history");
        using (var database = new Database(Folder.PathOf(HistoryStore.FileName), SqliteOpenMode.ReadWrite))
        {
            const string Second = "SELECT id FROM blocks WHERE record = 'orders' ORDER BY id LIMIT 1 OFFSET 1";
            database.Execute($"UPDATE blocks SET content = substr(content, 1, 40) WHERE id = ({Second})");
        }

        var (exitCode, output, error) = await _data.RunAsync("export", "orders");
        Assert.Equal((0, fromJournal), (exitCode, output));
        error.Says("history.sqlite could not be read");
        await _data.RunAsync("history");
        Assert.Equal((0, fromJournal, ""), await _data.RunAsync("export", "orders"));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(300)]
    [InlineData(400)]
    public async Task The_store_of_another_journal_is_not_believed(int orders)
    {
        Trade(orders: 300, "a");
        await _data.RunAsync("history");
        var stores = Directory.GetFiles(_data.Path, "history.sqlite*");
        Array.ForEach([.. Directory.GetFiles(_data.Path).Except(stores)], File.Delete);
        var fromJournal = Trade(orders, "b");

        Assert.Equal(fromJournal, (await _data.RunAsync("export", "orders")).Output);
        await _data.RunAsync("history");
        Assert.Equal(fromJournal, (await _data.RunAsync("export", "orders")).Output);
    }

    [Fact]
    public void A_refused_quote_has_its_rows_whatever_its_text_holds()
    {
        using var venue = new TestVenue();
        string quote = $"117=q|{TestMember.Names(Protected)}132=101|133=99|134=100|135=100|58=x|354=6|355=|35=Z||";
        venue.LogOn("SPECIALIST1").Ask("S", quote).Are("35=AI|297=5");
        Assert.Equal(["REMO BUYI", "REMO SELL"], Exports.Rows(venue.Disk, "orders", "event", "buy_sell"));
    }

    [Fact]
    public async Task Export_has_the_rows_of_a_refused_quote_whose_text_reads_like_a_cancel()
    {
        const string Text = "\u000135=Z\u0001";
        using var gateway = await _data.StartAsync();
        await using (var specialist = await gateway.LogOnAsync("SPECIALIST1"))
        {
            var quote = new QuickFix.FIX44.Quote(new("q"), new(Protected)).For(Protected);
            (int Tag, string Value)[] fields =
            [
                (132, "101"),
                (133, "99"),
                (134, "100"),
                (135, "100"),
                (354, "6"),
                (355, Text),
            ];
            foreach (var (tag, value) in fields)
                quote.SetField(new QuickFix.Fields.StringField(tag, value));
            (await specialist.ReadAsync(quote)).Are("35=AI|297=5");
        }

        await gateway.StopAsync();

        var rows = Exports.Parse((await _data.RunAsync("export", "orders")).Output);
        Assert.Equal(["REMO BUYI", "REMO SELL"], rows.Select(row => $"{row["event"]} {row["buy_sell"]}"));
    }

    [Fact]
    public void Events_have_each_phase_at_its_time_though_the_clock_jumps()
    {
        using var venue = new TestVenue();
        venue.MoveTo("2026-10-16T10:00:00");
        var rows = Exports.Rows(venue.Disk, "events", "isin", "time", "event", "cause", "phase");
        Assert.Equal(
            [
                "14T08:00 listed configuration continuous",
                "14T15:30 phase timetable closed",
                "15T06:55 phase timetable pre-trading",
                "15T07:05 phase timetable continuous",
                "15T15:30 phase timetable closed",
                "16T06:55 phase timetable pre-trading",
                "16T07:05 phase timetable continuous",
            ],
            rows.Select(row => row.Split(' ', 3))
                .Where(row => row[0] == Protected)
                .Select(row => $"{row[1][8..16]} {row[2]}")
        );
    }

    /// <returns>The order record, as the journal gives it.</returns>
    private string Trade(int orders, string prefix)
    {
        using var venue = new TestVenue(start: false) { SegmentBytes = 16_384 };
        venue.Start();
        var member = venue.LogOn("MEMBER1");
        for (int i = 0; i < orders; i++)
            member.Order(
                i % 4 < 2 ? Lajatico : Protected,
                i % 2 == 0 ? Buy : Sell,
                1,
                i % 4 < 2 ? 49 : 100,
                $"1={prefix}|"
            );
        _data.CopyFrom(venue.Disk);
        return Exports.TextOf(venue.Disk, "orders");
    }

    private async Task<Dictionary<string, string>> ExportsAsync()
    {
        Dictionary<string, string> exports = [];
        foreach (string record in Exports.Names)
        {
            var (exitCode, output, error) = await _data.RunAsync("export", record);
            Assert.Equal((0, ""), (exitCode, error));
            exports[record] = output;
        }

        return exports;
    }
}
