using System.Diagnostics;
using HdrHistogram;
using HiMtf.Engine.Platform;
using HiMtf.Fix.Values;

namespace HiMtf.Benchmarks;

/// <summary>What one run measured.</summary>
/// <param name="Latencies">In nanoseconds.</param>
/// <param name="PerSecond">Requests answered.</param>
/// <param name="BySession">How many each session had answered.</param>
/// <param name="Rejects">How many of the answers were refusals.</param>
internal sealed record Figures(LongHistogram Latencies, double PerSecond, long[] BySession, long Rejects)
{
    public double P50 => At(50);

    public double P99 => At(99);

    /// <summary>The latencies of several runs, as if they were one.</summary>
    public static Figures Pool(IEnumerable<Figures> runs) =>
        runs.Aggregate(new Figures(NewHistogram(), 0, [], 0), (all, run) =>
        {
            all.Latencies.Add(run.Latencies);
            return all;
        });

    public static LongHistogram NewHistogram() => new(600_000_000_000, 3);

    /// <summary>In microseconds.</summary>
    public double At(double percentile) => Latencies.GetValueAtPercentile(percentile) / 1000.0;
}

/// <summary>Drives sessions from one thread, and times each request to its answer.</summary>
internal sealed class Load(FlowStep flow, params LoadSession[] sessions)
{
    private const int MaxInFlight = 1 << 20;
    private const int MaxBurst = 100;

    private readonly Queue<long>[] _sentAt = [.. sessions.Select(_ => new Queue<long>(MaxInFlight / sessions.Length))];
    private readonly long[] _counts = new long[sessions.Length];

    /// <summary>Called on every turn of the loop, for whatever else is to go on meanwhile.</summary>
    public Action? Meanwhile { get; set; }

    /// <summary>Whether the flow is meant to have some of its requests refused.</summary>
    public bool ExpectsRejects { get; init; }

    /// <summary>One request in flight at a time, from each session in turn.</summary>
    public Figures Ping(long requests) => Run(requests, window: 1, perSecond: 0);

    /// <summary>A thousand requests in flight, shared among the sessions.</summary>
    public Figures Flood(long requests) => Run(requests, window: 1_000, perSecond: 0);

    /// <summary>Latency counts from when a request was due, so a stall is charged to every request that it delays.</summary>
    public Figures AtRate(int perSecond, double seconds, Func<bool>? isOver = null) =>
        Run((long)(perSecond * seconds), MaxInFlight, perSecond, isOver);

    private Figures Run(long requests, int window, int perSecond, Func<bool>? isOver = null)
    {
        using var pinned = new Affinity(Server.ClientCore);
        var latencies = Figures.NewHistogram();
        long[] answers = new long[sessions.Length];
        long start = Stopwatch.GetTimestamp(),
            sent = 0,
            answered = 0,
            rejects = sessions.Sum(session => session.Rejects),
            lastAnswer = start;
        int share = Math.Max(1, window / sessions.Length);
        for (int turn = 0; answered < requests; turn = turn + 1 == sessions.Length ? 0 : turn + 1)
        {
            // Timed requests go to the sessions in strict rotation. A flood keeps each session's share in flight.
            int sender = window == 1 || perSecond > 0 ? (int)(sent % sessions.Length) : turn;
            long now = Stopwatch.GetTimestamp();
            sessions[sender].SetTime(TimeProvider.System.NowUs());
            for (
                int burst = 0;
                burst < MaxBurst
                    && sent < requests
                    && sent - answered < window
                    && _sentAt[sender].Count < share
                    && sessions[sender].HasRoom;
                burst++, sent++
            )
            {
                long due = perSecond == 0 ? now : start + (long)((double)sent * Stopwatch.Frequency / perSecond);
                if (due > now)
                    break;
                flow(sessions[sender], _counts[sender]++);
                _sentAt[sender].Enqueue(perSecond == 0 ? Stopwatch.GetTimestamp() : due);
            }

            sessions[sender].Flush();
            turn = window == 1 ? (int)(answered % sessions.Length) : turn;
            for (
                int count = _sentAt[turn].Count == 0 ? 0 : sessions[turn].Receive(), i = 0;
                i < count;
                i++, answered++, answers[turn]++
            )
            {
                lastAnswer = i == 0 ? Stopwatch.GetTimestamp() : lastAnswer;
                latencies.RecordValue((long)((lastAnswer - _sentAt[turn].Dequeue()) * (1e9 / Stopwatch.Frequency)));
            }

            Meanwhile?.Invoke();
            requests = isOver?.Invoke() == true ? sent : requests;
            if (now - lastAnswer > 60 * Stopwatch.Frequency)
                throw new TimeoutException("Nothing has been answered for a minute.");
        }

        rejects = sessions.Sum(session => session.Rejects) - rejects;
        return rejects > 0 && !ExpectsRejects
            ? throw new InvalidOperationException(
                $"{rejects} requests were refused, so the figures would not be those of accepted orders."
            )
            : new Figures(latencies, answered / Stopwatch.GetElapsedTime(start).TotalSeconds, answers, rejects);
    }
}
