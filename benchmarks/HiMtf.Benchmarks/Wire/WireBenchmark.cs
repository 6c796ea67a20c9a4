using HiMtf.Loopback;

namespace HiMtf.Benchmarks;

/// <summary>Round trips at fixed offered rates, and peak throughput, for each acceptor in one run.</summary>
internal static class WireBenchmark
{
    private const int Rounds = 5;

    private static readonly int[] _rates = [1_000, 10_000, 30_000, 100_000, 300_000];

    public static void Run(string[] options)
    {
        Table.WriteHeader("Acceptor", "Offered orders/s", "p50 µs", "p99 µs");
        List<Curve> curves =
        [
            Measure("bare socket", Server.Floor(), 1_000_000),
            Measure("himtf os", Server.Gateway("os"), 1_000_000),
            Measure("himtf disk", Server.Gateway("disk"), 500_000),
            Measure("QuickFIX/n", Server.QuickFix(), 20_000),
        ];
        if (NatsServers.IsInstalled)
        {
            using var nats = new NatsServers();
            var cluster = Server.Gateway("cluster", null, "--nats", nats.Urls);
            curves.Add(Measure("himtf cluster", cluster, 300_000, sharesCores: true));
        }
        else
        {
            Console.Error.WriteLine("nats-server is not installed, so the cluster is left out.");
        }

        // The chart leaves these two out. On two cores their threads share the client's.
        Measure("himtf default", Server.Gateway("disk", null, "--idle", "sleep"), 500_000, sharesCores: true);
        var pipelined = Server.Gateway("os", null, "--threads", "pipelined", "--idle", "sleep");
        Measure("himtf os, pipelined", pipelined, 1_000_000, sharesCores: true);

        if (options is [var path])
            File.WriteAllText(path, LoadChart.Draw(curves));
    }

    private static Curve Measure(string name, Server started, int flood, bool sharesCores = false)
    {
        using var server = started;
        var load = new Load(Flow.Crossing, server.LogOn()) { Meanwhile = sharesCores ? () => Thread.Yield() : null };
        load.Flood(Math.Min(flood, 300_000));
        double roughPeak = load.Flood(flood / 10).PerSecond;
        server.AwaitSnapshots();

        // Past its peak, an acceptor's latency is only the length of the run.
        var curve = new Curve(name, []);
        foreach (int rate in _rates.Where(rate => rate < roughPeak * 0.8))
        {
            var rounds = Enumerable.Range(0, Rounds).Select(_ => load.AtRate(rate, seconds: 0.3)).ToList();
            double p50Us = Median.Of(rounds.Select(round => round.P50));
            double p99Us = Median.Of(rounds.Select(round => round.P99));
            curve.Points.Add((rate, p50Us, p99Us));
            Table.WriteRow(name, $"{rate:N0}", $"{p50Us:N1}", $"{p99Us:N1}");
        }

        // Last, as the system is busy for a while with writing out what a flood leaves.
        double peak = Median.Of(Enumerable.Range(0, 3).Select(_ => load.Flood(flood).PerSecond));
        Console.WriteLine($"| {name} | peak: {peak:N0} | | |");
        return curve;
    }
}
