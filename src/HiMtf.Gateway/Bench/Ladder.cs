namespace HiMtf.Gateway.Bench;

/// <summary>One acceptor under one load.</summary>
internal sealed record Rung(string Name, Pace Pace, Figures Figures);

/// <summary>The loads at which an acceptor is measured.</summary>
/// <param name="Seconds">Of each.</param>
/// <param name="Rate">The only one; or null for all that the acceptor can take.</param>
internal sealed record Ladder(double Seconds, int? Rate = null)
{
    private const double WarmUpSeconds = 0.5;

    // Near its peak, an acceptor's latency is only the length of the run.
    private const double HighestShareOfPeak = 0.8;

    private static readonly int[] _rates = [1_000, 10_000, 30_000, 100_000, 300_000];

    public IEnumerable<Rung> Climb(string name, Func<Pace, Figures> measure)
    {
        if (Rate is { } only)
        {
            yield return Step(Pace.AtRate(only, Seconds));
            yield break;
        }

        var warmUp = Step(Pace.Flood with { Seconds = WarmUpSeconds });
        if (warmUp.Figures.Fault is not null)
        {
            yield return warmUp;
            yield break;
        }

        // The flood is last, as the system is busy for a while with writing out what it leaves.
        var rates = _rates.Where(rate => rate < warmUp.Figures.PerSecond * HighestShareOfPeak);
        Pace[] paces =
        [
            Pace.OneAtATime with
            {
                Seconds = Seconds,
            },
            .. rates.Select(rate => Pace.AtRate(rate, Math.Min(Seconds, (double)Pace.MaxRequests / rate))),
            Pace.Flood with
            {
                Seconds = Seconds,
            },
        ];
        foreach (var rung in paces.Select(Step))
        {
            yield return rung;
            if (rung.Figures.Fault is not null)
                yield break;
        }

        Rung Step(Pace pace) => new(name, pace, measure(pace));
    }
}
