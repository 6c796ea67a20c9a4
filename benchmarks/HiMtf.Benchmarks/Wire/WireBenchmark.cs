using HiMtf.Gateway.Bench;
using HiMtf.Loopback;

namespace HiMtf.Benchmarks;

/// <summary>The loads of himtf bench, with every thread pinned, and with QuickFIX/n and a cluster too.</summary>
internal static class WireBenchmark
{
    private static readonly Ladder _ladder = new(Seconds: 1);

    public static void Run(string[] options)
    {
        List<Rung> rungs =
        [
            .. Measure("bare socket", Server.Floor()),
            .. Measure("himtf os", Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment })),
            .. Measure("bare disk", Server.Floor(hasDisk: true)),
            .. Measure("himtf disk", Server.Gateway("disk", new() { ["gateway.json"] = Server.OneSegment })),
            .. Measure("QuickFIX/n", Server.QuickFix()),
        ];
        if (NatsServers.IsInstalled)
        {
            using var nats = new NatsServers();
            var cluster = Server.Gateway("cluster", null, "--nats", nats.Urls);
            rungs.AddRange(Measure("himtf cluster", cluster, sharesCores: true));
        }
        else
        {
            Console.Error.WriteLine("nats-server is not installed, so the cluster is left out.");
        }

        BenchReport.WriteTable(rungs, Console.Out);
        if (options is [var path])
            File.WriteAllText(path, LoadChart.Draw(rungs));
    }

    private static List<Rung> Measure(string name, Server started, bool sharesCores = false)
    {
        using var server = started;
        var load = new Load(Flow.Crossing, server.LogOn()) { Meanwhile = sharesCores ? () => Thread.Yield() : null };
        load.Run(Pace.Flood with { Seconds = 0.5 });
        server.AwaitSnapshots();
        return [.. _ladder.Climb(name, pace => load.Run(pace))];
    }
}
