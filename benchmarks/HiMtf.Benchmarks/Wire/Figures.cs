using HdrHistogram;

namespace HiMtf.Benchmarks;

/// <summary>What one run measured.</summary>
/// <param name="Latencies">In nanoseconds.</param>
/// <param name="PerSecond">Requests answered.</param>
/// <param name="BySession">How many each session had answered.</param>
/// <param name="Rejects">How many of the answers were refusals.</param>
internal sealed record Figures(LongHistogram Latencies, double PerSecond, long[] BySession, long Rejects)
{
    private const long MaxLatencyNs = 600_000_000_000;
    private const int SignificantDigits = 3;

    /// <summary>The load client's own TLS work, for each request.</summary>
    public double ClientTlsUs { get; init; }

    public double P50 => At(50);

    public double P99 => At(99);

    /// <summary>The latencies of several runs, as if they were one.</summary>
    public static Figures Pool(IEnumerable<Figures> runs)
    {
        var latencies = NewHistogram();
        foreach (var run in runs)
            latencies.Add(run.Latencies);
        return new Figures(latencies, PerSecond: 0, BySession: [], Rejects: 0);
    }

    public static LongHistogram NewHistogram() => new(MaxLatencyNs, SignificantDigits);

    /// <summary>In microseconds.</summary>
    public double At(double percentile) => Latencies.GetValueAtPercentile(percentile) / 1000.0;
}
