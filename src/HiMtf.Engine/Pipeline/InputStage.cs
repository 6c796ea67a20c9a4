using HiMtf.Engine.Connections;
using HiMtf.Engine.Core;
using HiMtf.Engine.Platform;
using HiMtf.Market.Rules;

namespace HiMtf.Engine.Pipeline;

/// <summary>
/// The socket thread's loop, and the ring's only producer: members' messages, the time, and other threads' tasks.
/// </summary>
internal sealed class InputStage(
    INetwork network,
    EventRing ring,
    ClockInput clockInput,
    SocketTasks tasks,
    Acceptor acceptor,
    ConnectionScheduler connections,
    SessionContexts sessions,
    SessionSchedule schedule
)
{
    private const int MaxSleepWithNoConnectionsMs = 200;

    private string? _stopReason;
    private Action? _whenStopped;

    /// <summary>The longest that the thread may now sleep.</summary>
    public int IdleTimeoutMs
    {
        get
        {
            if (connections.HasTurnsWaiting || ring.IsBehindClock)
                return 1;
            int longestMs =
                connections.All.Count > 0 ? ConnectionScheduler.TimerIntervalMs : MaxSleepWithNoConnectionsMs;
            return (int)Math.Clamp((clockInput.DueInUs / RomeTime.UsPerMs) + 1, 1, longestMs);
        }
    }

    /// <summary>
    /// Logs every member out and lets no more in. When the last has gone, it posts <paramref name="then"/>.
    /// </summary>
    public void Stop(Action then)
    {
        _stopReason = "The venue is shutting down";
        _whenStopped = then;
        acceptor.IsClosed = true;
        connections.RunTimersSoon();
    }

    /// <returns>Whether anything happened.</returns>
    public bool Poll(int timeoutMs)
    {
        bool canAccept = network.Poll(timeoutMs);
        if (!ring.HasRoom())
            return false;

        bool isBusy = clockInput.ReadClock();
        isBusy |= tasks.RunPosted();
        if (canAccept && sessions.AreKnown)
            isBusy |= acceptor.Accept();
        if (!ring.IsBehindClock)
            isBusy |= connections.CheckWaiting() | connections.Read();
        if (sessions.AreKnown || ring.IsBehindClock)
            isBusy |= clockInput.Step();
        if (connections.AreTimersDue)
            RunTimers();
        return isBusy;
    }

    private void RunTimers()
    {
        connections.RunTimers(logoutText: _stopReason);
        if (connections.All.Count == 0 && _whenStopped is { } then)
        {
            _whenStopped = null;
            tasks.Post(then);
        }

        schedule.OnTimer();
    }
}
