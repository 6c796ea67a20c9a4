using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Orders;
using HiMtf.Market.Rules;
using HiMtf.Market.Storage;

namespace HiMtf.Market.Risk;

/// <summary>What makes two orders the same, for max_repeats.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
internal readonly record struct RepeatKey(Price Price, long Quantity, int Instrument, Side Side);

/// <summary>
/// The times of a scope's latest accepted orders, as far back as they have one key. With the default key for every
/// order, it counts them all.
/// </summary>
internal struct RepeatRun : IDisposable
{
    private RepeatKey _key;

    // Oldest first, in elapsed time. Those before the first are forgotten.
    private NativeList<long> _timesUs;
    private int _first;

    // The lowest and the highest of the limits that it serves.
    private int _lowestLimit;
    private int _toRemember;
    private bool _hasLimit;

    public void SetLimits(IEnumerable<Int128> bounds)
    {
        int[] limits = [.. bounds.Select(bound => (int)bound)];
        if (limits.All(limit => limit == 0))
            Dispose();
        _hasLimit = limits.Length > 0;
        _lowestLimit = limits.DefaultIfEmpty().Min();
        _toRemember = limits.DefaultIfEmpty().Max();
    }

    /// <summary>Whether one more such order would pass every limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool HasRoom(in RepeatKey key, long nowUs) => !_hasLimit || !HasReached(_lowestLimit, key, nowUs);

    /// <summary>Whether so many such orders have come in a row, within the last second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool HasReached(int count, in RepeatKey key, long nowUs)
    {
        if (count > _timesUs.Count - _first)
            return false;
        return count <= 0 || (key == _key && nowUs - _timesUs[^count] < RomeTime.UsPerSecond);
    }

    public readonly int CountAt(long nowUs)
    {
        int reached = 0;
        int most = _timesUs.Count - _first;
        while (reached < most)
        {
            int middle = (reached + most + 1) / 2;
            if (HasReached(middle, _key, nowUs))
                reached = middle;
            else
                most = middle - 1;
        }

        return reached;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in RepeatKey key, long nowUs)
    {
        if (_toRemember == 0)
            return;
        if (key != _key)
        {
            _key = key;
            _timesUs.Clear();
            _first = 0;
        }

        _timesUs.Add(nowUs);
        _first = Math.Max(_first, _timesUs.Count - _toRemember);
        if (_first <= _toRemember)
            return;
        _timesUs.RemoveFirst(_first);
        _first = 0;
    }

    public readonly void Save(Stream stream)
    {
        stream.Put(_key);
        stream.PutAll<long>(_timesUs.Items[_first..]);
    }

    public void Load(Stream stream)
    {
        _key = stream.Take<RepeatKey>();
        stream.TakeAll(ref _timesUs);
    }

    public void Dispose()
    {
        _timesUs.Dispose();
        this = default;
    }
}
