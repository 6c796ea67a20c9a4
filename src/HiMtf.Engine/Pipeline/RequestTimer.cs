using HiMtf.Engine.Connections;
using HiMtf.Engine.Records;
using HiMtf.Fix.Wire;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// Times the requests that one poll answers. Those that a session sent together take the same time, so the first stands
/// for them all. The work is done after the sends, so that measuring adds little to what is measured.
/// </summary>
internal sealed class RequestTimer(SessionContexts sessions, VenueStats stats, TimeProvider clock)
{
    private const int MaxRuns = 1024;

    private readonly Run[] _runs = new Run[MaxRuns];
    private int _count;
    private long _committedUs;

    /// <summary>The frame must stay as it is until <see cref="OnAnswered"/>.</summary>
    /// <param name="end">Where the request's record ends in the frame's payload.</param>
    public void Note(in JournalRecord received, long readUs, FrameQueue.Node frame, int end)
    {
        if (_count == 0)
            _committedUs = clock.NowUs();
        ushort session = received.As<Received>().Session;
        bool continuesRun = _count > 0 && _runs[_count - 1].Session == session && _runs[_count - 1].ReadUs == readUs;
        if (!continuesRun && _count < MaxRuns)
        {
            // A reload later in this poll may give the session to another firm, which must not see this request.
            string firm = session < sessions.All.Count ? sessions.All[session].Firm : "";
            _runs[_count++] = new Run(session, firm, readUs, frame, (end - Received.MessageOf(received).Length)..end);
        }
        _runs[_count - 1].Requests++;
    }

    public void OnAnswered()
    {
        if (_count == 0)
            return;
        long sentUs = clock.NowUs();
        foreach (ref var run in _runs.AsSpan(0, _count))
        {
            stats.CountAnswered(run.Requests, sentUs - run.ReadUs);
            if (run.Session < sessions.All.Count && sessions.All[run.Session] is { SlowRequests: { } slow })
                slow.Offer(run.Frame.Frame.Payload[run.Message], run.Firm, TimesOf(run, sentUs));
            run = default;
        }

        _count = 0;
    }

    // A batch may have begun before the request was read, and the host's clock may have stepped.
    private StageTimes TimesOf(in Run run, long sentUs)
    {
        long checkedUs = Math.Max(run.ReadUs, run.Frame.BegunUs);
        long matchedUs = Math.Max(checkedUs, run.Frame.SealedUs);
        long committedUs = Math.Max(matchedUs, _committedUs);
        return new StageTimes(run.ReadUs, checkedUs, matchedUs, committedUs, Math.Max(committedUs, sentUs));
    }

    private record struct Run(ushort Session, string Firm, long ReadUs, FrameQueue.Node Frame, Range Message)
    {
        public int Requests { get; set; }
    }
}
