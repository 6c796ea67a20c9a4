using System.Collections;
using HiMtf.Market.Rules;

namespace HiMtf.Market.Commands;

/// <summary>A change for each of many subjects. Only those that somebody looks at are put into words.</summary>
internal sealed class LazyChanges<T>(List<T> subjects, Func<T, ValueChange> describe) : IReadOnlyList<ValueChange>
{
    public int Count => subjects.Count;

    public ValueChange this[int index] => describe(subjects[index]);

    public IEnumerator<ValueChange> GetEnumerator() => subjects.Select(describe).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
