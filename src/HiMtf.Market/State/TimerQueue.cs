using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>Timers that are due together fire in this order.</summary>
internal enum TimerKind
{
    OrderExpiry,
    QuoteExpiry,
    CancelOnDisconnect,
    BreakerEnd,
    RfeEnd,
}

/// <param name="Subject">The order, instrument or session, by handle or index.</param>
internal readonly record struct Deadline(long DueUs, TimerKind Kind, int Subject)
{
    public bool IsBefore(in Deadline other)
    {
        if (DueUs != other.DueUs)
            return DueUs < other.DueUs;
        return Kind != other.Kind ? Kind < other.Kind : Subject < other.Subject;
    }
}

/// <summary>
/// A binary heap of deadlines. None is ever withdrawn: the one who takes it checks that it still holds.
/// </summary>
internal sealed class TimerQueue : IDisposable
{
    private NativeList<Deadline> _heap;

    public long NextDueUs => _heap.Count == 0 ? long.MaxValue : _heap[0].DueUs;

    /// <summary>A time of zero is no deadline.</summary>
    public void AddIfSet(long dueUs, TimerKind kind, int subject)
    {
        if (dueUs == 0)
            return;
        var added = new Deadline(dueUs, kind, subject);
        _heap.Add(added);
        int at = _heap.Count - 1;
        while (at > 0 && added.IsBefore(_heap[ParentOf(at)]))
        {
            _heap[at] = _heap[ParentOf(at)];
            at = ParentOf(at);
        }

        _heap[at] = added;
    }

    /// <summary>The queue must not be empty.</summary>
    public Deadline Take()
    {
        Deadline first = _heap[0];
        Deadline moved = _heap[^1];
        int at = 0;
        int count = _heap.Count - 1;
        while (FirstChildOf(at) < count)
        {
            int child = FirstChildOf(at);
            if (child + 1 < count && _heap[child + 1].IsBefore(_heap[child]))
                child++;
            if (!_heap[child].IsBefore(moved))
                break;
            _heap[at] = _heap[child];
            at = child;
        }

        _heap[at] = moved;
        _heap.RemoveAt(count);
        return first;
    }

    public void Dispose() => _heap.Dispose();

    private static int ParentOf(int at) => (at - 1) / 2;

    private static int FirstChildOf(int at) => (2 * at) + 1;
}
