using System.Diagnostics;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>A configuration and a data folder, for tests that drive the program from outside.</summary>
internal sealed class DataFolder : IDisposable
{
    public DataFolder(string json = "{}", string path = null)
    {
        Config = (Sample.Venue with { Json = json }).WriteTo(Temp);
        Path = path ?? Temp["data"];
    }

    public TempFolder Temp { get; } = new();

    public string Config { get; }

    public string Path { get; }

    public List<string> Segments => [.. Directory.GetFiles(Path, "*.journal").Order()];

    public string[] RunArguments => ["run", "--config", Config, "--data", Path, "--port", "0", "--admin-port", "0"];

    /// <summary>Puts another program, such as strace, in front of a command.</summary>
    public static ProcessStartInfo Under(ProcessStartInfo command, string tool, params string[] arguments)
    {
        foreach (string argument in arguments.Append(command.FileName).Reverse())
            command.ArgumentList.Insert(0, argument);
        command.FileName = Repository.Tool(tool);
        return command;
    }

    /// <summary>Sends orders that rest, and returns their acknowledgements.</summary>
    public static Task<List<Wire>> BuyAsync(Member member, string prefix, int count)
    {
        for (int i = 0; i < count; i++)
            member.Send(Orders.Limit($"{prefix}{i}", Protected, Buy, 1, 99));
        return member.ReadAsync();
    }

    public static Task<Member> LogOnAnewAsync(GatewayProcess gateway, string compId) =>
        Member.LogOnAsync(new MemberOptions(compId, gateway.Port) { ResetOnLogon = true });

    /// <summary>Runs a program that is expected to refuse to serve. One that serves fails the test.</summary>
    public static async Task<(int ExitCode, string Error)> RefusalOfAsync(ProcessStartInfo command)
    {
        using var process = Process.Start(command);
        try
        {
            var error = process.StandardError.ReadToEndAsync();
            Assert.Null(await process.StandardOutput.ReadLineAsync().WaitAsync(GatewayProcess.Patience));
            await process.WaitForExitAsync();
            var faults = (await error).Split('\n').Where(line => !line.Contains(" info: ", StringComparison.Ordinal));
            return (process.ExitCode, string.Join('\n', faults).Trim());
        }
        finally
        {
            process.Kill();
        }
    }

    public Task<GatewayProcess> StartAsync(Action<ProcessStartInfo> adjust = null) =>
        GatewayProcess.StartAsync(Config, Path, adjust: adjust);

    public Task<(int ExitCode, string Error)> FailToStartAsync() =>
        RefusalOfAsync(GatewayProcess.Command(RunArguments));

    public Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] arguments) =>
        GatewayProcess.RunAsync([.. arguments, "--data", Path]);

    /// <summary>Fills the folder with what a simulated venue has written.</summary>
    public void CopyFrom(SimDisk disk)
    {
        Directory.CreateDirectory(Path);
        foreach (string name in disk.List())
            File.WriteAllBytes(System.IO.Path.Combine(Path, name), [.. disk[name]]);
    }

    public void CopyFrom(string folder)
    {
        Directory.CreateDirectory(Path);
        foreach (var file in new DirectoryInfo(folder).GetFiles())
            file.CopyTo(System.IO.Path.Combine(Path, file.Name));
    }

    public async Task AssertVerifiesAndExportsAsync()
    {
        foreach (string[] command in Exports.Names.Select(name => (string[])["export", name]).Append(["verify"]))
        {
            var (exitCode, _, error) = await RunAsync(command);
            Assert.True(exitCode == 0, $"{string.Join(' ', command)}: {error}");
        }
    }

    public void Dispose() => Temp.Dispose();
}
