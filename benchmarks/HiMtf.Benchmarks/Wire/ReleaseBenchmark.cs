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
        var ownMember = own.LogOn();
        var otherMember = other.LogOn();

        Comparison.WriteHeader();
        WriteRow("Orders", Flow.Crossing);
        WriteRow("Orders and their cancels", Flow.Cancels);
        WriteRow("Replaces", Flow.Replaces);
        WriteRow("Quotes", Flow.Quotes);

        // Refusals come out of a session's budget, so two sessions share them, and it fills again before each round.
        Comparison.WriteRow(
            "Rejects",
            new Load(Flow.Rejects, ownMember, ownSession) { ExpectsRejects = true },
            new Load(Flow.Rejects, otherMember, otherSession) { ExpectsRejects = true },
            TurnAfterPause
        );

        void WriteRow(string name, FlowStep flow) =>
            Comparison.WriteRow(name, new Load(flow, ownSession), new Load(flow, otherSession), () =>
                new Turn(own, other)
            );

        Turn TurnAfterPause()
        {
            Thread.Sleep(TimeSpan.FromSeconds(2));
            return new Turn(own, other);
        }
    }
}
