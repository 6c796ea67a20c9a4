using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>The sweeps that did not fit one step, oldest first. Only the first makes progress.</summary>
internal sealed class SweepQueue : IDisposable
{
    private NativeList<Sweep> _sweeps;
    private int _first;

    public bool IsEmpty => _sweeps.Count == 0;

    public ReadOnlySpan<Sweep> All => _sweeps.Items[_first..];

    /// <summary>That of the first.</summary>
    public SweepPlace Place { get; private set; }

    /// <summary>One of them has taken over the timers of the orders and quotes that are good till a time.</summary>
    public bool HasExpireTimes { get; private set; }

    /// <summary>Counts those that this process has seen. It is not stored.</summary>
    public long Queued { get; private set; }

    public long Ended => Queued - All.Length;

    public void Add(in Sweep sweep)
    {
        if (IsEmpty)
            Place = SweepPlace.StartOf(sweep);
        _sweeps.Add(sweep);
        HasExpireTimes |= sweep.Cause == SweepCause.ExpireTime;
        Queued++;
    }

    public void MoveTo(SweepPlace place)
    {
        Place = place;
        if (place != SweepPlace.End)
            return;

        HasExpireTimes &= All[0].Cause != SweepCause.ExpireTime;
        _first++;
        if (All.IsEmpty)
            Dispose();
        else
            Place = SweepPlace.StartOf(All[0]);
    }

    public void Save(Stream stream)
    {
        stream.PutAll(All);
        stream.Put(Place);
    }

    public void Load(Stream stream)
    {
        stream.TakeAll(ref _sweeps);
        Place = stream.Take<SweepPlace>();
        Queued = _sweeps.Count;
        foreach (ref readonly var sweep in All)
            HasExpireTimes |= sweep.Cause == SweepCause.ExpireTime;
    }

    public void Dispose()
    {
        _sweeps.Dispose();
        _first = 0;
        Place = default;
    }
}
