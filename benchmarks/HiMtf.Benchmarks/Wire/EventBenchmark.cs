using System.Diagnostics;
using System.Text;
using HiMtf.Fix.Wire;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>A member's latency while the venue does its occasional heavy work.</summary>
internal static class EventBenchmark
{
    private const int PerSecond = 20_000;
    private const int Windows = 60;
    private const int History = 300_000;
    private const int MinExpiryBytes = 220;
    private const double WindowSeconds = 0.25;

    private const string Instruments = $"""
        isin,name,segment,reference_price,lot,type,start,end,specialist
        {Flow.Certificate},SAMPLE LATE,hi-cert,100,1,BULL,08:10,21:55,SPEC
        XS0000000025,SAMPLE EARLY,hi-cert,100,1,INV CP,09:05,17:30,SPEC
        """;

    public static void Run(string[] options)
    {
        using var server = Server.Gateway(
            "os",
            new()
            {
                ["instruments.csv"] = Instruments,
                ["bands.csv"] = "isin,band,from",
                ["gateway.json"] = """{ "segmentMb": 16 }""",
            },
            options
        );
        WarmClient();
        var load = new Load(Flow.Crossing, server.LogOn());
        double first = load.Ping(1_000).P50;
        load.Ping(100_000);
        Console.WriteLine($"The first 1,000 orders: p50 {first:N1} µs. Warm: {load.Ping(20_000).P50:N1} µs.\n");

        var other = server.LogOn("MEMBER2");
        byte[] early = Encoding.ASCII.GetBytes("XS0000000025");
        new Load((session, _) => session.Order(early, '1', Flow.Par), other).Flood(History);
        server.AwaitSnapshots();
        Table.WriteHeader(
            "During",
            "Windows",
            "p50 µs",
            "p99 of the median window",
            "p99 of all windows",
            "Longest µs"
        );
        var byActivity = SteadyWindows(server, load).GroupBy(window => window.During, window => window.Figures);
        foreach (var windows in byActivity.OrderBy(group => group.Key, StringComparer.Ordinal))
            WriteRow(windows.Key, [.. windows]);

        server.AwaitSnapshots();
        MeasureSearches(server, load);
        server.AwaitSnapshots();
        MeasureResend(load, other);

        server.AwaitSnapshots();

        // A new segment has room for the whole close, so that no snapshot is measured with it.
        for (int segments = CountSegments(server); CountSegments(server) == segments; )
            load.Flood(2_000);
        server.AwaitSnapshots();

        // The close comes by itself, so that no admin call shares the two cores with it.
        server.MoveClock(new DateTime(2026, 10, 14, 17, 29, 59));
        load.AtRate(PerSecond, seconds: 30, () => other.Discard() > 0);
        long bytes = 0;
        load.Meanwhile = () => bytes += other.Discard();
        var duringClose = load.AtRate(PerSecond, seconds: 60, () => bytes >= (long)History * MinExpiryBytes);
        WriteRow($"The close, expiring {History:N0} orders", [duringClose]);
    }

    // Neither search finds anything, so each looks at all that it may. One follows another with no pause.
    private static void MeasureSearches(Server server, Load load)
    {
        const int SearchWindows = 24;
        using var admin = server.Admin();
        using var stop = new CancellationTokenSource();
        var searching = Task.Run(SearchAsync);

        // At first both processes compile their HTTP code, on the client's core.
        load.AtRate(PerSecond, seconds: 6);
        Figures[] windows = [.. Enumerable.Range(0, SearchWindows).Select(_ => load.AtRate(PerSecond, WindowSeconds))];
        stop.Cancel();
        searching.Wait();
        WriteRow("Searches of the whole day", windows);

        async Task SearchAsync()
        {
            while (!stop.IsCancellationRequested)
            {
                await admin.GetStringAsync("/api/trades?firm=BANK2");
                await admin.GetStringAsync("/api/orders/today?firm=BANK2&status=done");
            }
        }
    }

    private static void MeasureResend(Load load, LoadSession other)
    {
        const int Resends = 5;
        const int MinReportBytes = 250;
        long bytes = 0;
        long start = Stopwatch.GetTimestamp();
        for (int i = 0; i < Resends; i++)
            other.Send(MsgType.ResendRequest, "7=1|16=0|");
        other.Flush();
        load.Meanwhile = () => bytes += other.Discard();
        List<Figures> windows = [];
        const long ResentBytes = (long)Resends * History * MinReportBytes;
        while (bytes < ResentBytes)
            windows.Add(load.AtRate(PerSecond, WindowSeconds, () => bytes >= ResentBytes));
        double mbPerSecond = bytes / Stopwatch.GetElapsedTime(start).TotalSeconds / (1 << 20);
        WriteRow($"Resends, at {mbPerSecond:N0} MB/s", [.. windows]);

        // The rest of the resends must not fall in the next measurement.
        long bytesBefore = 0;
        while (bytes > bytesBefore)
        {
            bytesBefore = bytes;
            load.AtRate(PerSecond, WindowSeconds);
        }
    }

    // The client's own code is compiled on first use too, which must not be charged to the venue.
    private static void WarmClient()
    {
        using var floor = Server.Floor();
        new Load(Flow.Crossing, floor.LogOn()).Ping(100_000);
    }

    private static IEnumerable<(string During, Figures Figures)> SteadyWindows(Server server, Load load)
    {
        int snapshotWindows = 0;
        for (int window = 0; window < Windows; window++)
        {
            int segments = CountSegments(server);
            bool wasSnapshotting = server.IsMakingSnapshot;
            var figures = load.AtRate(PerSecond, WindowSeconds);
            if (wasSnapshotting || server.IsMakingSnapshot)
                yield return ("Snapshot", figures);
            else if (CountSegments(server) > segments)
                yield return ("Roll", figures);
            else
                yield return ("Nothing", figures);

            if (!wasSnapshotting)
                continue;
            snapshotWindows++;
            if (snapshotWindows % 5 == 0)
                server.AwaitSnapshots();
        }
    }

    private static int CountSegments(Server server) => Directory.GetFiles(server.Data, "*.journal").Length;

    private static void WriteRow(string during, Figures[] windows)
    {
        double p50 = Median.Of(windows.Select(window => window.P50));
        double medianP99 = Median.Of(windows.Select(window => window.P99));
        double pooledP99 = Figures.Pool(windows).P99;
        double longest = windows.Max(window => window.At(100));
        Table.WriteRow(during, $"{windows.Length}", $"{p50:N1}", $"{medianP99:N0}", $"{pooledP99:N0}", $"{longest:N0}");
    }
}
