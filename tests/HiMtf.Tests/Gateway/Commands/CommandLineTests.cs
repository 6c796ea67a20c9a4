using System.Diagnostics;
using System.Text.RegularExpressions;

namespace HiMtf.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly DataFolder _data = new();

    public CommandLineTests() => _data.CopyFrom(Repository.PathOf("tests/HiMtf.Tests/Data/v1"));

    public void Dispose() => _data.Dispose();

    [Fact]
    public async Task Help_lists_the_commands_and_each_of_those_its_own_options_and_an_example()
    {
        string root = (await GatewayProcess.RunAsync("--help")).Output;
        var commands = Regex.Matches(
            root[root.IndexOf("Commands:", StringComparison.Ordinal)..],
            @"(?m)^  (?!himtf)([a-z-]+)"
        );

        Assert.DoesNotContain("--durability", root, StringComparison.Ordinal);
        Assert.Equal(16, commands.Count);
        foreach (string command in commands.Select(match => match.Groups[1].Value))
        {
            var (exitCode, help, _) = await GatewayProcess.RunAsync(command, "--help");
            Assert.Equal(0, exitCode);
            help.Says($"Examples:\n  himtf {command} ");
            Assert.Equal(
                command is "run" or "validate" or "bench",
                help.Contains("--threads", StringComparison.Ordinal)
            );
        }
    }

    [Theory]
    [InlineData("chek orders.csv", "Did you mean 'check'?")]
    [InlineData("frobnicate", "There is no command 'frobnicate'.\n")]
    [InlineData("run --confg venue", "Did you mean --config?")]
    [InlineData("send orders.csv --sendr A", "Did you mean --sender?")]
    public async Task A_misspelt_name_gets_a_suggestion(string line, string suggestion)
    {
        var (exitCode, _, error) = await GatewayProcess.RunAsync(line.Split(' '));

        Assert.Equal(2, exitCode);
        error.Says(suggestion);
    }

    [Fact]
    public async Task An_archive_that_moves_nothing_says_why_and_its_next_step_works()
    {
        Array.ForEach(Directory.GetFiles(_data.Path, "*.snapshot"), File.Delete);

        var (exitCode, output, error) = await _data.RunAsync("archive", _data.Temp["archive"]);

        Assert.Equal((0, "Moved 0 segments.\n"), (exitCode, output));
        error.Says("No snapshot sums up", "Run 'himtf snapshot'");
        await _data.RunAsync("snapshot");
        Assert.DoesNotContain(
            "Moved 0",
            (await _data.RunAsync("archive", _data.Temp["archive"])).Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("verify", "Verifying")]
    [InlineData("export trades > trades.csv", "Exporting")]
    [InlineData("backup copy", "Copying")]
    [InlineData("archive old", "Archiving")]
    public async Task A_terminal_is_shown_progress(string command, string title)
    {
        (await OnTerminalAsync($"--data '{_data.Path}' {command}")).Says(title, "%");

        if (File.Exists(_data.Temp["trades.csv"]))
            Assert.Equal(
                (await _data.RunAsync("export", "trades")).Output,
                await File.ReadAllTextAsync(_data.Temp["trades.csv"])
            );
    }

    [Fact]
    public async Task A_terminal_is_shown_the_orders_as_a_table()
    {
        string screen = await OnTerminalAsync(
            $"check '{Repository.PathOf("docs/samples/orders.csv")}' --market-time {Wednesday}"
        );

        Assert.Matches($"A3 .*{Bcp} .*sell .*1500 .*22.00 .*gtd 2026-10-30 .*OK", screen);
        screen.Says("A2, on line 4: 48.10 is off the 0.20 tick", "5 of 7 orders would be accepted.");
    }

    private async Task<string> OnTerminalAsync(string arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs the script command of util-linux.");
        var program = GatewayProcess.Command();
        string line =
            $"stty cols 120; '{program.FileName}' {string.Concat(program.ArgumentList.Select(path => $"'{path}' "))}{arguments}";
        var script = new ProcessStartInfo(Repository.Tool("script"), ["-qc", line, "/dev/null"])
        {
            WorkingDirectory = _data.Temp.Path,
            RedirectStandardInput = true,
            Environment = { ["TERM"] = "xterm" },
        };
        return (await GatewayProcess.RunAsync(script)).Output;
    }
}
