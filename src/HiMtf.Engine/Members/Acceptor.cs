using System.Collections.Concurrent;

namespace HiMtf.Engine;

/// <summary>The socket thread's loop, and the ring's only producer: members' messages, the time, and tasks from other threads.</summary>
internal sealed class Acceptor(INetwork network, Surroundings surroundings, MarketClock clock, Func<long> nextDueUs)
{
    public const int TendIntervalMs = 20;

    private const int MinQuota = 16;
    private const int MaxAcceptsPerPoll = 16;

    private readonly EventRing _ring = surroundings.Ring;
    private readonly Doorman _doorman = new(surroundings);
    private readonly ConcurrentQueue<Action> _posted = surroundings.Posted;
    private readonly List<Connection> _connections = [];
    private readonly List<Connection> _readable = new(1024);
    private readonly Queue<Connection> _ready = new(1024);
    private long _minute;
    private long _tickedForUs;
    private long _nextTendUs;
    private string? _stopReason;
    private Action? _whenStopped;

    public Ports Ports => surroundings.Ports;

    public AlertRaiser Alerts => surroundings.Alerts;

    public MarketClock Clock => clock;

    /// <summary>Any thread may read it.</summary>
    public int SessionCount { get; private set; }

    /// <summary>The longest that the thread may now sleep.</summary>
    public int IdleTimeoutMs =>
        _ready.Count > 0 || surroundings.Sending.Count > 0 ? 1
        : (int)Math.Clamp(((nextDueUs() - _ring.Now.MarketUs) / RomeTime.UsPerMs) + 1, 1, _connections.Count > 0 ? TendIntervalMs : 10 * TendIntervalMs);

    /// <inheritdoc cref="Surroundings.Post"/>
    public void Post(Action action) => surroundings.Post(action);

    /// <summary>Logs every member out and lets no more in. When the last has gone, it posts <paramref name="then"/>.</summary>
    public void Stop(string reason, Action then) => (_stopReason, _whenStopped, _nextTendUs) = (reason, then, 0);

    /// <returns>Whether anything happened.</returns>
    public bool Poll(int timeoutMs)
    {
        bool canAccept = network.Poll(timeoutMs, _readable);
        foreach (var connection in _readable)
            MarkReady(connection);
        _readable.Clear();
        if (!_ring.HasRoom())
            return false;

        bool isBusy = Tick(clock.Read());
        while (!_posted.IsEmpty && _ring.HasRoom() && _posted.TryDequeue(out var action))
        {
            action();
            _ring.Publish();
            isBusy = true;
        }

        if (canAccept && Ports.AreKnown)
            Accept();
        isBusy |= Read();

        // The second test is for a host clock that has been set back.
        if (_ring.Now.RealUs >= _nextTendUs || _ring.Now.RealUs < _nextTendUs - RomeTime.UsPerSecond)
            Tend();
        return isBusy;
    }

    /// <summary>Sets the time of the events that follow, and tells the core if it needs to know.</summary>
    public bool Tick(Stamp now)
    {
        _ring.Now = now;

        // The timetable changes the rules only on whole minutes, so a barrier in each new minute comes before any request
        // that could need the new rules.
        long minute = now.MarketUs / RomeTime.UsPerMinute, dueUs = nextDueUs();
        if (minute == _minute && (now.MarketUs < dueUs || _tickedForUs >= dueUs))
            return false;
        _ring.Claim(EventKind.Tick).IsBarrier = minute != _minute;
        _ring.Publish();
        (_minute, _tickedForUs) = (minute, now.MarketUs);
        return true;
    }

    /// <summary>Makes one send to each connection that has something waiting.</summary>
    /// <returns>Whether anything left.</returns>
    public bool Flush()
    {
        var sending = surroundings.Sending;
        bool hasSent = false;
        int kept = 0;
        for (int i = 0; i < sending.Count; i++)
        {
            if (sending[i].Flush(ref hasSent))
                sending[kept++] = sending[i];
        }

        sending.RemoveRange(kept, sending.Count - kept);
        return hasSent;
    }

    public void CloseAll() => _connections.ForEach(connection => connection.Dispose());

    private void MarkReady(Connection connection)
    {
        if (!connection.IsListedAsReady)
            _ready.Enqueue(connection);
        connection.IsListedAsReady = true;
    }

    // Connections take turns, and one that finds the ring full keeps its place in the queue.
    private bool Read()
    {
        bool isBusy = false;
        int quota = Math.Max(MinQuota, surroundings.Options.BatchSize / Math.Max(1, _ready.Count));
        for (int turns = _ready.Count; turns > 0 && _ring.HasRoom(); turns--)
        {
            var connection = _ready.Dequeue();
            connection.IsListedAsReady = false;
            isBusy |= connection.Read(quota);
            if (connection.HasBacklog)
                MarkReady(connection);
        }

        return isBusy;
    }

    private void Accept()
    {
        for (int i = 0; i < MaxAcceptsPerPoll && network.Accept() is { } link; i++)
        {
            if (_stopReason is not null)
            {
                link.Dispose();
                continue;
            }

            var applicants = _connections.FindAll(connection => connection.State == ConnectionState.AwaitingLogon);
            if (applicants.Count >= surroundings.Options.MaxPendingConnections)
            {
                // The oldest from the busiest address gives way, or one stranger's idle connections could keep every member out.
                var oldest = applicants.GroupBy(connection => connection.Applicant.Link.Peer.Address).MaxBy(group => group.Count())!.First();
                oldest.LogOut($"more than {surroundings.Options.MaxPendingConnections} connections have not logged on");
                oldest.Tend();
            }

            _connections.Add(new Connection(link, surroundings, _doorman));
            MarkReady(_connections[^1]);
        }
    }

    private void Tend()
    {
        _nextTendUs = _ring.Now.RealUs + (TendIntervalMs * RomeTime.UsPerMs);
        int sessions = 0;
        foreach (var connection in _connections)
        {
            if (_stopReason is not null)
                connection.LogOut(_stopReason);
            connection.Tend();
            sessions += connection.State == ConnectionState.Open ? 1 : 0;
        }

        SessionCount = sessions;
        _connections.RemoveAll(static connection => connection.State == ConnectionState.Closed);
        if (_connections.Count == 0 && Interlocked.Exchange(ref _whenStopped, null) is { } then)
            Post(then);
        foreach (var port in Ports.All)
        {
            if (port.Profile is null)
                port.Connection?.LogOut("The session has been removed");
            else if (_ring.Now.MarketUs >= port.NextResetUs)
                ResetOnSchedule(port);
        }
    }

    private void ResetOnSchedule(Port port)
    {
        port.Connection?.LogOut("Scheduled sequence reset");
        if (port.Connection is not null || port.ChangesUnderWay > 0 || !_ring.HasRoom())
            return;
        port.ChangesUnderWay++;
        ClaimReset(port);
        _ring.Publish();
    }

    private void ClaimReset(Port port) => _ring.Claim(core =>
    {
        core.Sessions.ResetAtNextLogon(port.Index, core.Now.MarketUs);
        core.Log.Cue(() => port.ChangesUnderWay--);
    });
}
