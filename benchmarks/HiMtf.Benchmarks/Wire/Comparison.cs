using System.Runtime.InteropServices;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>
/// Measures a case and its plain counterpart in alternate rounds, so that both meet the machine in the same mood.
/// </summary>
internal static class Comparison
{
    private const int Rounds = 11;
    private const int Pings = 5_000;
    private const int FloodOrders = 100_000;

    public static void WriteHeader() =>
        Table.WriteHeader("Case", "p50 µs", "Plain p50 µs", "Ratio", "Requests/s", "Plain requests/s", "Ratio");

    /// <param name="name">The row's title.</param>
    /// <param name="load">The case.</param>
    /// <param name="plain">What it is compared with.</param>
    /// <param name="begin">Starts whatever goes on during the case's rounds alone.</param>
    /// <returns>The case's last flood.</returns>
    public static Figures WriteRow(string name, Load load, Load plain, Func<IDisposable>? begin = null)
    {
        // The first round only warms up.
        Measure(load, begin);
        Measure(plain, null);
        List<Round> rounds = [];
        List<Round> plainRounds = [];
        for (int i = 0; i < Rounds; i++)
        {
            rounds.Add(Measure(load, begin));
            plainRounds.Add(Measure(plain, null));
        }

        double clientTlsUs = Median.Of(rounds.Select(round => round.ClientTlsUs));
        if (clientTlsUs > 0)
            name += $", less the client's own {clientTlsUs:N1} µs";
        double p50 = Median.Of(rounds.Select(round => round.Ping.P50)) - clientTlsUs;
        double plainP50 = Median.Of(plainRounds.Select(round => round.Ping.P50));
        double rate = Median.Of(rounds.Select(round => round.Flood.PerSecond));
        double plainRate = Median.Of(plainRounds.Select(round => round.Flood.PerSecond));
        Table.WriteRow(
            name,
            $"{p50:N1}",
            $"{plainP50:N1}",
            $"{p50 / plainP50:N2}",
            $"{rate:N0}",
            $"{plainRate:N0}",
            $"{rate / plainRate:N2}"
        );
        return rounds[^1].Flood;
    }

    private static Round Measure(Load load, Func<IDisposable>? begin)
    {
        TouchFreeMemory();
        using var turn = begin?.Invoke();
        double tlsBeforeUs = load.TlsWorkUs;
        var ping = load.Ping(Pings);
        return new Round(ping, (load.TlsWorkUs - tlsBeforeUs) / Pings, load.Flood(FloodOrders));
    }

    // A virtual machine's host takes back free pages, and whose journal met them first would be down to chance.
    private static unsafe void TouchFreeMemory()
    {
        const int Bytes = 600 << 20;
        void* pages = NativeMemory.Alloc(Bytes);
        NativeMemory.Fill(pages, Bytes, 1);
        NativeMemory.Free(pages);
    }

    /// <param name="ClientTlsUs">The load client's own TLS work, for each ping.</param>
    private sealed record Round(Figures Ping, double ClientTlsUs, Figures Flood);
}
