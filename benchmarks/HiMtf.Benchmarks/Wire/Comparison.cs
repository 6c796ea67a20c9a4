namespace HiMtf.Benchmarks;

/// <summary>Measures a case and its plain counterpart in alternate rounds, so that both meet the machine in the same mood.</summary>
internal static class Comparison
{
    private const int Rounds = 5,
        Pings = 10_000,
        FloodOrders = 100_000;

    public static void WriteHeader() =>
        Console.WriteLine(
            "| Case | p50 µs | Plain p50 µs | Ratio | Requests/s | Plain requests/s | Ratio |\n|---|---:|---:|---:|---:|---:|---:|"
        );

    /// <param name="name">The row's title.</param>
    /// <param name="load">The case.</param>
    /// <param name="plain">What it is compared with.</param>
    /// <param name="begin">Starts whatever goes on during the case's rounds alone.</param>
    /// <returns>The case's last flood.</returns>
    public static Figures WriteRow(string name, Load load, Load plain, Func<IDisposable>? begin = null)
    {
        var rounds = Enumerable
            .Range(0, 1 + Rounds)
            .Select(_ => (Case: Measure(load, begin), Plain: Measure(plain, null)))
            .ToList()[1..];
        var (p50, plainP50) = (
            Median.Of(rounds.Select(round => round.Case.Ping.P50)),
            Median.Of(rounds.Select(round => round.Plain.Ping.P50))
        );
        var (rate, plainRate) = (
            Median.Of(rounds.Select(round => round.Case.Flood.PerSecond)),
            Median.Of(rounds.Select(round => round.Plain.Flood.PerSecond))
        );
        Console.WriteLine(
            $"| {name} | {p50:N1} | {plainP50:N1} | {p50 / plainP50:N2} | {rate:N0} | {plainRate:N0} | {rate / plainRate:N2} |"
        );
        return rounds[^1].Case.Flood;
    }

    private static (Figures Ping, Figures Flood) Measure(Load load, Func<IDisposable>? begin)
    {
        using (begin?.Invoke())
            return (load.Ping(Pings), load.Flood(FloodOrders));
    }
}
