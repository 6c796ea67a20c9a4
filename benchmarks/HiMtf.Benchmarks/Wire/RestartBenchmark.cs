using HiMtf.Engine.Recovery;
using HiMtf.Journal.Storage;

namespace HiMtf.Benchmarks;

/// <summary>
/// The time from the start of the process to "ready" after a kill, against the length of the history.
/// </summary>
internal static class RestartBenchmark
{
    public static void Run(string[] options)
    {
        Table.WriteHeader("History", "Journal MB", "Snapshot MB", "Tail MB", "Restart s");
        Measure("1 million orders in one day", days: 1, perDay: 1_000_000);
        Measure("10 million over ten days", days: 10, perDay: 1_000_000);
        Measure("10 million in one day", days: 1, perDay: 10_000_000);
    }

    private static void Measure(string name, int days, int perDay)
    {
        using var server = Server.Gateway("os", new() { ["gateway.json"] = """{ "warmUp": false }""" });
        var load = new Load(Flow.Crossing, server.LogOn());
        for (int day = 0; day < days; day++)
        {
            if (day > 0)
                server.MoveClock(new DateTime(2026, 10, 14, 10, 0, 0).AddDays(7 * day));
            load.Flood(perDay);
        }

        server.AwaitSnapshots();
        server.Kill();
        var folder = new DiskFolder(server.Data);
        long snapshot = Snapshots.Latest(folder);
        long last = NumberedFiles.Segments.PositionsIn(folder)[^1];
        long end = last + BytesOf(NumberedFiles.Segments.NameOf(last));
        long snapshotMb = BytesOf(NumberedFiles.Snapshots.NameOf(snapshot)) >> 20;
        long tailMb = (end - snapshot) >> 20;
        double restartSeconds = server.Launch().TotalSeconds;
        Table.WriteRow(name, $"{end >> 20:N0}", $"{snapshotMb:N0}", $"{tailMb:N0}", $"{restartSeconds:N1}");

        long BytesOf(string file) => new FileInfo(folder.PathOf(file)).Length;
    }
}
