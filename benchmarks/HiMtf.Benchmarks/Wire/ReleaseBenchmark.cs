using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>Each kind of request on this build, beside the same on another.</summary>
internal static class ReleaseBenchmark
{
    public static void Run(string[] options)
    {
        using var own = Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment });
        Server.GatewayFolder = Path.GetFullPath(options[0]);
        using var other = Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment });
        var ownSession = own.LogOn("SPECIALIST1");
        var otherSession = other.LogOn("SPECIALIST1");

        Comparison.WriteHeader();
        WriteRow("Orders", Flow.Crossing);
        WriteRow("Orders and their cancels", Flow.Cancels);
        WriteRow("Replaces", Flow.Replaces);
        WriteRow("Quotes", Flow.Quotes);
        WriteRow("Rejects", Flow.Rejects, expectsRejects: true);

        void WriteRow(string name, FlowStep flow, bool expectsRejects = false) =>
            Comparison.WriteRow(
                name,
                new Load(flow, ownSession) { ExpectsRejects = expectsRejects },
                new Load(flow, otherSession) { ExpectsRejects = expectsRejects },
                () => new Turn(own, other)
            );
    }
}
