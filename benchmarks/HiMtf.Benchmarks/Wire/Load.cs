using System.Diagnostics;
using HiMtf.Engine.Platform;
using HiMtf.Fix.Values;

namespace HiMtf.Benchmarks;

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

    /// <summary>
    /// Latency counts from when a request was due, so a stall is charged to every request that it delays.
    /// </summary>
    public Figures AtRate(int perSecond, double seconds, Func<bool>? isOver = null) =>
        Run((long)(perSecond * seconds), MaxInFlight, perSecond, isOver);

    private Figures Run(long requests, int window, int perSecond, Func<bool>? isOver = null)
    {
        using var pinned = new Affinity(Server.ClientCore);
        var latencies = Figures.NewHistogram();
        long[] answers = new long[sessions.Length];
        long start = Stopwatch.GetTimestamp();
        long rejectsBefore = sessions.Sum(session => session.Rejects);
        double tlsWorkBeforeUs = sessions.Sum(session => session.TlsWorkUs);
        long sent = 0;
        long answered = 0;
        long lastAnswer = start;
        int share = Math.Max(1, window / sessions.Length);
        int turn = 0;
        while (answered < requests)
        {
            // Timed requests go to the sessions in strict rotation. A flood keeps each session's share in flight.
            bool isTimed = window == 1 || perSecond > 0;
            long now = Stopwatch.GetTimestamp();
            SendDue(isTimed ? (int)(sent % sessions.Length) : turn, now);
            if (window == 1)
                turn = (int)(answered % sessions.Length);
            TakeAnswers(turn);

            Meanwhile?.Invoke();
            if (isOver?.Invoke() == true)
                requests = sent;
            if (now - lastAnswer > 60 * Stopwatch.Frequency)
                throw new TimeoutException("Nothing has been answered for a minute.");
            turn = turn + 1 == sessions.Length ? 0 : turn + 1;
        }

        long rejects = sessions.Sum(session => session.Rejects) - rejectsBefore;
        if (rejects > 0 && !ExpectsRejects)
        {
            throw new InvalidOperationException(
                $"{rejects} requests were refused, so the figures would not be those of accepted orders."
            );
        }

        return new Figures(latencies, answered / Stopwatch.GetElapsedTime(start).TotalSeconds, answers, rejects)
        {
            ClientTlsUs = (sessions.Sum(session => session.TlsWorkUs) - tlsWorkBeforeUs) / Math.Max(1, answered),
        };

        bool MaySend(int sender) =>
            sent < requests && sent - answered < window && _sentAt[sender].Count < share && sessions[sender].HasRoom;

        void SendDue(int sender, long now)
        {
            sessions[sender].SetTime(TimeProvider.System.NowUs());
            for (int burst = 0; burst < MaxBurst && MaySend(sender); burst++)
            {
                long due = perSecond == 0 ? now : start + (long)((double)sent * Stopwatch.Frequency / perSecond);
                if (due > now)
                    break;
                flow(sessions[sender], _counts[sender]);
                _counts[sender]++;
                _sentAt[sender].Enqueue(perSecond == 0 ? Stopwatch.GetTimestamp() : due);
                sent++;
            }

            sessions[sender].Flush();
        }

        void TakeAnswers(int receiver)
        {
            int count = _sentAt[receiver].Count == 0 ? 0 : sessions[receiver].Receive();
            if (count == 0)
                return;

            lastAnswer = Stopwatch.GetTimestamp();
            for (int i = 0; i < count; i++)
            {
                long ticks = lastAnswer - _sentAt[receiver].Dequeue();
                latencies.RecordValue((long)(ticks * (1e9 / Stopwatch.Frequency)));
            }

            answered += count;
            answers[receiver] += count;
        }
    }
}
