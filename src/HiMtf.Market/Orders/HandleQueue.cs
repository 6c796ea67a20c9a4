using HiMtf.Market.Storage;

namespace HiMtf.Market.Orders;

/// <summary>Orders that wait for their turn in a long answer. It holds at most a day's live orders.</summary>
internal struct HandleQueue : IDisposable
{
    private const int MaxKeptWhenEmpty = 1_024;

    private NativeList<int> _handles;
    private int _first;

    public readonly int Count => _handles.Count - _first;

    public readonly int First => _handles[_first];

    public readonly Span<int> Handles => _handles.Items[_first..];

    public void Add(int handle) => _handles.Add(handle);

    public void RemoveFirst()
    {
        _first++;
        if (Count > 0)
            return;

        if (_first > MaxKeptWhenEmpty)
            _handles.Dispose();
        _handles.Clear();
        _first = 0;
    }

    public readonly void Save(Stream stream) => stream.PutAll<int>(Handles);

    public void Load(Stream stream) => stream.TakeAll(ref _handles);

    public void Dispose()
    {
        _handles.Dispose();
        _first = 0;
    }
}
