namespace HiMtf.Tests;

/// <summary>The second promise: no request is carried out twice, or long after it was meant.</summary>
internal static class NoRequestTwice
{
    /// <summary>The ids of orders that are only ever sent as repeats of something old.</summary>
    public const string LatePrefix = "late";

    public static void Check(SimEngine member)
    {
        var carriedOut = member.Book.Reports.Where(report => report[150] is "0" or "5" || report[297] == "0");
        foreach (var same in carriedOut.GroupBy(report => report[11] ?? report[117]))
        {
            // A drop copy also sees the looper, whose ids start again.
            Assert.True(same.Count() == 1 || same.Key[0] == 'x', $"A request was carried out twice: {same.Last()}");
            Assert.False(
                same.Key.StartsWith(LatePrefix, StringComparison.Ordinal),
                $"A stale order was taken: {same.Last()}"
            );
        }
    }
}
