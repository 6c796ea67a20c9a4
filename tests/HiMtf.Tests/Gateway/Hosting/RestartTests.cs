using HiMtf.Harness;
using HiMtf.Journal.Storage;
using HiMtf.Loopback;

namespace HiMtf.Tests;

public class RestartTests
{
    [Fact]
    public async Task A_QuickFixN_member_trades_through_twenty_kills_and_ends_with_the_journal_s_reports()
    {
        using var folder = new TempFolder();
        var (config, port, random) = (Sample.Venue.WriteTo(folder), FreePort.Find(), new Random(1));
        var gateway = await GatewayProcess.StartAsync(config, folder["data"], port);
        try
        {
            await using var member = await Member.LogOnAsync(
                new MemberOptions("MEMBER2", port) { StorePath = folder["store"] }
            );
            List<QuickFix.Message> received = [];
            int orders = 0;
            for (int kill = 0; kill < 20; kill++)
            {
                received.AddRange(await member.DrainAsync());
                var sending = Task.Run(() =>
                    Enumerable
                        .Range(0, 60)
                        .ToList()
                        .ForEach(i =>
                            member.Send(
                                Orders.Limit($"o{orders++}", Protected, i % 2 == 0 ? Buy : Sell, 1 + (i % 3), 100)
                            )
                        )
                );

                // The kill lands while orders are on their way, after a varying number of answers.
                for (int answers = random.Next(1, 40); answers > 0; answers--)
                    received.Add(await member.ReceiveAsync());
                gateway.Dispose();
                await sending;
                gateway = await GatewayProcess.StartAsync(config, folder["data"], port);
                await member.LoggedOn;
            }

            received.AddRange(await member.DrainAsync());
            var reports = received.AsWire().Where(message => message.Type != "0").ToList();
            Assert.Empty(member.RejectsSent);
            Assert.Equal(
                JournalReports.For(new DiskFolder(folder["data"]), session: 1).Select(JournalReports.Sorted),
                reports.Select(JournalReports.Sorted)
            );
            Assert.Equal(
                Enumerable.Range(0, orders).Select(i => $"o{i}"),
                reports.Where(report => report[150] == "0").Select(report => report[11])
            );
            Assert.Equal(
                (0, "verified: 1200 requests"),
                await GatewayProcess.RunAsync("verify", "--data", folder["data"]) is var result
                    ? (result.ExitCode, result.Output[..23])
                    : default
            );
        }
        finally
        {
            gateway.Dispose();
        }
    }

    [Fact]
    public async Task One_process_has_the_folder_and_SIGTERM_logs_members_out()
    {
        using var folder = new TempFolder();
        string config = Sample.Venue.WriteTo(folder);
        using var gateway = await GatewayProcess.StartAsync(config, folder["data"]);
        await using var member = await gateway.LogOnAsync("MEMBER1");

        var second = await GatewayProcess.RunAsync(
            GatewayProcess.Command(
                "run",
                "--config",
                config,
                "--data",
                folder["data"],
                "--port",
                "0",
                "--admin-port",
                "0"
            )
        );
        Assert.Equal(2, second.ExitCode);
        second.Output.Says($"The data folder {folder["data"]} is in use by another process.");
        (await member.ReadAsync(Orders.Limit("a", Protected, Buy, 1, 99))).Are("150=0");

        await gateway.SignalAsync("TERM");
        Assert.Equal((0, "The venue is shutting down"), (await gateway.ExitAsync(), member.LogoutText));
    }

    [Fact]
    public async Task A_full_disk_stops_the_process_and_loses_nothing_that_was_acknowledged()
    {
        using var folder = new TempFolder();
        string config = Sample.Venue.WriteTo(folder),
            shell = Repository.Tool("sh");

        // A limit on the size of files makes the journal's write fail as a full disk would. The runtime's own mapping
        // must stay out of it.
        using var gateway = await GatewayProcess.StartAsync(config, folder["data"], adjust: command =>
        {
            foreach (
                string argument in (string[])[command.FileName, "trap '' XFSZ; ulimit -f 64; exec \"$0\" \"$@\"", "-c"]
            )
                command.ArgumentList.Insert(0, argument);
            (command.FileName, command.Environment["DOTNET_EnableWriteXorExecute"]) = (shell, "0");
        });
        await using var member = await gateway.LogOnAsync("MEMBER2");
        (await member.ReadAsync(Orders.Limit("first", Protected, Buy, 1, 99))).Are("150=0");
        for (int i = 0; i < 500; i++)
            member.Send(Orders.Limit($"o{i}", Protected, Buy, 1, 99));

        Assert.Equal(1, await gateway.ExitAsync());
        Assert.Contains("has acknowledged nothing that is not in its journal", gateway.Log, StringComparison.Ordinal);
        var recorded = JournalReports
            .For(new DiskFolder(folder["data"]), session: 1)
            .Select(report => report[11])
            .ToList();
        Assert.InRange(recorded.Count, 1, 499);
        while (member.Received.TryRead(out var report))
            Assert.Contains(report.Field(11), recorded);
    }

    [Fact]
    public async Task A_data_folder_that_was_left_in_the_future_is_warned_of()
    {
        using var folder = new TempFolder();
        string config = Sample.Venue.WriteTo(folder);
        using (var trial = await GatewayProcess.StartAsync(config, folder["data"], marketTime: "2150-10-14T10:00:00"))
        {
            await trial.SignalAsync("TERM");
            Assert.Equal(0, await trial.ExitAsync());
            Assert.DoesNotContain("ahead of real time", trial.Log);
        }

        using var gateway = await GatewayProcess.StartAsync(config, folder["data"], marketTime: null);
        await gateway.SignalAsync("TERM");
        Assert.Equal(0, await gateway.ExitAsync());
        Assert.Contains("ahead of real time: it goes on from 2150-10-14T10:0", gateway.Log);
    }

    [Fact]
    public async Task The_venue_has_snapshots_made_and_restarts_from_them_alone()
    {
        using var folder = new TempFolder();
        string config = (Sample.Venue with { Json = """{ "segmentMb": 1, "durability": "os" }""" }).WriteTo(folder);
        var made = new TaskCompletionSource();
        using (var gateway = await GatewayProcess.StartAsync(config, folder["data"]))
        {
            using var watcher = new FileSystemWatcher(folder["data"]) { EnableRaisingEvents = true };
            watcher.Renamed += (_, _) => made.TrySetResult();
            await using var member = await gateway.LogOnAsync("MEMBER2");
            for (int i = 0; i < 6_500; i++)
                member.Send(Orders.Limit($"o{i}", Protected, Buy, 1, 99));
            Assert.Equal(6_500, (await member.ReadAsync()).Count);
            await made.Task.WaitAsync(3 * GatewayProcess.Patience);
        }

        Assert.Equal(
            (2, "", $"{folder["data"]} is the data folder itself, so nothing was moved. Name another folder.\n"),
            await GatewayProcess.RunAsync("archive", folder["data"], "--data", folder["data"])
        );
        Assert.Equal(
            (0, "Moved 1 segments.\n", ""),
            await GatewayProcess.RunAsync("archive", folder["old"], "--data", folder["data"])
        );
        Assert.Matches(
            "NEWO.*,o6499,|,o6499,.*NEWO",
            (await GatewayProcess.RunAsync("export", "orders", "--firm", "BANK2", "--data", folder["data"])).Output
        );
        Assert.Contains(
            ",o0,",
            (await GatewayProcess.RunAsync("export", "orders", "--date", "2026-10-14", "--data", folder["data"])).Output
        );
        Assert.Empty(
            (await GatewayProcess.RunAsync("export", "trades", "--date", "2026-10-15", "--data", folder["data"])).Error
        );
        using var restarted = await GatewayProcess.StartAsync(config, folder["data"]);
        await using var again = await Member.LogOnAsync(
            new MemberOptions("MEMBER2", restarted.Port) { ResetOnLogon = true }
        );
        Assert.Equal("4", (await again.ReadAsync(Orders.Cancel("c", "o0", Protected, Buy)))[^1][150]);
    }
}
