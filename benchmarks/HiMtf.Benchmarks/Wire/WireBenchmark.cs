namespace HiMtf.Benchmarks;

/// <summary>Round trips at fixed offered rates, and peak throughput, for each acceptor in one run.</summary>
internal static class WireBenchmark
{
    private static readonly int[] _rates = [1_000, 10_000, 30_000, 100_000, 300_000, 600_000];

    public static void Run(string[] options)
    {
        (string Name, Func<Server> Start, int Flood)[] acceptors =
        [
            ("bare socket", Server.Floor, 2_000_000),
            ("himtf os", () => Server.Gateway("os"), 2_000_000),
            ("himtf disk", () => Server.Gateway("disk"), 1_000_000),
            ("QuickFIX/n", Server.QuickFix, 40_000),
        ];
        Console.WriteLine("| Acceptor | Offered orders/s | p50 µs | p99 µs | p99.9 µs |\n|---|---:|---:|---:|---:|");
        foreach (var (name, start, flood) in acceptors)
        {
            using var server = start();
            var load = new Load(Flow.Crossing, server.LogOn());
            load.Flood(flood / 2);
            double peak = load.Flood(flood).PerSecond;

            // Past its peak, an acceptor's latency is only the length of the run.
            foreach (int rate in _rates.Where(rate => rate < peak * 0.8))
            {
                var figures = load.AtRate(rate, seconds: 2);
                Console.WriteLine($"| {name} | {rate:N0} | {figures.P50:N1} | {figures.P99:N1} | {figures.At(99.9):N1} |");
            }

            Console.WriteLine($"| {name} | peak: {peak:N0} | | | |");
        }
    }
}
