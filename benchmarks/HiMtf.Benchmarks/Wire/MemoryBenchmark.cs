using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>
/// What orders cost in memory, by the process's resident size, and whether they cause garbage collections.
/// </summary>
internal static class MemoryBenchmark
{
    private const int Resting = 1_000_000;

    public static void Run(string[] options)
    {
        long orders = (options is [var millions] ? long.Parse(millions, null) : 50) * 1_000_000;

        // With no reserve, all growth shows in the resident size.
        using var server = Server.Gateway(
            "os",
            new() { ["gateway.json"] = """{ "reserveMb": 0, "segmentMb": 4096 }""" }
        );
        using var admin = server.Admin();
        var session = server.LogOn();
        var load = new Load(Flow.Crossing, session);
        load.Flood(100_000);
        long collections = Collections();
        long start = ResidentBytes();
        new Load(RestingBid, session).Flood(Resting);
        long rested = ResidentBytes();
        Console.WriteLine($"A resting order: {(rested - start) / Resting} bytes");

        double perSecond = load.Flood(orders).PerSecond;
        long end = ResidentBytes();
        Console.WriteLine(
            $"{orders:N0} orders that trade: {perSecond:N0} a second, "
                + $"{(end - rested) / orders} bytes each, {Collections() - collections} garbage collections"
        );
        server.MoveClock(new DateTime(2026, 10, 15, 10, 0, 0));
        Thread.Sleep(1_000);
        Console.WriteLine(
            $"Resident MB: {start >> 20:N0} at the start, {end >> 20:N0} at the end, "
                + $"{ResidentBytes() >> 20:N0} the next day"
        );

        long ResidentBytes()
        {
            server.Process.Refresh();
            return server.Process.WorkingSet64;
        }

        long Collections()
        {
            string[] lines = admin.GetStringAsync("/metrics").Result.Split('\n');
            var counters = lines.Where(line =>
                line.StartsWith("dotnet_gc_collections_total", StringComparison.Ordinal)
            );

            // Unlike Sum, this fails if the counter is missing.
            return counters.Select(ValueOfMetric).Aggregate((sum, count) => sum + count);
        }
    }

    private static void RestingBid(LoadSession session, long count) =>
        session.Order("XS0000000017"u8, '1', Flow.Par - ((1 + (count % 100)) * Flow.Cent));

    private static long ValueOfMetric(string line)
    {
        string afterLabels = line[(line.IndexOf('}') + 2)..];
        return long.Parse(afterLabels.Split(' ')[0], null);
    }
}
