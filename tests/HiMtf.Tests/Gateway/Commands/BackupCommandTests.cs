using HiMtf.Harness;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public class BackupCommandTests
{
    [Fact]
    public async Task A_backup_of_a_running_venue_starts_with_its_orders_and_is_never_overwritten()
    {
        using var folder = new TempFolder();
        string config = Sample.Venue.WriteTo(folder);
        using var gateway = await GatewayProcess.StartAsync(config, folder["data"]);
        await using var member = await gateway.LogOnAsync("MEMBER2");
        await member.ReadAsync(Orders.Limit("a", Protected, Buy, 1, 99));
        Assert.Equal(0, (await GatewayProcess.RunAsync("backup", folder["copy"], "--data", folder["data"])).ExitCode);
        Assert.Equal(
            (
                2,
                "",
                $"{folder["copy"]} holds a journal or snapshot already, so nothing was copied. Name a new folder.\n"
            ),
            await GatewayProcess.RunAsync("backup", folder["copy"], "--data", folder["data"])
        );

        using var restored = await GatewayProcess.StartAsync(config, folder["copy"]);
        await using var again = await Member.LogOnAsync(
            new MemberOptions("MEMBER2", restored.Port) { ResetOnLogon = true }
        );
        Assert.Equal("4", (await again.ReadAsync(Orders.Cancel("c", "a", Protected, Buy)))[^1][150]);
    }

    [Fact]
    public async Task A_backup_that_fails_leaves_nothing_that_could_pass_for_one()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["data"]);
        File.WriteAllText(Path.Combine(folder["data"], NumberedFiles.Snapshots.NameOf(100)), "copied first");
        File.WriteAllText(Path.Combine(folder["data"], NumberedFiles.Segments.NameOf(100)), "");
        File.CreateSymbolicLink(Path.Combine(folder["data"], NumberedFiles.Segments.NameOf(0)), folder["gone"]);

        Assert.Equal(2, (await GatewayProcess.RunAsync("backup", folder["copy"], "--data", folder["data"])).ExitCode);
        Assert.Equal(["lock"], Directory.GetFiles(folder["copy"]).Select(Path.GetFileName));
    }
}
