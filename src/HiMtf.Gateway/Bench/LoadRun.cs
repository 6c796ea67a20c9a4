using System.Diagnostics;
using System.Numerics;
using HdrHistogram;
using HiMtf.Fix.Wire;

namespace HiMtf.Gateway.Bench;

/// <summary>Writes a session's next request. <paramref name="count"/> is the number that it has sent.</summary>
internal delegate void FlowStep(LoadSession session, long count);

/// <summary>Drives sessions from one thread, and times each request to the first answer that names it.</summary>
internal sealed class LoadRun
{
    public const int MaxBurst = 100;

    private readonly Pace _pace;
    private readonly FlowStep _flow;
    private readonly Lane[] _lanes;
    private readonly LongHistogram _latencies = Figures.NewHistogram();
    private readonly Action<long, bool> _onReport;
    private Lane _receiver;
    private long _requests;
    private long _sent;
    private long _answered;
    private long _rejected;
    private long _start;
    private long _lastProgress;
    private int _turn;

    public LoadRun(Pace pace, FlowStep flow, params LoadSession[] sessions)
    {
        _pace = pace;
        _flow = flow;
        _requests = pace.Requests;
        int share = (int)Math.Clamp(pace.InFlight / sessions.Length, 1, Math.Max(1, pace.Requests));
        _lanes = [.. sessions.Select(session => new Lane(session, share))];
        _receiver = _lanes[0];
        _onReport = OnReport;
    }

    /// <summary>Called on every turn of the loop, for whatever else is to go on meanwhile.</summary>
    public Action? Meanwhile { get; init; }

    /// <summary>Once it is true, nothing more is sent.</summary>
    public Func<bool>? IsOver { get; init; }

    /// <summary>The run ends if no answer comes for this long, or a request is this late in leaving.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(20);

    public Figures Measure()
    {
        _start = Stopwatch.GetTimestamp();
        _lastProgress = _start;
        string? fault = null;
        try
        {
            while (_answered < _requests)
                Turn();
        }
        catch (IOException e)
        {
            fault = e.Message;
        }

        long end = Stopwatch.GetTimestamp();
        foreach (long dueAt in _lanes.SelectMany(lane => lane.Unanswered))
            Record(dueAt, end);
        double plannedSeconds = _pace.PerSecond == 0 ? 0 : (double)_sent / _pace.PerSecond;
        return new Figures(_latencies)
        {
            Sent = _sent,
            Rejected = _rejected,
            PerSecond = _answered / Math.Max(plannedSeconds, Stopwatch.GetElapsedTime(_start, end).TotalSeconds),
            BySession = [.. _lanes.Select(lane => lane.Answered)],
            Fault = fault,
        };
    }

    // Timed requests go to the sessions in strict rotation. A flood keeps each session's share in flight.
    private void Turn()
    {
        bool isTimed = _pace.InFlight == 1 || _pace.PerSecond > 0;
        long now = Stopwatch.GetTimestamp();
        if (_sent == _answered)
            _lastProgress = now;
        SendDue(_lanes[isTimed ? _sent % _lanes.Length : _turn], now);

        _receiver = _lanes[_pace.InFlight == 1 ? _answered % _lanes.Length : _turn];
        if (_receiver.InFlight > 0 || _lanes.Length == 1)
            _receiver.Session.Receive(_onReport);
        _turn = _turn + 1 == _lanes.Length ? 0 : _turn + 1;
        Meanwhile?.Invoke();

        if (IsOver?.Invoke() == true || Stopwatch.GetElapsedTime(_start, now).TotalSeconds >= _pace.Seconds)
            _requests = _sent;
        if (Stopwatch.GetElapsedTime(_lastProgress, now) > Patience)
            throw new IOException($"no order was answered for {Patience.TotalSeconds} s");
        if (_pace.PerSecond > 0 && _sent < _requests && Stopwatch.GetElapsedTime(DueAt(_sent), now) > Patience)
            throw new IOException($"the acceptor fell more than {Patience.TotalSeconds} s behind this rate");
    }

    private long DueAt(long request) => _start + (long)((double)request * Stopwatch.Frequency / _pace.PerSecond);

    private void SendDue(Lane lane, long now)
    {
        var session = lane.Session;
        for (int burst = 0; burst < MaxBurst && MaySend(lane, now); burst++)
        {
            if (burst == 0)
                session.SetTime(TimeProvider.System.NowUs());
            _flow(session, lane.Answered + lane.InFlight);
            lane.Add(_pace.PerSecond == 0 ? Stopwatch.GetTimestamp() : DueAt(_sent));
            _sent++;
        }

        session.Flush();
    }

    private bool MaySend(Lane lane, long now)
    {
        bool isDue = _sent < _requests && (_pace.PerSecond == 0 || DueAt(_sent) <= now);
        return isDue && _sent - _answered < _pace.InFlight && lane.HasRoom;
    }

    private void OnReport(long seqNum, bool isRefusal)
    {
        if (!_receiver.TryRemove(seqNum, out long dueAt))
            return;
        _lastProgress = _receiver.Session.ReadAt;
        Record(dueAt, _lastProgress);
        _answered++;
        if (isRefusal)
            _rejected++;
    }

    private void Record(long from, long to) =>
        _latencies.RecordValue((long)((to - from) * (1e9 / Stopwatch.Frequency)));

    /// <summary>A session, and its requests that await an answer.</summary>
    private sealed class Lane
    {
        private readonly int _share;
        private readonly (long SeqNum, long DueAt)[] _waiting;

        public Lane(LoadSession session, int share)
        {
            Session = session;
            _share = share;

            // Filling it now keeps its page faults out of the run.
            _waiting = new (long, long)[2 * BitOperations.RoundUpToPowerOf2((uint)share)];
            Array.Fill(_waiting, (-1, 0));
        }

        public LoadSession Session { get; }

        public int InFlight { get; private set; }

        public long Answered { get; private set; }

        public bool HasRoom => InFlight < _share && Session.HasRoom && SlotOf(Session.SeqNum + 1).SeqNum < 0;

        public IEnumerable<long> Unanswered => _waiting.Where(slot => slot.SeqNum >= 0).Select(slot => slot.DueAt);

        /// <summary>For the request that the session has just written.</summary>
        public void Add(long dueAt)
        {
            SlotOf(Session.SeqNum) = (Session.SeqNum, dueAt);
            InFlight++;
        }

        public bool TryRemove(long seqNum, out long dueAt)
        {
            ref var slot = ref SlotOf(seqNum);
            dueAt = slot.DueAt;
            if (slot.SeqNum != seqNum)
                return false;
            slot.SeqNum = -1;
            InFlight--;
            Answered++;
            return true;
        }

        private ref (long SeqNum, long DueAt) SlotOf(long seqNum) => ref _waiting[seqNum & (_waiting.Length - 1)];
    }
}
