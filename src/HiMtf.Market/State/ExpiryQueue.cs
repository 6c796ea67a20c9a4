using HiMtf.Market.Memory;
using HiMtf.Market.Outcomes;
using HiMtf.Market.Storage;

namespace HiMtf.Market.State;

/// <summary>The closed instruments whose orders are being expired, in the order in which they closed.</summary>
internal sealed class ExpiryQueue : IDisposable
{
    private NativeList<ExpiryProgress> _instruments;
    private int _first;

    public bool IsEmpty => _first == _instruments.Count;

    public ExpiryProgress First => _instruments[_first];

    public bool Contains(int instrument)
    {
        // It is asked most often about the one that has just joined.
        for (int index = _instruments.Count - 1; index >= _first; index--)
        {
            if (_instruments[index].Instrument == instrument)
                return true;
        }

        return false;
    }

    /// <summary>Only the first makes progress. Any other instrument has just closed, and joins the queue.</summary>
    public void Apply(in ExpiryProgress progress)
    {
        if (IsEmpty || First.Instrument != progress.Instrument)
            _instruments.Add(progress);
        else if (progress.NextOrderId != 0)
            _instruments[_first] = progress;
        else
            _first++;

        if (IsEmpty)
            Dispose();
    }

    public void Save(Stream stream) => stream.PutAll<ExpiryProgress>(_instruments.Items[_first..]);

    public void Load(Stream stream) => stream.TakeAll(ref _instruments);

    public void Dispose()
    {
        _instruments.Dispose();
        _first = 0;
    }
}
