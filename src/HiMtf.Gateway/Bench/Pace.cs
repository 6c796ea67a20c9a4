namespace HiMtf.Gateway.Bench;

/// <summary>How fast requests are offered, and for how long.</summary>
/// <param name="InFlight">The most that await an answer, shared among the sessions.</param>
/// <param name="PerSecond">Zero if each is sent as soon as there is room for it.</param>
internal sealed record Pace(int InFlight, int PerSecond)
{
    public const int MaxInFlight = 1 << 18;
    public const long MaxRequests = 10_000_000;

    public static Pace OneAtATime { get; } = new(InFlight: 1, PerSecond: 0);

    public static Pace Flood { get; } = new(InFlight: 1_000, PerSecond: 0);

    public long Requests { get; init; } = MaxRequests;

    /// <summary>For a pace with no rate: when to stop sending.</summary>
    public double Seconds { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// Latency counts from when a request was due, so a stall is charged to every request that it delays.
    /// </summary>
    public static Pace AtRate(int perSecond, double seconds) =>
        new(MaxInFlight, perSecond) { Requests = (long)Math.Round(perSecond * seconds) };

    public override string ToString() =>
        this switch
        {
            { PerSecond: > 0 } => $"{PerSecond:N0}/s",
            { InFlight: 1 } => "one at a time",
            _ => "flood",
        };
}
