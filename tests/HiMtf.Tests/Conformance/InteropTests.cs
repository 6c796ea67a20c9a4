using System.Diagnostics;
using HiMtf.Harness;

namespace HiMtf.Tests;

/// <summary>Other people's FIX engines against the built program, and the sample configurations for them.</summary>
public class InteropTests
{
    [Fact]
    public async Task QuickFix_Cpp_trades_and_recovers_a_missed_fill()
    {
        string compiler = Repository.Tool("g++");
        Assert.SkipUnless(Directory.Exists("/usr/include/quickfix"), "libquickfix-dev is not installed.");
        using var folder = new TempFolder();

        // The engine's headers have exception specifications, which C++17 removed.
        Assert.Equal(
            (0, ""),
            await GatewayProcess.RunAsync(
                new ProcessStartInfo(
                    compiler,
                    [
                        "-std=c++14",
                        "-w",
                        Repository.PathOf("tests/interop/quickfix-cpp/member.cpp"),
                        "-o",
                        folder["member"],
                        "-lquickfix",
                        "-lpthread",
                    ]
                )
            )
        );
        await TradeAndRecoverAsync(folder, port =>
            new(folder["member"], [WriteSettings("quickfix-cpp.cfg", folder, port)])
        );
    }

    [Fact]
    public async Task Jspurefix_trades_and_recovers_a_missed_fill()
    {
        string node = Repository.Tool("node"),
            project = Repository.PathOf("tests/interop/jspurefix");
        Assert.SkipUnless(Directory.Exists(Path.Combine(project, "node_modules")), $"Run npm ci in {project}.");
        using var folder = new TempFolder();
        await TradeAndRecoverAsync(folder, port =>
            new(node, [Path.Combine(project, "member.js"), "MEMBER2", $"{port}", folder["store"]])
        );
    }

    [Fact]
    public async Task QuickFixN_logs_on_with_the_sample_configuration()
    {
        using var folder = new TempFolder();
        using var gateway = await GatewayProcess.StartAsync(Sample.Venue.WriteTo(folder), folder["data"]);
        var settings = new QuickFix.SessionSettings(WriteSettings("quickfixn.cfg", folder, gateway.Port));
        var application = new LogonWatcher();
        using var initiator = new QuickFix.Transport.SocketInitiator(
            application,
            new QuickFix.Store.FileStoreFactory(settings),
            settings,
            new QuickFix.Logger.NullLogFactory(),
            new QuickFix.FIX44.MessageFactory()
        );
        initiator.Start();
        Assert.Equal(
            "FIX.4.4:MEMBER2->HIMTF",
            await application.LoggedOn.Task.WaitAsync(GatewayProcess.Patience, TestContext.Current.CancellationToken)
        );
    }

    private static async Task TradeAndRecoverAsync(TempFolder folder, Func<int, ProcessStartInfo> command)
    {
        using var gateway = await GatewayProcess.StartAsync(Sample.Venue.WriteTo(folder), folder["data"]);
        await using var seller = await gateway.LogOnAsync("MEMBER1");
        using var first = new ForeignMember(command(gateway.Port));
        await first.AwaitAsync("logon");
        await first.TellAsync($"buy rests {Protected} 300 100");
        await first.AwaitAsync("|35=8|");
        (await seller.ReadAsync(Orders.Limit("a", Protected, Sell, 100, 100m))).Are("150=0", "150=F|32=100");
        await first.LogOutAsync();
        first.Reports.Are("150=0|11=rests", "150=F|11=rests|32=100|31=100|151=200");
        first.Sent.Are("35=A|34=1", "35=D", "35=1", "35=5");

        var missed = await seller.ReadAsync(Orders.Limit("b", Protected, Sell, 50, 100m));
        missed.Are("150=0", "150=F|32=50");

        // A new process, which has only the engine's file store to go by.
        using var second = new ForeignMember(command(gateway.Port));
        await second.AwaitAsync("|35=8|");
        (await seller.ReadAsync(Orders.Limit("c", Protected, Sell, 150, 100m))).Are("150=0", "150=F|32=150");
        await second.LogOutAsync();
        second.Reports.Are($"150=F|43=Y|11=rests|32=50|151=150|527={missed[1][527]}", "150=F|11=rests|32=150|39=2");
        Assert.Null(second.Reports.Last()[43]);
        second.Sent.Are(
            $"35=A|34={first.Sent.Last().SeqNum + 1}",
            $"35=2|7={second.Reports.First().SeqNum}",
            "35=1",
            "35=5"
        );
    }

    /// <summary>A sample configuration, changed only in its CompID, port and paths.</summary>
    private static string WriteSettings(string name, TempFolder folder, int port)
    {
        using (
            Stream stock = MemberOptions.OpenStockDictionary(),
                file = File.Create(folder["FIX44.xml"])
        )
            stock.CopyTo(file);
        return folder.Write(
            name,
            File.ReadAllText(Repository.PathOf($"fixspec/initiators/{name}"))
                .Replace("=MEMBER1", "=MEMBER2", StringComparison.Ordinal)
                .Replace("=9878", $"={port}", StringComparison.Ordinal)
                .Replace("=store", $"={folder["store"]}", StringComparison.Ordinal)
                .Replace("=FIX44.xml", $"={folder["FIX44.xml"]}", StringComparison.Ordinal)
        );
    }

    /// <summary>One run of a program under tests/interop.</summary>
    private sealed class ForeignMember : IDisposable
    {
        private readonly Process _process;
        private readonly Task<string> _errors;
        private readonly List<string> _lines = [];

        public ForeignMember(ProcessStartInfo command)
        {
            command.RedirectStandardInput = command.RedirectStandardOutput = command.RedirectStandardError = true;
            _process = Process.Start(command);
            _errors = _process.StandardError.ReadToEndAsync();
        }

        public IEnumerable<Wire> Reports => Messages("in ").Where(message => message.Type == "8");

        /// <summary>All that it sent, so a Reject would show, but for the Heartbeats of a slow run.</summary>
        public IEnumerable<Wire> Sent => Messages("out ").Where(message => message.Type != "0");

        public Task TellAsync(string line) => _process.StandardInput.WriteLineAsync(line);

        /// <summary>Reads up to a line with this text that is not one of the program's own messages.</summary>
        public async Task AwaitAsync(string text)
        {
            using var patience = new CancellationTokenSource(GatewayProcess.Patience);
            using var stop = patience.Token.Register(_process.Kill);
            while (await _process.StandardOutput.ReadLineAsync() is { } line)
            {
                _lines.Add(line);
                if (!line.StartsWith("out ", StringComparison.Ordinal) && line.Contains(text, StringComparison.Ordinal))
                    return;
            }

            Assert.Fail($"The member never printed {text}:\n{string.Join('\n', _lines)}\n{await _errors}");
        }

        /// <summary>
        /// The venue answers in order, so no report or resend is still to come after the answer to the TestRequest.
        /// </summary>
        public async Task LogOutAsync()
        {
            await TellAsync("test last");
            await AwaitAsync("|112=last|");
            _process.StandardInput.Close();
            _lines.AddRange(
                (await _process.StandardOutput.ReadToEndAsync().WaitAsync(GatewayProcess.Patience)).Split('\n')
            );
            await _process.WaitForExitAsync().WaitAsync(GatewayProcess.Patience);
            Assert.True(_process.ExitCode == 0, $"The member exited with {_process.ExitCode}: {await _errors}");
        }

        public void Dispose()
        {
            _process.Kill();
            _process.WaitForExit();
            _process.Dispose();
        }

        private IEnumerable<Wire> Messages(string prefix) =>
            _lines
                .Where(line => line.StartsWith(prefix, StringComparison.Ordinal))
                .Select(line => new Wire(line[prefix.Length..]));
    }

    private sealed class LogonWatcher : QuickFix.IApplication
    {
        public TaskCompletionSource<string> LoggedOn { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void OnLogon(QuickFix.SessionID sessionID) => LoggedOn.TrySetResult(sessionID.ToString());

        public void OnCreate(QuickFix.SessionID sessionID) { }

        public void OnLogout(QuickFix.SessionID sessionID) { }

        public void ToAdmin(QuickFix.Message message, QuickFix.SessionID sessionID) { }

        public void FromAdmin(QuickFix.Message message, QuickFix.SessionID sessionID) { }

        public void ToApp(QuickFix.Message message, QuickFix.SessionID sessionID) { }

        public void FromApp(QuickFix.Message message, QuickFix.SessionID sessionID) { }
    }
}
