using System.Diagnostics;
using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HiMtf.Benchmarks;
using Perfolizer.Horology;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
Dictionary<string, (string Purpose, Action<string[]> Run)> commands = new()
{
    ["micro"] = (
        "parts of the order path, with BenchmarkDotNet; takes its options, such as --filter '*Parse*'",
        RunMicro
    ),
    ["wire"] = (
        "latency against load, beside a bare socket and QuickFIX/n; draws the chart if given a file name",
        WireBenchmark.Run
    ),
    ["tail"] = (
        "p99 at 100,000 orders a second, in turns with a bare socket; takes the gateway's options",
        TailBenchmark.Run
    ),
    ["costs"] = (
        "what TLS, a drop copy, a subscriber and an open console each cost; takes tls for that alone",
        CostBenchmark.Run
    ),
    ["scale"] = ("many sessions, a large market and a realistic mix, each beside the small case", ScaleBenchmark.Run),
    ["against"] = (
        "each kind of request, beside another build; takes the folder of its himtf.dll",
        ReleaseBenchmark.Run
    ),
    ["risk"] = (
        "a broker's orders under every risk limit, beside none; takes the number of runs [default: 3]",
        RiskBenchmark.Run
    ),
    ["events"] = (
        "latency at the start, and during a roll, a snapshot, a resend and the close; takes the gateway's options",
        EventBenchmark.Run
    ),
    ["fairness"] = (
        "a quiet member's p99 while another loops on each type of message; takes words that pick rows",
        FairnessBenchmark.Run
    ),
    ["memory"] = (
        "bytes per order and garbage collections; takes the millions of orders [default: 50]",
        MemoryBenchmark.Run
    ),
    ["holds"] = (
        "the longest that a command, a reload or an expiry holds the core; takes words that pick rows",
        HoldBenchmark.Run
    ),
    ["takeover"] = ("the time from a primary's death to a logon at its standby", TakeoverBenchmark.Run),
    ["restart"] = ("restart time after 1 and 10 million orders", RestartBenchmark.Run),
    ["history"] = (
        "searches and exports after one day and after many; takes the days [default: 20]",
        HistoryBenchmark.Run
    ),
    ["floor-server"] = ("", rest => Server.ServeAsFloor(int.Parse(rest[0], null), rest[1])),
    ["quickfix-server"] = ("", rest => QuickFixServer.Run(int.Parse(rest[0], null), rest[1])),
};
if (args.Length == 0 || !commands.TryGetValue(args[0], out var command))
{
    foreach (var (name, (purpose, _)) in commands.Where(entry => entry.Value.Purpose.Length > 0))
        Console.Error.WriteLine($"{name, -10}{purpose}");
    return 2;
}

// A client that went on compiling in the background would stall itself, and the venue would get the blame.
bool isLoadClient = args[0] is not ("micro" or "floor-server" or "quickfix-server");
if (isLoadClient && Environment.GetEnvironmentVariable(Server.TieredJit) is null)
{
    var start = new ProcessStartInfo("dotnet", [typeof(Server).Assembly.Location, .. args]);
    start.Environment[Server.TieredJit] = "0";
    using var client = Process.Start(start)!;
    client.WaitForExit();
    return client.ExitCode;
}

command.Run(args[1..]);
return 0;

static void RunMicro(string[] options)
{
    var job = Job
        .Default.WithToolchain(InProcessEmitToolchain.Instance)
        .WithIterationTime(TimeInterval.FromMilliseconds(200))
        .WithWarmupCount(6)
        .WithIterationCount(10);
    var config = DefaultConfig.Instance.AddJob(job).AddDiagnoser(MemoryDiagnoser.Default);
    string[] arguments = options.Length == 0 ? ["--filter", "*"] : options;
    BenchmarkSwitcher.FromAssembly(typeof(WireBenchmark).Assembly).Run(arguments, config);
}
