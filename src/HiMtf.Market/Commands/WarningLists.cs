namespace HiMtf.Market.Commands;

internal static class WarningLists
{
    private const int MaxOfOneKind = 20;

    /// <summary>The first few, and a word if there are more. Orders may be waiting, so the rest are not made.</summary>
    public static List<string> Abridged(this IEnumerable<string> warnings)
    {
        var first = warnings.Take(MaxOfOneKind + 1).ToList();
        if (first.Count > MaxOfOneKind)
            first[^1] = "There are more warnings like these.";
        return first;
    }
}
