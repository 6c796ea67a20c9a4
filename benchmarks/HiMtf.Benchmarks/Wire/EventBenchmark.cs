using System.Diagnostics;
using System.Text;
using HiMtf.Fix.Values;

namespace HiMtf.Benchmarks;

/// <summary>A member's latency while the venue does its occasional heavy work.</summary>
internal static class EventBenchmark
{
    private const int PerSecond = 20_000,
        Windows = 60,
        History = 300_000;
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
        Console.WriteLine(
            "| During | Windows | p50 µs | p99 of the median window | p99 of all windows | Longest µs |\n|---|---:|---:|---:|---:|---:|"
        );
        foreach (
            var windows in SteadyWindows(server, load)
                .GroupBy(window => window.During, window => window.Figures)
                .OrderBy(group => group.Key, StringComparer.Ordinal)
        )
            WriteRow(windows.Key, [.. windows]);

        server.AwaitSnapshots();
        MeasureResend(load, other);

        server.AwaitSnapshots();
        var closing = Task.Run(() => server.MoveClock(new DateTime(2026, 10, 14, 17, 31, 0)));
        WriteRow(
            $"The close, expiring {History:N0} orders",
            [load.AtRate(PerSecond, seconds: 30, () => closing.IsCompleted)]
        );
        closing.Wait();
    }

    private static void MeasureResend(Load load, LoadSession other)
    {
        const int Resends = 5,
            MinReportBytes = 250;
        long bytes = 0,
            start = Stopwatch.GetTimestamp();
        for (int i = 0; i < Resends; i++)
            other.Send(MsgType.ResendRequest, "7=1|16=0|");
        other.Flush();
        load.Meanwhile = () => bytes += other.Discard();
        List<Figures> windows = [];
        while (bytes < (long)Resends * History * MinReportBytes)
            windows.Add(load.AtRate(PerSecond, WindowSeconds, () => bytes >= (long)Resends * History * MinReportBytes));
        WriteRow(
            $"Resends, at {bytes / Stopwatch.GetElapsedTime(start).TotalSeconds / (1 << 20):N0} MB/s",
            [.. windows]
        );
        for (long before = 0; before < (before = bytes); )
            load.AtRate(PerSecond, WindowSeconds);
    }

    // The client's own code is compiled on first use too, which must not be charged to the venue.
    private static void WarmClient()
    {
        using var floor = Server.Floor();
        new Load(Flow.Crossing, floor.LogOn()).Ping(100_000);
    }

    private static IEnumerable<(string During, Figures Figures)> SteadyWindows(Server server, Load load)
    {
        for (int window = 0, snapshotWindows = 0; window < Windows; window++)
        {
            var (segments, wasSnapshotting) = (
                Directory.GetFiles(server.Data, "*.journal").Length,
                server.HasChildProcess
            );
            var figures = load.AtRate(PerSecond, WindowSeconds);
            yield return (
                wasSnapshotting || server.HasChildProcess ? "Snapshot"
                : Directory.GetFiles(server.Data, "*.journal").Length > segments ? "Roll"
                : "Nothing",
                figures
            );
            if (wasSnapshotting && ++snapshotWindows % 5 == 0)
                server.AwaitSnapshots();
        }
    }

    private static void WriteRow(string during, Figures[] windows) =>
        Console.WriteLine(
            $"| {during} | {windows.Length} | {Median.Of(windows.Select(window => window.P50)):N1} | {Median.Of(windows.Select(window => window.P99)):N0} | {Figures.Pool(windows).P99:N0} | {windows.Max(window => window.At(100)):N0} |"
        );
}
