using System.Diagnostics;
using System.Globalization;
using System.Text;
using HiMtf.Gateway.History;

namespace HiMtf.Benchmarks;

/// <summary>
/// What searches and exports cost, when the history has one day of a million orders and when it has many.
/// </summary>
internal static class HistoryBenchmark
{
    private const int OrdersPerDay = 1_000_000;
    private const int Rounds = 5;

    private static readonly DateTime _firstDay = new(2026, 10, 14, 10, 0, 0);

    public static void Run(string[] options)
    {
        int days = options is [var given] ? int.Parse(given, null) : 20;
        using var server = Server.Gateway(
            "os",
            new() { ["gateway.json"] = """{ "warmUp": false }""" },
            "--idle",
            "sleep"
        );
        using var admin = server.Admin();
        var session = server.LogOn();
        var load = new Load(Flow.Crossing, session);
        string clOrdId = $"{Encoding.ASCII.GetString(session.IdMark)}{OrdersPerDay / 2}";
        var calendar = Enumerable.Range(0, 2 * days + 7).Select(day => _firstDay.AddDays(day));
        var openDays = calendar.Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).ToList();

        List<List<(string Name, string Figure)>> columns = [];
        var sinceMeasured = Stopwatch.StartNew();
        for (int day = 1; day <= days; day++)
        {
            load.Flood(OrdersPerDay);
            server.MoveClock(openDays[day]);
            if (day > 1 && day < days)
                continue;

            // It gets 503 until the history has caught up.
            while (!admin.GetAsync("/api/trades/1").Result.IsSuccessStatusCode) { }
            double perSecond = Math.Max(1, day - 1) * OrdersPerDay / sinceMeasured.Elapsed.TotalSeconds;
            columns.Add([.. Measure(server, admin, clOrdId), ("Catching up, orders a second", $"{perSecond:N0}")]);
            sinceMeasured.Restart();
        }

        Table.WriteHeader("Of the first day", "1 day stored", $"{days} days stored");
        foreach (var (one, many) in columns[0].Zip(columns[^1]))
            Table.WriteRow(one.Name, one.Figure, many.Figure);
    }

    private static List<(string, string)> Measure(Server server, HttpClient admin, string clOrdId)
    {
        server.AwaitSnapshots();

        string date = _firstDay.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        return
        [
            ("A ClOrdID", Ask($"orders?clOrdId={clOrdId}", "filled")),
            ("A trade by its id", Ask("trades/250000", "price")),
            ("A page of one firm's trades", Ask($"trades?firm=BANK1&date={date}", "price")),
            ("A page of a firm that has none", Ask($"trades?firm=BANK2&date={date}", "items")),
            ("An order's life", Ask("orders/500000", "fix")),
            ("`export orders`", $"{SecondsOf(server, "export", "orders", "--date", date):N1} s"),
            ("`export trades`", $"{SecondsOf(server, "export", "trades", "--date", date):N1} s"),
            ("`export messages`", $"{SecondsOf(server, "export", "messages", "--date", date):N1} s"),
            ("The store", $"{MegabytesOf(server, HistoryStore.FileName + "*"):N0} MB"),
            ("The journal", $"{MegabytesOf(server, "*.journal"):N0} MB"),
        ];

        string Ask(string route, string expected)
        {
            var timesMs = Enumerable.Range(0, Rounds).Select(_ => TimeMs(route, expected)).ToList();
            return $"{Median.Of(timesMs):N1} ms (first {timesMs[0]:N0})";
        }

        double TimeMs(string route, string expected)
        {
            long start = Stopwatch.GetTimestamp();
            string answer = admin.GetStringAsync($"/api/{route}").Result;
            double elapsedMs = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            return answer.Contains(expected, StringComparison.Ordinal)
                ? elapsedMs
                : throw new InvalidOperationException($"{route}: {answer}");
        }
    }

    private static long MegabytesOf(Server server, string pattern) =>
        new DirectoryInfo(server.Data).GetFiles(pattern).Sum(file => file.Length) >> 20;

    private static double SecondsOf(Server server, params string[] command)
    {
        string program = Path.Combine(Server.GatewayFolder, "himtf.dll");
        var start = new ProcessStartInfo("dotnet", [program, .. command, "--data", server.Data])
        {
            RedirectStandardOutput = true,
            Environment = { [Server.TieredJit] = "1" },
        };
        var elapsed = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        process.StandardOutput.BaseStream.CopyTo(Stream.Null);
        process.WaitForExit();
        return process.ExitCode == 0
            ? elapsed.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"{command[0]} failed.");
    }
}
