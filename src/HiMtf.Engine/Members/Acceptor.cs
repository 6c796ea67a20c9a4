using System.Collections.Concurrent;

namespace HiMtf.Engine;

/// <summary>The socket thread's loop, and the ring's only producer: members' messages, the time, and tasks from other threads.</summary>
internal sealed class Acceptor(INetwork network, Surroundings surroundings, Ticker ticker)
{
    public const int TendIntervalMs = 20;

    private const int MinQuota = 16;
    private const int MaxAcceptsPerPoll = 4;

    private readonly EventRing _ring = surroundings.Ring;
    private readonly Doorman _doorman = new(surroundings);
    private readonly ConcurrentQueue<Action> _posted = surroundings.Posted;
    private readonly List<Connection> _connections = [];
    private readonly List<Connection> _readable = new(1024);
    private readonly Queue<Connection> _ready = new(1024);
    private string? _stopReason;
    private Action? _whenStopped;

    public Ports Ports => surroundings.Ports;

    public AlertRaiser Alerts => surroundings.Alerts;

    public Ticker Ticker => ticker;

    /// <summary>Any thread may read it.</summary>
    public int SessionCount { get; private set; }

    /// <summary>The longest that the thread may now sleep.</summary>
    public int IdleTimeoutMs =>
        _ready.Count > 0 || surroundings.Sending.Count > 0 ? 1
        : (int)Math.Clamp((ticker.DueInUs / RomeTime.UsPerMs) + 1, 1, _connections.Count > 0 ? TendIntervalMs : 10 * TendIntervalMs);

    /// <inheritdoc cref="Surroundings.Post"/>
    public void Post(Action action) => surroundings.Post(action);

    /// <summary>Logs every member out and lets no more in. When the last has gone, it posts <paramref name="then"/>.</summary>
    public void Stop(string reason, Action then) => (_stopReason, _whenStopped, surroundings.NextTendUs) = (reason, then, 0);

    /// <returns>Whether anything happened.</returns>
    public bool Poll(int timeoutMs)
    {
        bool canAccept = network.Poll(timeoutMs, _readable);
        foreach (var connection in _readable)
            MarkReady(connection);
        _readable.Clear();
        if (!_ring.HasRoom())
            return false;

        bool isBusy = ticker.ReadClock();
        while (!_posted.IsEmpty && _ring.HasRoom() && _posted.TryDequeue(out var action))
        {
            action();
            _ring.Publish();
            isBusy = true;
        }

        if (canAccept && Ports.AreKnown)
            isBusy |= Accept();
        isBusy |= AttendWaiting();
        isBusy |= Read();
        isBusy |= Ports.AreKnown && ticker.Step();
        if (_ring.UptimeUs >= surroundings.NextTendUs)
            Tend();
        return isBusy;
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

    private bool AttendWaiting()
    {
        var waiting = surroundings.Waiting;
        bool isBusy = false;
        int kept = 0;
        for (int i = 0; i < waiting.Count; i++)
        {
            var connection = waiting[i];
            isBusy |= connection.Attend();
            if (connection.WantsTurn)
                MarkReady(connection);
            if (connection.IsListedAsWaiting)
                waiting[kept++] = connection;
        }

        waiting.RemoveRange(kept, waiting.Count - kept);
        return isBusy;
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
            if (connection.WantsTurn)
                MarkReady(connection);
        }

        return isBusy;
    }

    private bool Accept()
    {
        int accepted = 0;
        for (; accepted < MaxAcceptsPerPoll && network.Accept() is { } link; accepted++)
        {
            if (_stopReason is not null)
            {
                link.Dispose();
                continue;
            }

            if (_connections.Count - SessionCount >= surroundings.Options.MaxPendingConnections)
                MakeRoomForApplicant();
            _connections.Add(new Connection(link, surroundings, _doorman));
            MarkReady(_connections[^1]);
        }

        return accepted > 0;
    }

    // The oldest from the busiest address gives way, or one stranger's idle connections could keep every member out.
    private void MakeRoomForApplicant()
    {
        int limit = surroundings.Options.MaxPendingConnections;
        var applicants = _connections.FindAll(connection => connection.State == ConnectionState.AwaitingLogon);
        if (applicants.Count < limit)
            return;
        var byAddress = applicants.GroupBy(connection => connection.Applicant.Link.Peer.Address);
        var oldest = byAddress.MaxBy(group => group.Count())!.First();
        oldest.LogOut($"more than {limit} connections have not logged on");
        oldest.Tend();
    }

    private void Tend()
    {
        surroundings.NextTendUs = _ring.UptimeUs + (TendIntervalMs * RomeTime.UsPerMs);
        int sessions = 0;
        foreach (var connection in _connections)
        {
            if (_stopReason is not null)
                connection.LogOut(_stopReason);
            connection.Tend();
            if (connection.ShouldRetryLogon)
                MarkReady(connection);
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
