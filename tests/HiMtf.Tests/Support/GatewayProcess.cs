using System.Diagnostics;
using System.Net.Http.Json;
using System.Text;
using System.Text.RegularExpressions;
using HiMtf.Gateway;
using HiMtf.Harness;
using HiMtf.Loopback;

namespace HiMtf.Tests;

/// <summary>The built program, run as a user would run it.</summary>
internal sealed class GatewayProcess : IDisposable
{
    public const string Token = "test-token";

    private readonly Process _process;
    private readonly StringBuilder _log = new();

    private GatewayProcess(Process process, int port, int adminPort)
    {
        (_process, Port) = (process, port);
        Admin = new HttpClient { BaseAddress = new Uri($"http://127.0.0.1:{adminPort}") };
        Admin.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        process.ErrorDataReceived += (_, line) =>
        {
            lock (_log)
                _log.AppendLine(line.Data);
        };
        process.BeginErrorReadLine();
    }

    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(60);

    public int Id => _process.Id;

    public int Port { get; }

    public HttpClient Admin { get; }

    public string Log
    {
        get
        {
            lock (_log)
                return _log.ToString();
        }
    }

    /// <summary>Another build to run in place of this one, to see how an earlier release fares.</summary>
    private static string OtherBuild => Environment.GetEnvironmentVariable("HIMTF_EXECUTABLE");

    public static ProcessStartInfo Command(params string[] arguments)
    {
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] program = OtherBuild is null ? [Path.Combine(AppContext.BaseDirectory, "himtf.dll")] : [];
        var command = new ProcessStartInfo(OtherBuild ?? dotnet, [.. program, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["HIMTF_ADMIN_TOKEN"] = Token, ["HIMTF_WARM_UP"] = "false" },
        };

        // The program would warn of it as an unknown setting.
        command.Environment.Remove("HIMTF_EXECUTABLE");
        return command;
    }

    public static async Task<GatewayProcess> StartAsync(
        string config,
        string data,
        int? port = null,
        string marketTime = Wednesday,
        string[] more = null,
        Action<ProcessStartInfo> adjust = null,
        string awaited = "ready"
    )
    {
        int fixPort = port ?? FreePort.Find(),
            adminPort = FreePort.Find();
        string[] folder = config is null ? [] : ["--config", config];
        string[] time = marketTime is null ? [] : ["--market-time", marketTime];
        var command = Command([
            "run",
            .. folder,
            "--data",
            data,
            "--port",
            $"{fixPort}",
            "--admin-port",
            $"{adminPort}",
            .. time,
            .. more ?? [],
        ]);
        adjust?.Invoke(command);
        var gateway = new GatewayProcess(Process.Start(command), fixPort, adminPort);
        try
        {
            await gateway.AwaitLineAsync(awaited);
            return gateway;
        }
        catch
        {
            gateway.Dispose();
            throw;
        }
    }

    /// <summary>Runs a command of the program's in this process, unless another build is named.</summary>
    public static async Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] arguments)
    {
        if (OtherBuild is not null)
            return await RunApartAsync(Command(arguments));
        using StringWriter output = new() { NewLine = "\n" },
            error = new() { NewLine = "\n" };
        return (await Program.RunAsync(arguments, output, error), output.ToString(), error.ToString());
    }

    /// <summary>Runs any program to its end.</summary>
    public static async Task<(int ExitCode, string Output)> RunAsync(ProcessStartInfo command)
    {
        var (exitCode, output, error) = await RunApartAsync(command);
        return (exitCode, output + error);
    }

    /// <summary>Runs any program to its end, and keeps its output and its errors apart.</summary>
    public static async Task<(int ExitCode, string Output, string Error)> RunApartAsync(ProcessStartInfo command)
    {
        (command.RedirectStandardOutput, command.RedirectStandardError) = (true, true);
        using var process = Process.Start(command);
        try
        {
            string[] output = await Task.WhenAll(
                    process.StandardOutput.ReadToEndAsync(),
                    process.StandardError.ReadToEndAsync()
                )
                .WaitAsync(3 * Patience);
            await process.WaitForExitAsync();
            return (process.ExitCode, output[0], output[1]);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    public static async Task SignalAsync(int processId, string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals.");
        Assert.Equal((0, ""), await RunAsync(new ProcessStartInfo("sh", ["-c", $"kill -{signal} {processId}"])));
    }

    public async Task AwaitLineAsync(string start)
    {
        while (true)
        {
            string line = await _process.StandardOutput.ReadLineAsync().WaitAsync(Patience);
            if (line?.StartsWith(start, StringComparison.Ordinal) == true)
                return;
            if (line is null)
                Assert.Fail($"The gateway exited with {await ExitAsync()}: {Log}");
        }
    }

    public Task<Member> LogOnAsync(string compId) => Member.LogOnAsync(new MemberOptions(compId, Port));

    public async Task PostAsync(string route, object body = null)
    {
        using var response = await Admin.PostAsJsonAsync(route, body ?? new { });
        Assert.True(
            response.IsSuccessStatusCode,
            $"{route}: {response.StatusCode} {await response.Content.ReadAsStringAsync()}"
        );
    }

    /// <summary>Waits until a route of the admin API matches the pattern, whatever its status.</summary>
    public async Task AwaitTextAsync(string route, string pattern)
    {
        string text = null;
        await Task.WhenAny(
            NatsCluster.UntilAsync(async () =>
            {
                using var response = await Admin.GetAsync(route);
                text = await response.Content.ReadAsStringAsync();
                return Regex.IsMatch(text, pattern);
            })
        );
        Assert.Matches(pattern, text);
    }

    public Task MoveToAsync(string time) => PostAsync("/api/clock", new { time });

    public Task SignalAsync(string signal) => SignalAsync(_process.Id, signal);

    public async Task<int> ExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(Patience);
        return _process.ExitCode;
    }

    /// <summary>Stops it in good order.</summary>
    /// <returns>Its whole log.</returns>
    public async Task<string> StopAsync()
    {
        await SignalAsync("TERM");
        Assert.Equal(0, await ExitAsync());
        return Log;
    }

    /// <summary>SIGKILL.</summary>
    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        Admin.Dispose();
    }
}

internal static class MemberAssertions
{
    public static List<Wire> AsWire(this IEnumerable<QuickFix.Message> messages) =>
        [.. messages.Select(message => new Wire(message.ConstructString().Replace('\u0001', '|')))];

    /// <summary>Everything that the member has been sent so far, none of which it may have rejected.</summary>
    public static async Task<List<Wire>> ReadAsync(this Member member, QuickFix.Message request = null)
    {
        var messages = request is null ? await member.DrainAsync() : await member.AskAsync(request);
        Assert.Empty(member.RejectsSent);
        return messages.AsWire();
    }
}
