using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HiMtf.Market.Storage;

namespace HiMtf.Engine.Sessions;

/// <summary>A run of a session's reports, by their own numbers. It includes both ends.</summary>
internal readonly record struct ReportRange(long First, long Last)
{
    public long Count => Math.Max(0, Last - First + 1);
}

/// <summary>Some of a session's reports. They are few runs, since a connection sends its reports in order.</summary>
internal sealed class ReportSet
{
    // In order, and no two touch.
    private readonly List<ReportRange> _ranges = new(4);

    public ReportSet() { }

    public ReportSet(IEnumerable<ReportRange> ranges) => UnionWith(ranges);

    public IReadOnlyList<ReportRange> Ranges => _ranges;

    public bool IsEmpty => _ranges.Count == 0;

    public long Count => CountWithin(new ReportRange(1, long.MaxValue - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long report)
    {
        if (_ranges.Count > 0 && _ranges[^1].Last + 1 == report)
            _ranges[^1] = _ranges[^1] with { Last = report };
        else
            Add(new ReportRange(report, report));
    }

    public void Add(ReportRange added)
    {
        if (added.Count == 0)
            return;

        int index = _ranges.Count;
        while (index > 0 && _ranges[index - 1].Last + 1 >= added.First)
            index--;
        while (index < _ranges.Count && _ranges[index].First <= added.Last + 1)
        {
            added = new(Math.Min(added.First, _ranges[index].First), Math.Max(added.Last, _ranges[index].Last));
            _ranges.RemoveAt(index);
        }

        _ranges.Insert(index, added);
    }

    public void UnionWith(IEnumerable<ReportRange> ranges)
    {
        foreach (var range in ranges)
            Add(range);
    }

    public void RemoveRangeAt(int index) => _ranges.RemoveAt(index);

    public long CountWithin(ReportRange bounds)
    {
        long count = 0;
        foreach (var range in _ranges)
            count += new ReportRange(Math.Max(range.First, bounds.First), Math.Min(range.Last, bounds.Last)).Count;
        return count;
    }

    public bool Contains(ReportRange range) => CountWithin(range) == range.Count;

    public void Save(Stream stream) => stream.PutAll<ReportRange>(CollectionsMarshal.AsSpan(_ranges));

    public void Load(Stream stream)
    {
        for (int count = stream.Take<int>(); count > 0; count--)
            Add(stream.Take<ReportRange>());
    }
}
