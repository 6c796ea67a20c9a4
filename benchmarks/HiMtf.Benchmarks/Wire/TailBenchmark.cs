namespace HiMtf.Benchmarks;

/// <summary>The tail at a high steady rate. The two acceptors take short turns, as a machine's own stalls come and go.</summary>
internal static class TailBenchmark
{
    private const int PerSecond = 100_000,
        Rounds = 41;
    private const double RoundSeconds = 0.25;

    public static void Run(string[] options)
    {
        using Server floor = Server.Floor(),
            gateway = Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment }, options);
        Load onFloor = new(Flow.Crossing, floor.LogOn()),
            onGateway = new(Flow.Crossing, gateway.LogOn());
        List<Figures> floorRounds = [],
            gatewayRounds = [];
        for (int round = 0; round < Rounds; round++)
        {
            using (new Turn(floor, gateway))
                floorRounds.Add(Measure(onFloor));
            gatewayRounds.Add(Measure(onGateway));
        }

        Console.WriteLine(
            "| Acceptor | p50 µs | p99 of the median round | p99 of all rounds | p99.9 of all rounds |\n|---|---:|---:|---:|---:|"
        );
        WriteRow("bare socket", floorRounds);
        WriteRow("himtf os", gatewayRounds);
    }

    // A process that has just been thawed first runs the timers that fell due.
    private static Figures Measure(Load load)
    {
        load.AtRate(PerSecond, RoundSeconds / 5);
        return load.AtRate(PerSecond, RoundSeconds);
    }

    private static void WriteRow(string name, List<Figures> rounds)
    {
        var all = Figures.Pool(rounds);
        Console.WriteLine(
            $"| {name} | {all.P50:N1} | {Median.Of(rounds.Select(round => round.P99)):N1} | {all.P99:N1} | {all.At(99.9):N0} |"
        );
    }
}
