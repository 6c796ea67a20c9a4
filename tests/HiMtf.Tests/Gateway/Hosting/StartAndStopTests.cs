using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace HiMtf.Tests;

public class StartAndStopTests
{
    [Theory]
    [InlineData("--port")]
    [InlineData("--admin-port")]
    public async Task A_busy_port_is_named_with_an_exit_code_after_which_the_unit_restarts(string option)
    {
        using var data = new DataFolder();
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        string[] arguments = data.RunArguments;
        arguments[Array.IndexOf(arguments, option) + 1] = $"{((IPEndPoint)other.LocalEndpoint).Port}";

        var (exitCode, error) = await DataFolder.RefusalOfAsync(GatewayProcess.Command(arguments));
        Assert.Equal(1, exitCode);
        Assert.Matches($"^.*{other.LocalEndpoint}: [Aa]ddress already in use. Stop the program", error);
    }

    [Fact]
    public async Task A_read_only_data_folder_is_not_said_to_be_in_use()
    {
        using var data = new DataFolder();
        string lockFile = data.Temp.Write("data/lock", "");

        // Only root can mount, so the lock's open is given the error that a read-only mount gives.
        var command = GatewayProcess.Command(data.RunArguments);
        string[] tracing = ["-f", "-o", data.Temp["trace"], "-P", lockFile, "-e", "inject=openat:error=EROFS"];
        DataFolder.Under(command, "strace", tracing);
        var (exitCode, error) = await DataFolder.RefusalOfAsync(command);
        Assert.StartsWith($"The data folder {data.Path} cannot be written: Read-only", error, StringComparison.Ordinal);
        Assert.Equal(2, exitCode);
    }

    [Fact]
    public async Task A_data_folder_that_is_a_file_needs_an_operator()
    {
        using var data = new DataFolder();
        File.WriteAllText(data.Path, "");
        var (exitCode, error) = await data.FailToStartAsync();
        Assert.StartsWith($"The data folder {data.Path} cannot be written", error, StringComparison.Ordinal);
        Assert.Equal(2, exitCode);
    }

    [Theory]
    [InlineData("run", 2, "^This host has no time zone data for Europe/Rome[^\n]*\n$")]
    [InlineData("verify", 2, "^This host has no time zone data for Europe/Rome[^\n]*\n$")]
    [InlineData("run --help", 0, "Usage")]
    [InlineData("new-token supervisor", 0, "supervisor")]
    public async Task Missing_time_zone_data_is_named_by_the_commands_that_need_it(string line, int code, string text)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows keeps its time zones in the registry.");
        using var data = new DataFolder();
        data.CopyFrom(Repository.PathOf("tests/HiMtf.Tests/Data/v1"));
        var command = GatewayProcess.Command([.. line.Split(' '), "--data", data.Path]);
        command.Environment["TZDIR"] = data.Config;

        var (exitCode, output) = await GatewayProcess.RunAsync(command);
        Assert.Matches(text, output);
        Assert.Equal(code, exitCode);
    }

    [Fact]
    public async Task An_orderly_stop_syncs_every_segment_and_the_folder_whatever_the_durability()
    {
        using var data = new DataFolder("""{ "segmentMb": 1, "durability": "os" }""");
        string trace = data.Temp["trace"];

        // With -D the gateway stays this process's child.
        string[] tracing = ["-D", "-f", "--seccomp-bpf", "-y", "-o", trace, "-e", "trace=fsync,fdatasync"];
        using var gateway = await data.StartAsync(command => DataFolder.Under(command, "strace", tracing));
        await using var member = await gateway.LogOnAsync("MEMBER2");
        await DataFolder.BuyAsync(member, "o", 8_000);
        await gateway.SignalAsync("TERM");
        Assert.Equal(0, await gateway.ExitAsync());

        string atStop = File.ReadAllText(trace).Split("--- SIGTERM")[^1];
        var synced = Regex.Matches(atStop, @"sync\(\d+<([^>]*)>").Select(call => call.Groups[1].Value);
        Assert.InRange(data.Segments.Count, 2, 9);
        Assert.Superset(data.Segments.Append(data.Path).ToHashSet(), synced.ToHashSet());
    }

    [Theory]
    [InlineData("Service", "OOMPolicy=continue")]
    [InlineData("Service", "RestartPreventExitStatus=2")]
    [InlineData("Unit", "StartLimitIntervalSec=0")]
    public void The_unit_keeps_the_gateway_up_through_faults_that_pass(string section, string setting)
    {
        string[] sections = File.ReadAllText(Repository.PathOf("deploy/himtf.service")).Split('[');
        string settings = sections.Single(text => text.StartsWith($"{section}]", StringComparison.Ordinal));
        Assert.Contains(setting, settings.Split('\n'));
    }
}
