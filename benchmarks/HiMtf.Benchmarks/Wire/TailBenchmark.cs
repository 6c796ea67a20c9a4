using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>
/// The tail at a high steady rate. The two acceptors take short turns, as a machine's own stalls come and go.
/// </summary>
internal static class TailBenchmark
{
    private const int PerSecond = 100_000;
    private const int Rounds = 41;
    private const double RoundSeconds = 0.25;

    public static void Run(string[] options)
    {
        using Server floor = Server.Floor();
        using Server gateway = Server.Gateway("os", new() { ["gateway.json"] = Server.OneSegment }, options);
        Load onFloor = new(Flow.Crossing, floor.LogOn());
        Load onGateway = new(Flow.Crossing, gateway.LogOn());
        List<Figures> floorRounds = [];
        List<Figures> gatewayRounds = [];
        for (int round = 0; round < Rounds; round++)
        {
            using (new Turn(floor, gateway))
                floorRounds.Add(Measure(onFloor));
            gatewayRounds.Add(Measure(onGateway));
        }

        Table.WriteHeader("Acceptor", "p50 µs", "p99 of the median round", "p99 of all rounds", "p99.9 of all rounds");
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
        double medianP99 = Median.Of(rounds.Select(round => round.P99));
        Table.WriteRow(name, $"{all.P50:N1}", $"{medianP99:N1}", $"{all.P99:N1}", $"{all.At(99.9):N0}");
    }
}
