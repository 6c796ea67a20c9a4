using HiMtf.Engine.Platform;
using HiMtf.Gateway.Bench;

namespace HiMtf.Benchmarks;

/// <summary>The program's load client on a core of its own, for runs in which nothing may go wrong.</summary>
internal sealed class Load(FlowStep flow, params LoadSession[] sessions)
{
    private readonly Dictionary<LoadSession, long> _counts = sessions.ToDictionary(session => session, _ => 0L);

    /// <inheritdoc cref="LoadRun.Meanwhile"/>
    public Action? Meanwhile { get; set; }

    /// <summary>Whether the flow is meant to have some of its requests refused.</summary>
    public bool ExpectsRejects { get; init; }

    /// <inheritdoc cref="TlsClient.WorkUs"/>
    public double TlsWorkUs => sessions.Sum(session => (session.Link as TlsClient)?.WorkUs ?? 0);

    public Figures Ping(long requests) => Run(Pace.OneAtATime with { Requests = requests });

    public Figures Flood(long requests) => Run(Pace.Flood with { Requests = requests });

    public Figures AtRate(int perSecond, double seconds, Func<bool>? isOver = null) =>
        Run(Pace.AtRate(perSecond, seconds), isOver);

    public Figures Run(Pace pace, Func<bool>? isOver = null)
    {
        using var pinned = new Affinity(Server.ClientCore);
        var run = new LoadRun(pace, Step, sessions)
        {
            Meanwhile = Meanwhile,
            IsOver = isOver,
            Patience = TimeSpan.FromMinutes(1),
        };
        var figures = run.Measure();
        foreach (var (session, answered) in sessions.Zip(figures.BySession))
            _counts[session] += answered;

        if (figures.Fault is not null)
            throw new IOException(figures.Fault);
        if (figures.Rejected > 0 && !ExpectsRejects)
            throw new InvalidOperationException(
                $"{figures.Rejected} requests were refused: {sessions[0].FirstRefusal}"
            );
        return figures;
    }

    // A flow goes on where the last run left it.
    private void Step(LoadSession session, long count) => flow(session, _counts[session] + count);
}
