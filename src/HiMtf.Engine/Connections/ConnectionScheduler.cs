using HiMtf.Engine.Core;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Connections;

/// <summary>Gives the connections their turns: to read, to send, and to look at their timers.</summary>
/// <param name="ring">Reading stops when it is full.</param>
/// <param name="batchSize">The messages of one round of reading, shared among the connections.</param>
internal sealed class ConnectionScheduler(EventRing ring, int batchSize)
{
    public const int TimerIntervalMs = 20;

    private const int MinQuota = 32;

    private readonly List<Connection> _all = [];
    private readonly Queue<Connection> _toRead = new(1024);
    private readonly List<ConnectionWriter> _toSend = new(1024);

    // These wait for the core or for their budget.
    private readonly List<ConnectionWatch> _toCheck = new(1024);
    private long _nextTimersUs;

    /// <summary>Oldest first. One that has finished stays until the timers next run.</summary>
    public IReadOnlyList<Connection> All => _all;

    /// <summary>The sessions that were open when the timers last ran. Any thread may read it.</summary>
    public int SessionCount { get; private set; }

    public bool HasInputWaiting => _toRead.Count > 0;

    public bool HasTurnsWaiting => HasInputWaiting || _toSend.Count > 0;

    public bool AreTimersDue => ring.UptimeUs >= _nextTimersUs;

    public void Add(Connection connection)
    {
        _all.Add(connection);
        connection.Link.Watch(() => QueueToRead(connection));
        QueueToRead(connection);
    }

    /// <summary>Adds a session's connection, and gives it the rest of the turn in which it was let in.</summary>
    /// <returns>Whether it got anywhere.</returns>
    public bool Serve(SessionConnection connection, int quota)
    {
        Add(connection);
        return connection.Read(quota);
    }

    public void QueueToRead(Connection connection)
    {
        if (!connection.IsQueuedToRead)
            _toRead.Enqueue(connection);
        connection.IsQueuedToRead = true;
    }

    public void QueueToSend(ConnectionWriter writer) => _toSend.Add(writer);

    public void KeepChecking(ConnectionWatch watch) => _toCheck.Add(watch);

    public void RunTimersSoon() => _nextTimersUs = 0;

    /// <returns>Whether any that was waiting could go on.</returns>
    public bool CheckWaiting()
    {
        bool isBusy = false;
        int kept = 0;
        for (int i = 0; i < _toCheck.Count; i++)
        {
            var watch = _toCheck[i];
            isBusy |= watch.Check();
            if (watch.IsOn)
                _toCheck[kept++] = watch;
        }

        _toCheck.RemoveRange(kept, _toCheck.Count - kept);
        return isBusy;
    }

    /// <summary>Connections take turns, and one that finds the ring full keeps its place in the queue.</summary>
    /// <returns>Whether any got anywhere.</returns>
    public bool Read()
    {
        bool isBusy = false;
        int quota = Math.Max(MinQuota, batchSize / Math.Max(1, _toRead.Count));
        for (int turns = _toRead.Count; turns > 0 && ring.HasRoom(); turns--)
        {
            var connection = _toRead.Dequeue();
            connection.IsQueuedToRead = false;
            isBusy |= connection.Read(quota);
            if (connection.WantsTurn)
                QueueToRead(connection);
        }

        return isBusy;
    }

    /// <summary>Sends what each connection has waiting, which usually takes one call.</summary>
    /// <returns>Whether anything left.</returns>
    public bool Flush()
    {
        bool hasSent = false;
        int kept = 0;
        for (int i = 0; i < _toSend.Count; i++)
        {
            if (_toSend[i].Flush(ref hasSent))
                _toSend[kept++] = _toSend[i];
        }

        _toSend.RemoveRange(kept, _toSend.Count - kept);
        return hasSent;
    }

    /// <param name="logoutText">With one, every connection is logged out first.</param>
    public void RunTimers(string? logoutText)
    {
        _nextTimersUs = ring.UptimeUs + (TimerIntervalMs * RomeTime.UsPerMs);
        int sessions = 0;
        foreach (var connection in _all)
        {
            if (logoutText is not null)
                connection.LogOut(logoutText);
            connection.OnTimer();
            if (connection is SessionConnection { State: ConnectionState.Open })
                sessions++;
        }

        SessionCount = sessions;
        _all.RemoveAll(static connection => connection.IsFinished);
    }

    public void CloseAll() => _all.ForEach(connection => connection.Dispose());
}
