using System.Collections.Concurrent;

namespace HiMtf.Engine.Core;

/// <summary>How other threads have the socket thread, the ring's only producer, do something.</summary>
internal sealed class SocketTasks(EventRing ring, Action wakeSocketThread)
{
    private readonly ConcurrentQueue<Action> _tasks = new();

    /// <summary>The ring will have room for one group when the task runs. Any thread may call it.</summary>
    public void Post(Action task)
    {
        _tasks.Enqueue(task);
        wakeSocketThread();
    }

    /// <returns>Whether there were any.</returns>
    public bool RunPosted()
    {
        bool hasRun = false;
        while (!_tasks.IsEmpty && !ring.IsBehindClock && ring.HasRoom() && _tasks.TryDequeue(out var task))
        {
            task();
            ring.Publish();
            hasRun = true;
        }

        return hasRun;
    }
}
