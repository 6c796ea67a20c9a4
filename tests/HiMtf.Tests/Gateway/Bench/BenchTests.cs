using System.Diagnostics;
using System.Text.Json;
using System.Xml.Linq;
using HiMtf.Gateway.Bench;
using HiMtf.Loopback;
using static HiMtf.Tests.ScriptedAcceptor;

namespace HiMtf.Tests;

/// <summary>These count orders, and bound waits from below only. How fast anything is, they do not judge.</summary>
public sealed class BenchTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task It_measures_its_own_gateway_beside_both_floors_and_leaves_nothing_behind()
    {
        Directory.CreateDirectory(_folder["disk"]);
        var (exitCode, output, error) = await GatewayProcess.RunApartAsync(
            GatewayProcess.Command(
                "bench",
                "--seconds",
                "0.05",
                "--data",
                _folder["disk"],
                "--chart",
                _folder["chart.svg"]
            )
        );

        Assert.True(exitCode == 0, error);
        string[] names = ["bare socket", "himtf os", "bare disk", "himtf disk"];
        var rows = output
            .Split('\n')
            .Where(line => line.StartsWith('|'))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries));
        Assert.Equal(names, rows.Where(cells => cells[2] == "one at a time").Select(cells => cells[1]));
        Assert.Equal(names, rows.Where(cells => cells[2] == "flood").Select(cells => cells[1]));
        Assert.Contains("█", output.Split("one at a time")[^1], StringComparison.Ordinal);
        Assert.Contains(XDocument.Load(_folder["chart.svg"]).Descendants(), element => element.Value == "bare socket");
        Assert.Empty(Directory.GetFileSystemEntries(_folder["disk"]));
    }

    [Fact]
    public async Task It_drives_a_running_venue_and_counts_what_that_refuses()
    {
        using var gateway = await GatewayProcess.StartAsync(config: null, _folder["data"]);
        var taken = await DriveAsync(gateway.Port, "--isin", Protected, "--price", "100");
        var refused = await DriveAsync(gateway.Port, "--isin", Protected, "--price", "100.0001");

        Assert.Equal((0, "100 100 0"), (taken.ExitCode, CountsOf(taken.Run)));
        Assert.Equal((1, "100 100 100"), (refused.ExitCode, CountsOf(refused.Run)));
        refused.Error.Says("refused orders", "TICK");
        string trades = (await GatewayProcess.RunAsync("export", "trades", "--data", _folder["data"])).Output;
        Assert.Equal(1 + 50, trades.TrimEnd().Split('\n').Length);
    }

    [Fact]
    public async Task Another_acceptor_s_answers_count_once_whatever_their_kind_and_order()
    {
        Wire held = null;
        using var acceptor = new ScriptedAcceptor(
            (order, number) =>
                (number % 10) switch
                {
                    0 => [Report(order, 'A'), Report(order, '0'), Report(order, 'F'), Report(order, 'F')],
                    1 => [Report(order, 'F')],
                    2 => [Report(order, 'A'), Report(order, '8', "58=no|")],
                    3 => [$"3|45={order.SeqNum}|"],
                    4 => [$"j|379={order[11]}|372=D|380=0|"],
                    5 => [Report(held = order, 'A'), $"8|11=earlier-{order.SeqNum}|150=8|"],
                    6 => [Report(order, '0'), Report(held, '0')],
                    _ => ["0|", $"1|112=t{number}|", Report(order, '0')],
                }
        );
        var (exitCode, run, _) = await DriveAsync(acceptor, "--sender", "ME", "--comp-id", "OTHER");

        Assert.Equal((1, "100 100 30"), (exitCode, CountsOf(run)));
        Assert.All(acceptor.Received, message => Assert.Equal(("ME", "OTHER"), (message[49], message[56])));
        Assert.Equal(Enumerable.Range(1, acceptor.Received.Count), acceptor.Received.Select(message => message.SeqNum));
        Assert.Equal(30, acceptor.Received.Count(message => message.Type == "0" && message[112] is not null));
        Assert.Equal(50, acceptor.Received.Count(message => message.Type == "D" && message[54] == "1"));
        Assert.Equal("5", acceptor.Received[^1].Type);
    }

    [Fact]
    public async Task An_acceptor_s_stall_shows_in_the_p99()
    {
        // Twenty orders wait for the fiftieth, which is due 100 ms after the first of them.
        List<Wire> held = [];
        using var acceptor = new ScriptedAcceptor(
            (order, number) =>
            {
                held.Add(order);
                if (number is >= 30 and < 50)
                    return [];
                string[] reports = [.. held.Select(each => Report(each, '0'))];
                held.Clear();
                return reports;
            }
        );
        var (exitCode, run, _) = await DriveAsync(acceptor);

        Assert.Equal((0, "100 100 0"), (exitCode, CountsOf(run)));
        Assert.InRange(run.GetProperty("p99Us").GetDouble(), 90_000, run.GetProperty("maxUs").GetDouble());
    }

    [Fact]
    public async Task Latency_counts_from_when_an_order_was_due_and_not_from_when_it_left()
    {
        using var acceptor = new ScriptedAcceptor((order, _) => [Report(order, '0')]);
        var target = new Acceptor("other", "127.0.0.1", acceptor.Port);
        using var session = await target.LogOnAsync();

        // The client itself stalls until all hundred are due. Half of them have then waited 50 ms or more.
        Stopwatch stall = null;
        void Stall() => SpinWait.SpinUntil(() => (stall ??= Stopwatch.StartNew()).ElapsedMilliseconds > 100);
        var figures = new LoadRun(Pace.AtRate(1_000, 0.1), target.Crossing(), session) { Meanwhile = Stall }.Measure();

        Assert.Equal(100, figures.Answered);
        Assert.True(figures.P50 > 49_000, $"{figures.P50}");
    }

    [Fact]
    public async Task A_run_that_is_cut_short_says_why_and_gives_what_it_has()
    {
        using var acceptor = new ScriptedAcceptor(
            (order, number) => number < 20 ? [Report(order, '0')] : ["5|58=closing\u001b|"]
        );
        var (exitCode, run, error) = await DriveAsync(acceptor.Port, "--isin", Protected, "--price", "1");

        Assert.Equal((1, 20), (exitCode, run.GetProperty("answered").GetInt32()));
        error.Says("Logout: closing?", "20 were answered");
    }

    [Fact]
    public async Task An_acceptor_that_never_answers_ends_the_run_and_the_wait_is_in_the_figures()
    {
        using var acceptor = new ScriptedAcceptor((_, _) => []);
        var target = new Acceptor("other", "127.0.0.1", acceptor.Port);
        using var session = await target.LogOnAsync();
        var run = new LoadRun(Pace.OneAtATime, target.Crossing(), session) { Patience = TimeSpan.FromMilliseconds(50) };
        var figures = run.Measure();

        Assert.Equal((1, 0, "no order was answered for 0.05 s"), (figures.Sent, figures.Answered, figures.Fault));
        Assert.True(figures.P50 > 0);
    }

    [Fact]
    public async Task A_logon_that_fails_names_the_cause()
    {
        using var acceptor = new ScriptedAcceptor(null, logonAnswer: "5|58=who are you|");
        string[] order = ["--isin", Protected, "--price", "1"];
        var refused = await GatewayProcess.RunAsync(["bench", "--port", $"{acceptor.Port}", .. order]);
        var closed = await GatewayProcess.RunAsync(["bench", "--port", $"{FreePort.Find()}", .. order]);

        Assert.Equal((2, 2), (refused.ExitCode, closed.ExitCode));
        refused.Error.Says("could not log on", "who are you");
        closed.Error.Says("nothing listens on that port");
    }

    [Theory]
    [InlineData("--rate 10.000", "--rate: '10.000' must be a number")]
    [InlineData("--rate 0", "--rate: '0' must be a number above 0")]
    [InlineData("--seconds -1", "--seconds: '-1'")]
    [InlineData("--rate 1000000 --seconds 11", "from 1 to 10000000 orders")]
    [InlineData("--port 1 --isin X", "--port needs --isin and --price")]
    [InlineData("--port 1 --isin X --price 99,5", "--price: '99,5'")]
    [InlineData("--port 1 --isin é --price 1", "--isin: 'é'")]
    [InlineData("--isin X --price 1", "--isin is for an acceptor that is running")]
    [InlineData("--port 1 --isin X --price 1 --durability os", "--durability is for bench's own gateway")]
    [InlineData("--durability cluster", "starts no cluster")]
    [InlineData("--data /no/such/folder", "there is no such folder")]
    public async Task Bad_options_are_named(string options, string cause)
    {
        var (exitCode, output, error) = await GatewayProcess.RunAsync(["bench", .. options.Split(' ')]);

        Assert.Equal((2, ""), (exitCode, output));
        error.Says(cause);
    }

    private static string CountsOf(JsonElement run) =>
        $"{run.GetProperty("sent")} {run.GetProperty("answered")} {run.GetProperty("rejected")}";

    private static async Task<(int ExitCode, JsonElement Run, string Error)> DriveAsync(
        ScriptedAcceptor acceptor,
        params string[] more
    )
    {
        var result = await DriveAsync(acceptor.Port, ["--isin", Protected, "--price", "99.5", .. more]);
        await acceptor.EndAsync();
        return result;
    }

    private static async Task<(int ExitCode, JsonElement Run, string Error)> DriveAsync(int port, params string[] more)
    {
        var (exitCode, output, error) = await GatewayProcess.RunAsync([
            "bench",
            "--port",
            $"{port}",
            "--rate",
            "200",
            "--seconds",
            "0.5",
            "--json",
            .. more,
        ]);
        Assert.True(output.Length > 0, error);
        return (exitCode, Assert.Single(JsonElement.Parse(output).GetProperty("runs").EnumerateArray()), error);
    }
}
