using HdrHistogram;

namespace HiMtf.Gateway.Bench;

/// <summary>What one run measured.</summary>
/// <param name="Latencies">In nanoseconds. A request that got no answer counts for as long as it waited.</param>
internal sealed record Figures(LongHistogram Latencies)
{
    private const long MaxLatencyNs = 10_000_000_000_000;
    private const int SignificantDigits = 3;

    public long Sent { get; init; }

    public long Answered => BySession.Sum();

    /// <summary>How many of the answers were refusals.</summary>
    public long Rejected { get; init; }

    /// <summary>Requests answered.</summary>
    public double PerSecond { get; init; }

    /// <summary>How many each session had answered.</summary>
    public long[] BySession { get; init; } = [];

    /// <summary>Why the run was cut short; or null.</summary>
    public string? Fault { get; init; }

    public double P50 => At(50);

    public double P99 => At(99);

    /// <summary>The latencies of several runs, as if they were one.</summary>
    public static Figures Pool(IEnumerable<Figures> runs)
    {
        var latencies = NewHistogram();
        foreach (var run in runs)
            latencies.Add(run.Latencies);
        return new Figures(latencies);
    }

    public static LongHistogram NewHistogram() => new(MaxLatencyNs, SignificantDigits);

    /// <summary>In microseconds.</summary>
    public double At(double percentile) =>
        Latencies.TotalCount == 0 ? 0 : Latencies.GetValueAtPercentile(percentile) / 1000.0;
}
