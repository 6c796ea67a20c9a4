namespace HiMtf.Market.Matching;

/// <summary>
/// Counts the work that makes no order, quote or cancel, so that the session which caused it can be charged. One unit
/// is about what a refused order costs. No outcome depends on it.
/// </summary>
internal sealed class WorkCounter
{
    private const int LooksPerUnit = 64;

    private long _looks;

    /// <summary>A refusal, a status or the like has been recorded.</summary>
    public void Answer() => _looks += LooksPerUnit;

    /// <summary>So many orders or price levels have been read.</summary>
    public void LookAt(long count) => _looks += count;

    /// <summary>The whole units since the last call.</summary>
    public long TakeUnits()
    {
        long units = _looks / LooksPerUnit;
        _looks = 0;
        return units;
    }
}
