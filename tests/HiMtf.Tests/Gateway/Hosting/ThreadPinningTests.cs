namespace HiMtf.Tests;

public class ThreadPinningTests
{
    [Fact]
    public async Task The_venue_s_thread_is_pinned_to_the_core_that_was_asked_for()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Threads are pinned only on Linux.");
        string core = AllowedCores("/proc/self").Split(',', '-')[^1];
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(
            Sample.Venue.WriteTo(folder),
            folder["data"],
            more: ["--threads", "inline", "--first-core", core]
        );
        Assert.Equal(
            core,
            AllowedCores(
                Directory
                    .GetDirectories($"/proc/{gateway.Id}/task")
                    .Single(thread => File.ReadAllText($"{thread}/comm") == "himtf-inline\n")
            )
        );

        static string AllowedCores(string task) =>
            File.ReadLines($"{task}/status")
                .Single(line => line.StartsWith("Cpus_allowed_list", StringComparison.Ordinal))
                .Split('\t')[1];
    }

    [Fact]
    public async Task A_core_that_is_not_there_stops_the_start_and_is_named()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Threads are pinned only on Linux.");
        using var folder = new TempFolder();
        var (exitCode, output) = await GatewayProcess.RunAsync(
            GatewayProcess.Command(
                "run",
                "--data",
                folder["data"],
                "--port",
                "0",
                "--admin-port",
                "0",
                "--threads",
                "inline",
                "--first-core",
                "1023"
            )
        );
        Assert.Equal(
            (2, "Cannot pin himtf-inline to core 1023, which is missing or not allowed"),
            (exitCode, output.Split('\n').Single(line => line.StartsWith('C')).Split(':')[0])
        );
    }
}
